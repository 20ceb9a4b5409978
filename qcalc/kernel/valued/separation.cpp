#include "valued/separation.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

namespace qcalc {
namespace {

constexpr float least_share = 1e-3f;   // smaller ones are the solver's noise
constexpr float least_excess = 1e-2f;  // a smaller violation hardly moves the bound
constexpr size_t max_support = 4;      // base relations of a side, whose subsets are all tried
// This many candidates are held for each nogood that is returned. That bounds the memory, as
// triangles are cubic.
constexpr size_t candidates_per_nogood = 30;

struct Subset {
    Bases label;
    float share;
};

struct Candidate {
    Nogood nogood;
    float excess;
};

bool is_more_violated(const Candidate& a, const Candidate& b) { return a.excess > b.excess; }

class Separation {
  public:
    Separation(const Slots& slots, std::span<const float> shares, std::span<const float> costs)
        : slots(slots), shares(shares), costs(costs), supports(slots.size()) {
        for (size_t s = 0; s < slots.size(); ++s) {
            first_subset.push_back(subsets.size());
            list_subsets(s);
        }
        first_subset.push_back(subsets.size());
    }

    // Returns a number of candidates that `limit` bounds, the most violated first.
    std::vector<Candidate> candidates(size_t limit, Poll& poll) const {
        std::vector<Candidate> found;
        float threshold = least_excess;
        each_triangle(poll, [&](size_t uv, size_t vw, size_t uw) {
            const Candidate candidate = most_violated(uv, vw, uw);
            if (candidate.excess <= threshold) return;
            found.push_back(candidate);
            if (found.size() < 2 * limit) return;
            std::ranges::nth_element(found, found.begin() + limit, is_more_violated);
            // Ties stay welcome, or only the first variables would get any nogoods.
            threshold = std::max(threshold, found[limit].excess - least_excess);
            found.resize(limit);
        });
        std::ranges::sort(found, is_more_violated);
        return found;
    }

    void widen(Nogood& nogood) const {
        std::vector<std::tuple<float, int, int>> additions;  // cost, side and base relation
        for (int side = 0; side < 3; ++side) {
            for (int b : BitsOf(low_bits(slots.bases) & ~nogood.labels[side])) {
                const float cost = costs[nogood.slots[side] * slots.bases + b];
                if (std::isfinite(cost)) additions.push_back({cost, side, b});
            }
        }
        std::sort(additions.begin(), additions.end());
        for (const auto& [cost, side, b] : additions) {
            std::array<Bases, 3> tried = nogood.labels;
            tried[side] = bit(b);
            if (!(slots.third_of_sets(tried[0], tried[1]) & tried[2]))
                nogood.labels[side] |= bit(b);
        }
    }

  private:
    float share(size_t slot, int base) const { return shares[slot * slots.bases + base]; }

    // Lists the subsets of a slot's base relations with the largest shares.
    void list_subsets(size_t slot) {
        std::vector<int> support;
        for (int b : BitsOf(low_bits(slots.bases))) {
            if (!(share(slot, b) > least_share)) continue;
            support.push_back(b);
            supports[slot] |= bit(b);
        }
        std::ranges::stable_sort(support, std::greater(), [&](int b) { return share(slot, b); });
        support.resize(std::min(support.size(), max_support));
        for (uint64_t chosen = 1; chosen < bit(support.size()); ++chosen) {
            Subset subset{};
            for (int i : BitsOf(chosen)) {
                subset.label |= bit(support[i]);
                subset.share += share(slot, support[i]);
            }
            subsets.push_back(subset);
        }
    }

    std::span<const Subset> subsets_of(size_t slot) const {
        return std::span(subsets).subspan(first_subset[slot],
                                          first_subset[slot + 1] - first_subset[slot]);
    }

    // Calls visit(uv, vw, uw) with the slots of each triangle u < v < w.
    template <class Visit>
    void each_triangle(Poll& poll, Visit visit) const {
        constexpr size_t none = ~size_t(0);
        constexpr int64_t work_per_triangle = 16;
        std::vector<std::vector<size_t>> slots_from(slots.variables);
        for (size_t s = 0; s < slots.size(); ++s)
            if (slots.sources[s] != slots.targets[s]) slots_from[slots.sources[s]].push_back(s);
        std::vector<size_t> slot_to(slots.variables, none);
        for (const std::vector<size_t>& from_u : slots_from) {
            for (size_t uw : from_u) slot_to[slots.targets[uw]] = uw;
            for (size_t uv : from_u) {
                const std::vector<size_t>& from_v = slots_from[slots.targets[uv]];
                poll.spend(work_per_triangle * (1 + from_v.size()));
                for (size_t vw : from_v)
                    if (const size_t uw = slot_to[slots.targets[vw]]; uw != none) visit(uv, vw, uw);
            }
            for (size_t uw : from_u) slot_to[slots.targets[uw]] = none;
        }
    }

    Candidate most_violated(size_t uv, size_t vw, size_t uw) const {
        Candidate worst{{{uv, vw, uw}, {}}, 0};
        for (const Subset& first : subsets_of(uv)) {
            for (const Subset& second : subsets_of(vw)) {
                float excess = first.share + second.share - 2;
                if (excess + 1 <= worst.excess) continue;
                const Bases third = supports[uw] & ~slots.third_of_sets(first.label, second.label);
                for (int c : BitsOf(third)) excess += share(uw, c);
                if (excess <= worst.excess) continue;
                worst.excess = excess;
                worst.nogood.labels = {first.label, second.label, third};
            }
        }
        if (worst.excess > 0) worst.excess += tie_breaker(uv, vw);
        return worst;
    }

    // Scatters equally violated nogoods over the network, in a way that repeats.
    static float tie_breaker(uint64_t uv, uint64_t vw) {
        constexpr uint64_t golden = 0x9e3779b97f4a7c15;  // Fibonacci hashing
        const uint64_t hash = ((uv * golden) ^ vw) * golden;
        return std::ldexp(float(hash), -64) * least_share;
    }

    const Slots& slots;
    const std::span<const float> shares;
    const std::span<const float> costs;
    std::vector<Bases> supports;       // by slot
    std::vector<Subset> subsets;       // of one slot after another
    std::vector<size_t> first_subset;  // by slot, and then the end
};

}  // namespace

Vector<Nogood> violated_nogoods(const Slots& slots, std::span<const float> shares,
                                std::span<const float> costs, size_t per_slot, Poll& poll) {
    slots.require_row_for_each(shares);
    slots.require_row_for_each(costs);
    const Separation separation(slots, shares, costs);
    const size_t limit = 1 + candidates_per_nogood * per_slot * slots.size() / 3;
    std::vector<size_t> uses(slots.size());
    auto is_full = [&](size_t slot) { return uses[slot] >= per_slot; };
    Vector<Nogood> nogoods;
    for (auto& [nogood, excess] : separation.candidates(limit, poll)) {
        if (std::ranges::any_of(nogood.slots, is_full)) continue;
        for (size_t slot : nogood.slots) ++uses[slot];
        poll.spend(slots.bases * slots.bases);
        separation.widen(nogood);
        nogoods.push_back(nogood);
    }
    return nogoods;
}

}  // namespace qcalc
