// Finds the missing base relations of two labels that make their composition avoid a given set.
#pragma once

#include "labels/algebra.hpp"

namespace qcalc {

// Each method widens one side towards `widest`, as far as left ∘ right still avoids `avoided`.
template <class L>
class Widening {
  public:
    explicit Widening(const Algebra<L>& algebra)
        : algebra(algebra), is_cyclic(algebra.obeys_cycle_law()) {}

    L of_left(L left, const L& widest, const L& right, const L& avoided) const {
        if (left == widest) return left;
        if (is_cyclic) return widest - algebra.compose(avoided, algebra.converse(right));
        (widest - left).each([&](int a) {
            if (!algebra.compose(algebra.base(a), right).meets(avoided)) left.insert(a);
        });
        return left;
    }

    L of_right(const L& left, L right, const L& widest, const L& avoided) const {
        if (right == widest) return right;
        if (is_cyclic) return widest - algebra.compose(algebra.converse(left), avoided);
        (widest - right).each([&](int b) {
            if (!algebra.compose(left, algebra.base(b)).meets(avoided)) right.insert(b);
        });
        return right;
    }

  private:
    const Algebra<L>& algebra;
    const bool is_cyclic;
};

}  // namespace qcalc
