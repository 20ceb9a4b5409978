// The tables with which a `CellComposer` composes in a product.
#pragma once

#include "labels/factor_composer.hpp"
#include "labels/narrow_composer.hpp"

namespace qcalc {

// Two base relations whose composition is universal.
struct SaturatingPair {
    int left;
    int right;
};

// For tuples a and c of the outer factors (all but the last), how to join the cells b with c in a ∘
// b. Few of those sets differ: with Allen's relations, 27 of 169.
//
// Planes are numbered: first one for each cell, then an empty one, then one for each union.
struct CellPlan {
    static bool suits(const FactorComposer& product) {
        const int last = product.factors.back().size;
        return last <= 16 && size_t(product.size / last) <= max_cells;
    }

    CellPlan(const std::vector<Factor>& factors, const std::string& instructions);

    size_t planes() const { return cells + 1 + unions.size(); }

    template <class L>
    uint16_t cell_of(const L& label, size_t c) const {
        return label.window(c * cell_bits) & low_bits(cell_bits);
    }

    size_t cell_bits;
    size_t cells = 1;
    std::vector<PlaneUnion> unions;  // each of two earlier planes
    std::vector<uint32_t> sources;   // the plane for a and c, at [a * cells + c]
    std::vector<uint32_t> order;     // the tuples a, those that allow the most first
    NarrowComposer<Label16> last_factor;
    std::vector<SaturatingPair> saturating_pairs;
};

}  // namespace qcalc
