// A split set, and the decomposition of labels into its members (Renz and Nebel 2001, section 3).
#pragma once

#include <mutex>
#include <optional>

#include "search/partition.hpp"

namespace qcalc {

// A member is the intersection of one label from each family. An ordinary split set is one family;
// a product of split sets, too large to list, has one for each factor. The set speaks only of the
// base relations in `field`, and has each of them as a member. Shared between threads.
template <class L>
class Split final : public SplitBase {
    using Family = Vector<L>;

  public:
    // With `disjoint`, the parts of a decomposition do not overlap.
    Split(const Algebra<L>& algebra, Bytes packed_field, const std::vector<Bytes>& members,
          bool disjoint)
        : algebra(algebra), field(algebra.read_one(packed_field)), disjoint(disjoint),
          families(members.size()) {
        require(!families.empty(), "a split set needs members");
        for (size_t f = 0; f < families.size(); ++f) {
            Family& family = families[f] = algebra.read_all(members[f]);
            family.erase_if([](const L& member) { return member.empty(); });
            sort_by_weight(family, lightest_first);
            std::reverse(family.begin(), family.end());
            // A member that heavier ones intersect to adds nothing to any hull.
            for (const L& member : family)
                if (!compute_hull(member).within(member)) irreducible.push_back(member);
        }
        field.each([&](int b) {
            const L base = algebra.base(b);
            require(compute_hull(base) == base, "a base relation is missing");
        });
        if constexpr (L::narrow) {
            decompositions.resize(algebra.universal.index() + 1);
            tabulate_hulls();
            if (disjoint && families.size() == 1) partitions.emplace(algebra, families[0]);
        }
    }

    const Algebra<L>& algebra;
    const L field;

    // The intersection of the members that contain the label; the whole field if none does. It
    // shrinks as the label does, so what is settled stays so. The smallest such member would not,
    // unless the set is closed under intersection.
    L hull(const L& label) const {
        if constexpr (L::narrow) return hulls[(label & field).index()];
        return compute_hull(label & field);
    }

    // A constraint is settled once the hull of its edge's current label lies within the stated one.
    // When all are and the labels are closed, the hulls form a network that passes closure and
    // entails the input; so the input is consistent if closure decides the split set.
    bool settles(const L& current, const L& stated) const { return hull(current).within(stated); }

    // The members of which all others are intersections.
    const Vector<L>& irreducible_members() const { return irreducible; }

    // Members whose union is the label, least restricting first. For narrow labels they are the
    // fewest possible, and among those the least restricting.
    Vector<L> decompose(L label) const {
        label &= field;
        if constexpr (L::narrow) {
            const std::lock_guard lock(mutex);
            Vector<L>& parts = decompositions[label.index()];
            if (!parts.empty()) return parts;
            if (partitions) return parts = partitions->of(label);
            return parts = families.size() == 1 ? smallest_cover(label) : greedy_cover(label);
        }
        return greedy_cover(label);
    }

    Vector<uint8_t> decompose_packed(Bytes label) const override {
        Vector<uint8_t> parts;
        for (const L& part : decompose(algebra.read_one(label))) algebra.write(part, parts);
        return parts;
    }

    // The first part of the label's decomposition alone, which costs less for wide labels.
    L first_part(const L& label) const {
        if constexpr (L::narrow) return decompose(label)[0];
        return grow(algebra.heaviest(label & field), label & field);
    }

    bool is_member(const L& label) const { return first_part(label) == (label & field); }

  private:
    static constexpr int lightest_first = 1;
    static constexpr int heaviest_first = -1;

    struct Cover {
        Vector<L> parts;
        int weight = 0;
    };

    // The sort is stable.
    void sort_by_weight(Vector<L>& labels, int direction) const {
        constexpr int64_t offset = int64_t(1) << 31;  // keeps the keys positive
        Vector<SortKey> order(labels.size());
        for (size_t i = 0; i < labels.size(); ++i)
            order[i] = {offset + direction * algebra.weight(labels[i]), i};
        sort_ascending(order);
        Vector<L> sorted(labels.size());
        for (size_t i = 0; i < labels.size(); ++i) sorted[i] = std::move(labels[order[i].second]);
        labels = std::move(sorted);
    }

