// Composition in a product of calculi whose last factor has at most 16 base relations.
#pragma once

#include "labels/cell_batch.hpp"

namespace qcalc {

// A label is a cell for each tuple of the outer factors, and a cell is a label of the last factor.
// Cell c of left ∘ right is the union over a of left[a] ∘ (the cells b of `right` with c in a ∘ b).
// A row has one left label, so that is worked out for many columns at once, a plane at a time.
template <class L>
class CellComposer {
    using Cell = uint16_t;

  public:
    CellComposer(const FactorComposer& product, const std::string& instructions)
        : none(L::none(product.size)), plan(product.factors, instructions) {}

    // wanted & (left ∘ right)
    L compose(const L& left, const L& right, const L& wanted) const {
        L product = wanted;
        if (right.meets(saturating(left))) return product;
        CellBatch batch(plan, left);
        batch.add(right, wanted);
        if (batch.revise_cells()) batch.erase_unsupported(0, product);
        return product;
    }

    // Whether all the label's cells that are not empty are equal, as in a product of labels.
    bool is_uniform(const L& label) const {
        Cell largest = 0;
        Cell common = ~Cell(0);
        for (size_t c = 0; c < plan.cells; ++c) {
            const Cell cell = plan.cell_of(label, c);
            largest |= cell;
            if (cell) common &= cell;
        }
        return (largest & ~common) == 0;
    }

    // Columns whose `via` label is `*skipped` cannot narrow anything. The pointer may be null.
    void revise(const L& left, const RowPair<L>& row, const L* skipped, Revision<L>& out) const {
        const L enough = saturating(left);
        CellBatch batch(plan, left);
        size_t columns[plane_columns];  // of the row, for those of the batch
        auto finish_batch = [&] {
            for (int k : BitsOf(batch.revise_cells())) {
                L& revised = out.change(columns[k]);
                revised = row.row[columns[k]];
                batch.erase_unsupported(k, revised);
            }
        };
        for (size_t first = 0; first < out.length; first += block) {
            for (int position : BitsOf(row.wanted[first / block])) {
                const size_t column = first + position;
                const L& via = row.via[column];
                if (via.meets(enough) || (skipped && via == *skipped)) continue;
                columns[batch.size()] = column;
                batch.add(via, row.row[column]);
                if (batch.size() == plane_columns) finish_batch();
            }
        }
        if (batch.size() > 0) finish_batch();
        out.end_row();
    }

  private:
    // Base relations with which `left` composes to everything.
    L saturating(const L& left) const {
        L found = none;
        for (const SaturatingPair& pair : plan.saturating_pairs)
            if (left.has(pair.left)) found.insert(pair.right);
        return found;
    }

    L none;
    CellPlan plan;
};

}  // namespace qcalc
