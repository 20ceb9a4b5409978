// Composition in a product of calculi whose table is too large to store.
#pragma once

#include <span>

#include "label.hpp"

namespace qcalc {

// A base relation is a tuple, numbered with the first factor most significant. A label is cut into
// one slice for each base relation of the first factor, and equal slices are composed only once;
// so a label that is itself a product costs one composition in each factor.
template <class L>
class FactorComposer {
    using Mask = uint64_t;
    using Cells = std::vector<Mask>;  // a mask of the last factor for each tuple of the others

  public:
    class Factor {
      public:
        Factor(int size, const std::vector<Mask>& table) : size(size), by_byte(size * 8 * 256) {
            for (int a = 0; a < size; ++a)
                for (int b = 0; b < size; ++b)
                    for (int byte = 0; byte < 256; ++byte)
                        if (byte >> b % 8 & 1)
                            by_byte[slot(a, b / 8) + byte] |= table[a * size + b] & all();
        }

        int size;  // at most 64

        Mask all() const { return ~Mask(0) >> (64 - size); }
        Mask compose(Mask left, Mask right) const {
            Mask product = 0;
            for (; left; left &= left - 1)
                for (int q = 0; 8 * q < size; ++q)
                    product |= by_byte[slot(std::countr_zero(left), q) + (right >> 8 * q & 255)];
            return product;
        }

      private:
        size_t slot(int a, int q) const { return (q * size + a) * 256; }

        std::vector<Mask> by_byte;  // base relation ∘ one byte of a mask
    };

    FactorComposer(int size, std::vector<Factor> factors)
        : size(size), factors(std::move(factors)) {}

    // wanted & (left ∘ right). The work stops as soon as all that is wanted has been found.
    L compose(const L& left, const L& right, const L& wanted) const {
        Cells lefts = unpack(left), rights = unpack(right), product = unpack(wanted);
        for (Mask& cell : product) cell ^= last().all();
        compose(0, lefts, rights, product);
        L label = L::none(size);
        for (size_t i = 0, at = 0; i < product.size(); ++i, at += last().size) {
            label.words[at / 64] |= product[i] << at % 64;
            if (at % 64 + last().size > 64)
                label.words[at / 64 + 1] |= product[i] >> (64 - at % 64);
        }
        return label &= wanted;
    }

  private:
    using Slice = std::span<const Mask>;

    const Factor& last() const { return factors.back(); }

    Cells unpack(const L& label) const {
        Cells cells(size / last().size);
        for (size_t i = 0, at = 0; i < cells.size(); ++i, at += last().size) {
            cells[i] = label.words[at / 64] >> at % 64;
            if (at % 64 + last().size > 64) cells[i] |= label.words[at / 64 + 1] << (64 - at % 64);
            cells[i] &= last().all();
        }
        return cells;
    }

    // The distinct non-empty slices, each with the base relations that have it.
    static std::vector<std::pair<Slice, Mask>> group(Slice cells, size_t length) {
        std::vector<std::pair<Slice, Mask>> groups;
        for (size_t b = 0; b * length < cells.size(); ++b) {
            Slice slice = cells.subspan(b * length, length);
            if (std::ranges::all_of(slice, [](Mask mask) { return !mask; })) continue;
            auto same = std::ranges::find_if(
                groups, [&](const auto& group) { return std::ranges::equal(group.first, slice); });
            (same == groups.end() ? groups.emplace_back(slice, 0) : *same).second |= Mask(1) << b;
        }
        return groups;
    }

    // out |= left ∘ right, in the product of the factors from `f` on.
    void compose(size_t f, Slice left, Slice right, Cells& out) const {
        if (f + 1 == factors.size()) {
            out[0] |= last().compose(left[0], right[0]);
            return;
        }
        const size_t length = left.size() / factors[f].size;
        const auto rights = group(right, length);
        Cells inner(length);
        auto slice = [&](Mask bits) { return &out[std::countr_zero(bits) * length]; };
        auto is_open = [&](Mask bits) {
            return std::any_of(slice(bits), slice(bits) + length,
                               [&](Mask m) { return m != last().all(); });
        };
        Mask open = 0;  // the slices of `out` that can still gain
        for (Mask bits = factors[f].all(); bits; bits &= bits - 1)
            if (is_open(bits)) open |= bits & -bits;
        for (auto [left_slice, lefts] : group(left, length))
            for (auto [right_slice, others] : rights) {
                if (!open) return;
                const Mask reached = factors[f].compose(lefts, others) & open;
                if (!reached) continue;
                std::ranges::fill(inner, last().all());
                for (Mask bits = reached; bits; bits &= bits - 1)
                    for (size_t i = 0; i < length; ++i) inner[i] &= slice(bits)[i];
                compose(f + 1, left_slice, right_slice, inner);
                for (Mask bits = reached; bits; bits &= bits - 1) {
                    for (size_t i = 0; i < length; ++i) slice(bits)[i] |= inner[i];
                    if (!is_open(bits)) open ^= bits & -bits;
                }
            }
    }

    int size;
    std::vector<Factor> factors;
};

}  // namespace qcalc