    const L& lightest_superset(const Family& family, const L& label) const {
        for (size_t i = family.size(); i-- > 0;)
            if (label.within(family[i])) return family[i];
        return field;
    }

    L compute_hull(const L& label) const {
        L hull = field;
        for (const L& member : irreducible)
            if (label.within(member)) hull &= member;
        return hull;
    }

    // Tabulates `compute_hull`, from large labels to small: a member that contains a label is that
    // label, or contains one with a base relation more.
    void tabulate_hulls() {
        hulls.resize(decompositions.size(), field);
        for (const Family& family : families)
            for (const L& member : family) hulls[member.index()] &= member;
        for (size_t i = hulls.size(); i-- > 0;) {
            const L lacking = algebra.universal - L::at(i);
            lacking.each([&](int b) { hulls[i] &= hulls[i | bit(b)]; });
        }
    }

    // A maximal member within `label` that holds the base relation `seed`. Each family in turn
    // widens its choice as far as the others' choices allow.
    L grow(int seed, const L& label) const {
        L part = algebra.base(seed);
        Vector<const L*> chosen(families.size());
        for (size_t f = 0; f < families.size(); ++f)
            chosen[f] = &lightest_superset(families[f], part);
        for (size_t f = 0; f < families.size(); ++f) {
            L others = field;
            for (size_t g = 0; g < families.size(); ++g)
                if (g != f) others &= *chosen[g];
            const L outside = others - label;
            for (const L& member : families[f]) {
                if (member.has(seed) && !member.meets(outside)) {
                    chosen[f] = &member;
                    break;
                }
            }
            part = others & *chosen[f];
        }
        return part;
    }

    Vector<L> greedy_cover(const L& label) const {
        Vector<L> parts;
        L rest = label;
        while (!rest.empty()) {
            parts.push_back(grow(algebra.heaviest(rest), disjoint ? rest : label));
            rest -= parts.back();
        }
        sort_by_weight(parts, heaviest_first);
        return parts;
    }

    // Finds a smallest cover by iterative deepening over the maximal members within the label.
    Vector<L> smallest_cover(const L& label) const {
        Family maximal;
        for (const L& member : families[0]) {
            auto contains_it = [&](const L& larger) { return member.within(larger); };
            if (member.within(label) && std::ranges::none_of(maximal, contains_it))
                maximal.push_back(member);
        }
        Cover partial;
        Cover best;
        for (int parts_left = 0; best.parts.empty() && parts_left <= algebra.size; ++parts_left)
            complete_cover(partial, label, parts_left, maximal, best);
        if (best.parts.empty())
            return greedy_cover(label);  // some base relation is only an intersection
        sort_by_weight(best.parts, heaviest_first);
        return best.parts;
    }

    // Tries each cover of `rest` by at most `parts_left` members, and keeps the heaviest.
    void complete_cover(Cover& partial, const L& rest, int parts_left, const Family& members,
                        Cover& best) const {
        if (rest.empty()) {
            if (partial.weight > best.weight) best = partial;
            return;
        }
        if (!parts_left) return;
        const int uncovered = rest.first();
        for (const L& member : members) {
            if (!member.has(uncovered)) continue;
            partial.parts.push_back(member);
            partial.weight += algebra.weight(member);
            complete_cover(partial, rest - member, parts_left - 1, members, best);
            partial.weight -= algebra.weight(member);
            partial.parts.pop_back();
        }
    }

    const bool disjoint;
    Vector<Family> families;  // each from heavy to light
    Family irreducible;
    // Tables by label, for narrow labels. Decompositions are found when first asked for.
    Vector<L> hulls;
    mutable Vector<Vector<L>> decompositions;
    mutable std::optional<Partitions<L>> partitions;
    mutable std::mutex mutex;
};

}  // namespace qcalc
