// Labels of a product, turned into planes so that one left label is composed with them all at once.
#pragma once

#include <utility>

#include "labels/cell_plan.hpp"

namespace qcalc {

// Each column has a right label, and a label to be narrowed. A thread has one batch at a time.
class CellBatch {
    using Cell = uint16_t;

  public:
    template <class L>
    CellBatch(const CellPlan& plan, const L& left)
        : plan(plan), words((plan.cells * plan.cell_bits + word_bits - 1) / word_bits) {
        const size_t word_planes = words + 1;  // the last cell reads one beyond
        rights = scratch_planes(plan.planes() + plan.cells + 2 * word_planes);
        unsupported = rights + plan.planes();
        right_words = unsupported + plan.cells;
        label_words = right_words + word_planes;
        rights[plan.cells] = {};
        for (size_t c = 0; c < plan.cells; ++c) lefts[c] = plan.cell_of(left, c);
    }

    size_t size() const { return columns; }

    template <class L>
    void add(const L& right, const L& label) {
        copy_words(right.words.data(), right_words);
        copy_words(label.words.data(), label_words);
        ++columns;
    }

    // Returns a bit for each column whose label is not within left ∘ right, and empties the batch.
    uint64_t revise_cells() {
        cut_into_cells(right_words, rights);
        cut_into_cells(label_words, unsupported);
        return plan.last_factor.revise_cells({.cells = plan.cells,
                                              .columns = std::exchange(columns, 0),
                                              .unions = plan.unions.data(),
                                              .union_count = plan.unions.size(),
                                              .sources = plan.sources.data(),
                                              .order = plan.order.data(),
                                              .lefts = lefts,
                                              .rights = rights,
                                              .unsupported = unsupported});
    }

    // Erases from `label` what the last `revise_cells` found unsupported in column k.
    template <class L>
    void erase_unsupported(size_t k, L& label) const {
        for (size_t c = 0; c < plan.cells; ++c)
            label.erase_field(c * plan.cell_bits, unsupported[c].cells[k]);
    }

  private:
    static constexpr size_t word_bits = 8 * sizeof(Cell);

    static Plane* scratch_planes(size_t count) {
        thread_local std::vector<Plane> planes;
        if (planes.size() < count) planes.resize(count);
        return planes.data();
    }

    void copy_words(const void* label, Plane* planes) const {
        const char* bytes = static_cast<const char*>(label);
        const size_t k = columns;  // local copies, which no store can alias
        const size_t count = words;
        for (size_t w = 0; w < count; ++w)
            std::memcpy(&planes[w].cells[k], bytes + w * sizeof(Cell), sizeof(Cell));
    }

    // A cell starts in the same place in all columns, so whole vectors can be shifted.
    void cut_into_cells(const Plane* word_planes, Plane* planes) const {
        typedef Cell Vector __attribute__((vector_size(16), may_alias));
        const size_t vectors = (columns * sizeof(Cell) + sizeof(Vector) - 1) / sizeof(Vector);
        const size_t bits = plan.cell_bits;
        const size_t cells = plan.cells;
        const Cell all = low_bits(bits);
        for (size_t c = 0; c < cells; ++c) {
            const Plane* start = &word_planes[c * bits / word_bits];
            const int shift = c * bits % word_bits;
            const int rest = word_bits - 1 - shift;
            const auto* low = reinterpret_cast<const Vector*>(start);
            const auto* high = reinterpret_cast<const Vector*>(start + 1);
            auto* out = reinterpret_cast<Vector*>(&planes[c]);
            for (size_t i = 0; i < vectors; ++i)
                out[i] = (low[i] >> shift | high[i] << 1 << rest) & all;
        }
    }

    const CellPlan& plan;
    const size_t words;  // of a label
    size_t columns = 0;
    Cell lefts[max_cells];
    Plane* right_words;
    Plane* label_words;
    Plane* rights;
    Plane* unsupported;
};

}  // namespace qcalc
