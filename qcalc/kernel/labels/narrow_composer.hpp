// Composition for up to 16 base relations, by tables over the bytes of both labels.
#pragma once

#include "labels/revision.hpp"
#include "rows/instruction_sets.hpp"

namespace qcalc {

template <class L>
class NarrowComposer {
    static constexpr size_t bytes = sizeof(L);
    static constexpr size_t byte_values = 256;

  public:
    NarrowComposer(int size, const Vector<L>& table, const std::string& instructions)
        : products(bytes * bytes * byte_values * byte_values),
          routines(row_routines(instructions, size)) {
        for (size_t p = 0; p < bytes; ++p)
            for (size_t q = 0; q < bytes; ++q) tabulate_products(p, q, size, table);
        for (size_t p = 0; p < bytes; ++p)
            for (size_t value = 0; value < byte_values; ++value)
                lookups.push_back(lookup_for(L::at(value << (8 * p))));
    }

    L compose(L left, L right) const {
        L product;
        for (size_t p = 0; p < bytes; ++p)
            for (size_t q = 0; q < bytes; ++q)
                product |= products[slot(p, byte(left, p), q, byte(right, q))];
        return product;
    }

    void revise(L left, const RowPair<L>& row, Revision<L>& out) const {
        const NarrowReviser reviser = bytes == 1 ? routines.revise8 : routines.revise16;
        if (!reviser) return revise_scalar(left, row, out);
        out.by_routine(row, [&](const RowTask& task, Changed* changed) {
            return reviser(lookup(left, 0), lookup(left, bytes - 1), task, changed);
        });
    }

    // Does a `CellTask`, with the result of a `CellReviser`.
    uint64_t revise_cells(const CellTask& task) const {
        if (routines.revise_cells) return routines.revise_cells(lookups.data(), task);
        uint64_t columns_left = 0;
        for (size_t k = 0; k < task.columns; ++k)
            columns_left |= uint64_t(revise_cells_scalar(task, k)) << k;
        return columns_left;
    }

  private:
    [[gnu::noinline]] void revise_scalar(L left, const RowPair<L>& row, Revision<L>& out) const {
        out.by_column(row, [&](L via, L label, L& revised) {
            revised = label & compose(left, via);
            return revised != label;
        });
    }

    // Does a `CellTask` for column k. Returns false if nothing in it stays unsupported.
    bool revise_cells_scalar(const CellTask& task, size_t k) const {
        auto right = [&](size_t plane) -> uint16_t& { return task.rights[plane].cells[k]; };
        for (size_t i = 0; i < task.union_count; ++i)
            right(task.cells + 1 + i) = right(task.unions[i].first) | right(task.unions[i].second);
        bool is_any_left = false;
        for (size_t c = 0; c < task.cells; ++c) {
            uint16_t& rest = task.unsupported[c].cells[k];
            for (size_t a = 0; a < task.cells && rest; ++a) {
                const L joined = L::at(right(task.sources[a * task.cells + c]));
                rest &= ~compose(L::at(task.lefts[a]), joined).index();
            }
            is_any_left |= rest != 0;
        }
        return is_any_left;
    }

    static size_t byte(L label, size_t p) { return (label.index() >> (8 * p)) % byte_values; }

    // The index in `products` for value a in byte p of the left label and b in byte q of the right.
    static size_t slot(size_t p, size_t a, size_t q, size_t b) {
        return ((p * bytes + q) * byte_values + a) * byte_values + b;
    }

    const Lookup& lookup(L left, size_t p) const {
        return lookups[p * byte_values + byte(left, p)];
    }

    // A label's products join those of its lowest base relation with those of the rest.
    void tabulate_products(size_t p, size_t q, int size, const Vector<L>& table) {
        for (unsigned a = 1; a < byte_values; ++a) {
            L* row = &products[slot(p, a, q, 0)];
            if (const unsigned rest = a & (a - 1)) {
                const L* of_lowest = &products[slot(p, a ^ rest, q, 0)];
                const L* of_rest = &products[slot(p, rest, q, 0)];
                for (unsigned b = 0; b < byte_values; ++b) row[b] = of_lowest[b] | of_rest[b];
                continue;
            }
            const int left = 8 * p + std::countr_zero(a);
            for (unsigned b = 1; b < byte_values; ++b) {
                const int right = 8 * q + std::countr_zero(b);
                row[b] = row[b & (b - 1)];
                if (left < size && right < size) row[b] |= table[left * size + right];
            }
        }
    }

    Lookup lookup_for(L left) const {
        Lookup lookup;
        for (size_t q = 0; q < 4; ++q) {
            for (size_t value = 0; value < 16; ++value) {
                const L product = compose(left, L::at(value << (4 * q)));
                lookup.nibbles[0][q][value] = byte(product, 0);
                lookup.nibbles[1][q][value] = byte(product, 1);
            }
        }
        for (size_t q = 0; q < 3; ++q)
            for (size_t value = 0; value < 32; ++value)
                lookup.fives[q][value] = compose(left, L::at(value << (5 * q))).index();
        return lookup;
    }

    Vector<L> products;
    TableVector<Lookup> lookups;  // for each byte of a left label, and each value of it
    RowRoutines routines;
};

}  // namespace qcalc
