// The result of revising one or two rows of labels.
#pragma once

#include "labels/label.hpp"
#include "rows/routines.hpp"
#include "support/vector.hpp"

namespace qcalc {

// A row to be narrowed to row & (left ∘ via), in the columns that have a bit in `wanted`.
template <class L>
struct RowPair {
    const L* via;
    const L* row;
    const uint64_t* wanted;
};

// A second row's columns are numbered after the first's. Each thread has its own `Revision`.
template <class L>
class Revision {
  public:
    static constexpr size_t unit = L::narrow ? block : L::medium ? nibble_block : 1;

    // The length of a row that has room for `columns` labels.
    static size_t padded(size_t columns) { return (columns + unit - 1) / unit * unit; }

    Revision(size_t length, int size)
        : length(length), labels(2 * length, L::none(size)),
          changed(2 * (length / nibble_block + 1) + 1), end(changed.data()) {}

    const size_t length;
    Vector<L> scratch;  // for a composer

    void clear() {
        offset = 0;
        end = changed.data();
    }

    // Calls visit(column, label) for each change, until it returns false. One loop serves all
    // blocks, since the processor would mispredict the end of each of several.
    template <class Visit>
    bool each(Visit visit) {
        for (Changed* at = changed.data(); at != end;) {
            const uint64_t bits = at->bits;
            const size_t column = at->first + std::countr_zero(bits);
            const uint64_t rest = bits & (bits - 1);
            at->bits = rest;
            at += rest == 0;
            if (!visit(column, labels[column])) return false;
        }
        return true;
    }

    // Adds a row by routine(task, changed), which is one of `RowRoutines`.
    template <class Routine>
    void by_routine(const RowPair<L>& row, Routine routine) {
        end = routine(RowTask{row.via, row.row, row.wanted, length, &labels[offset], offset}, end);
        end_row();
    }

    // Adds a row by revise(via, label, revised), which says whether it wrote a narrower label.
    template <class Revise>
    void by_column(const RowPair<L>& row, Revise revise) {
        for (size_t first = 0; first < length; first += block) {
            uint64_t bits = 0;
            for (int position : BitsOf(row.wanted[first / block])) {
                const size_t k = first + position;
                bits |= uint64_t(revise(row.via[k], row.row[k], labels[offset + k])) << position;
            }
            if (bits) *end++ = {bits, offset + first};
        }
        end_row();
    }

    // Adds a row change by change, from left to right. Returns the place for the new label.
    L& change(size_t column) {
        const size_t first = offset + column / block * block;
        if (end == changed.data() || end[-1].first != first) *end++ = {0, first};
        end[-1].bits |= bit(column % block);
        return labels[offset + column];
    }
    void end_row() { offset += length; }

  private:
    TableVector<L> labels;  // valid in the changed columns
    Vector<Changed> changed;
    Changed* end;
    size_t offset = 0;  // of the next row
};

}  // namespace qcalc
