// How the learning search splits the label of a goal in two.
#pragma once

#include "search/agenda.hpp"

namespace qcalc {

template <class L>
class DomainSplits {
    using Goal = typename Agenda<L>::Goal;

  public:
    struct DomainSplit {
        L part;           // the less restricting half
        float value = 0;  // the merit of branching on it; above 0, once known
    };

    explicit DomainSplits(const Algebra<L>& algebra) : algebra(algebra) {}

    // For narrow labels: the split that makes both halves restrict their neighbours the most.
    DomainSplit best(const Goal& goal, const L& label) {
        Cache& cache = goal.is_atomic() ? atomic_cache : ordinary_cache;
        if (cache.split != goal.split) {
            cache.split = goal.split;
            cache.by_label = Vector<DomainSplit>(algebra.universal.index() + 1);
        }
        DomainSplit& cached = cache.by_label[label.index()];
        if (cached.value == 0) cached = find_best(*goal.split, label);
        return cached;
    }

    // For wide labels, which fall into too many parts to try them one by one: the heavier half, by
    // the member of the split set that divides the weight most evenly.
    L most_even(const Goal& goal, const L& label) const {
        constexpr float least_share = 0.2f;  // a thinner slice would only make the search deeper
        const float whole = algebra.weight(label);
        float best_share = least_share;
        std::optional<L> heavier;
        for (const L& member : goal.split->irreducible_members()) {
            const L inside = label & member;
            const float share_inside = algebra.weight(inside) / whole;
            const float share = std::min(share_inside, 1 - share_inside);
            if (share <= best_share) continue;
            best_share = share;
            heavier = share_inside < 0.5f ? label - member : inside;
        }
        return heavier ? *heavier : goal.split->first_part(label);
    }

  private:
    // Each half gains at least this, so that a split with a useless half still has a rank.
    static constexpr float least_gain = 0.01f;
    // How much light labels are preferred: at 0 not at all, at 1 as in `Backtrack`.
    static constexpr float weight_exponent = 0.7f;

    struct Cache {
        const Split<L>* split = nullptr;
        Vector<DomainSplit> by_label;
    };

    // Splits off the part that makes the product of the two halves' gains greatest.
    DomainSplit find_best(const Split<L>& split, const L& label) const {
        const Vector<L> parts = split.decompose(label);
        const float whole = algebra.looseness(label);
        L half = parts[0];
        float best_product = 0;
        for (const L& part : parts) {
            const float gain_in = whole - algebra.looseness(part) + least_gain;
            const float gain_out = whole - algebra.looseness(label - part) + least_gain;
            if (gain_in * gain_out <= best_product) continue;
            best_product = gain_in * gain_out;
            half = gain_in <= gain_out ? part : label - part;
        }
        const float heaviness = std::pow(float(algebra.weight(label)), weight_exponent);
        return {half, std::sqrt(best_product) / parts.size() / heaviness};
    }

    const Algebra<L>& algebra;
    Cache ordinary_cache;
    Cache atomic_cache;
};

}  // namespace qcalc
