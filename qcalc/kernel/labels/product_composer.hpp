// Composition in a large product of independent calculi, by whichever way is quickest.
#pragma once

#include <optional>

#include "labels/cell_composer.hpp"

namespace qcalc {

// A product that also has a table leaves to it what neither cells nor factors do better.
template <class L>
class ProductComposer {
  public:
    ProductComposer(int size, const std::vector<std::vector<uint64_t>>& tables, bool has_table,
                    const std::string& instructions)
        : by_factors(size, tables), has_table(has_table) {
        if (CellPlan::suits(by_factors)) by_cells.emplace(by_factors, instructions);
    }

    // Whether to compose these labels here. Otherwise the table is quicker.
    bool composes(const L& left, const L& right) const {
        return !has_table || (by_cells && !has_few_entries(left, right));
    }
    bool revises() const { return !has_table || by_cells; }

    // wanted & (left ∘ right)
    L compose(const L& left, const L& right, const L& wanted) const {
        if (has_table || !factors_pay(left, right)) return by_cells->compose(left, right, wanted);
        L product = wanted;
        by_factors.narrow(left.words, right.words, product.words);
        return product;
    }

    // Columns whose `via` label is `*skipped` cannot narrow anything. The pointer may be null.
    [[gnu::noinline]] void revise(const L& left, const RowPair<L>& row, const L* skipped,
                                  Revision<L>& out) const {
        if (by_cells) return by_cells->revise(left, row, skipped, out);
        out.by_column(row, [&](const L& via, const L& label, L& revised) {
            if (skipped && via == *skipped) return false;
            revised = label;
            by_factors.narrow(left.words, via.words, revised.words);
            return revised != label;
        });
    }

    bool obeys_cycle_law(const std::vector<int>& converses) const {
        return by_factors.obeys_cycle_law(converses);
    }

  private:
    static bool has_few_entries(const L& left, const L& right) {
        constexpr int cheap_entries = 20;  // about what one column of cells costs
        return left.count() * right.count() <= cheap_entries;
    }

    // Composing by factors is quick if both labels are products of labels.
    bool factors_pay(const L& left, const L& right) const {
        if (!by_cells || has_few_entries(left, right)) return true;
        return by_cells->is_uniform(left) && by_cells->is_uniform(right);
    }

    FactorComposer by_factors;
    bool has_table;
    std::optional<CellComposer<L>> by_cells;
};

}  // namespace qcalc
