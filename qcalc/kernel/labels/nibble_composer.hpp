// Composition for 17 to 128 base relations, by tables over the nibbles of the left label.
#pragma once

#include "labels/revision.hpp"
#include "rows/instruction_sets.hpp"

namespace qcalc {

template <class L>
class NibbleComposer {
    static constexpr size_t max_nibbles = 2 * sizeof(L);
    static constexpr size_t values = 16;  // of a nibble

  public:
    NibbleComposer(int size, const Vector<L>& table, const std::string& instructions)
        : size(size), nibbles((size + 3) / 4), stride(Revision<L>::padded(size)),
          images(nibbles * values * stride), universal(L::all(size)) {
        const RowRoutines routines = row_routines(instructions, size);
        reviser = sizeof(L) == 4 ? routines.revise32 : routines.revise128;
        for (int a = 0; a < size; ++a) {
            for (size_t value = 0; value < values; ++value) {
                if (!(value & bit(a % 4))) continue;
                for (int b = 0; b < size; ++b)
                    images[slot(a / 4, value) + b] |= table[a * size + b];
            }
        }
    }

    L compose(const L& left, const L& right) const {
        const L* parts[max_nibbles];
        const size_t count = find_parts(left, parts);
        L product;
        right.find([&](int b) {
            for (size_t i = 0; i < count; ++i) product |= parts[i][b];
            return product == universal;
        });
        return product;
    }

    void revise(const L& left, const RowPair<L>& row, Revision<L>& out) const {
        if (!reviser) return revise_scalar(left, row, out);
        const void* parts[max_nibbles];
        const size_t count = find_parts(left, parts);
        out.by_routine(row, [&](const RowTask& task, Changed* changed) {
            return reviser(parts, count, size, task, changed);
        });
    }

  private:
    static size_t nibble(const L& label, size_t q) {
        return (label.words[4 * q / L::word_bits] >> (4 * q % L::word_bits)) % values;
    }

    size_t slot(size_t q, size_t value) const { return (q * values + value) * stride; }

    // Points `parts` at the images of the label's non-empty nibbles, and returns their number.
    template <class Pointer>
    size_t find_parts(const L& label, Pointer* parts) const {
        size_t count = 0;
        for (size_t q = 0; q < nibbles; ++q) {
            parts[count] = &images[slot(q, nibble(label, q))];
            count += nibble(label, q) != 0;
        }
        return count;
    }

    // Revises without vector code, through a table for each nibble of the right label.
    [[gnu::noinline]] void revise_scalar(const L& left, const RowPair<L>& row,
                                         Revision<L>& out) const {
        const L* parts[max_nibbles];
        const size_t count = find_parts(left, parts);
        L products[max_nibbles][values];
        for (size_t b = 0; b < 4 * nibbles; ++b) {
            L image;
            for (size_t i = 0; i < count; ++i) image |= parts[i][b];
            L* table = products[b / 4];
            for (size_t lower = 0; lower < bit(b % 4); ++lower)
                table[bit(b % 4) + lower] = table[lower] | image;
        }
        out.by_column(row, [&](const L& via, const L& label, L& revised) {
            L allowed;
            for (size_t q = 0; q < nibbles; ++q) allowed |= products[q][nibble(via, q)];
            revised = label & allowed;
            return revised != label;
        });
    }

    int size;
    size_t nibbles;
    size_t stride;
    TableVector<L> images;  // for each value of each nibble, its composition with each base
    L universal;
    NibbleReviser reviser;
};

}  // namespace qcalc
