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
    struct Factor {
        int size;  // at most 64
        std::vector<Mask> table;

        Mask all() const { return ~Mask(0) >> (64 - size); }
        Mask compose(Mask left, Mask right) const {
            Mask product = 0;
            for (; left && product != all(); left &= left - 1)
                for (Mask rest = right; rest; rest &= rest - 1)
                    product |= table[std::countr_zero(left) * size + std::countr_zero(rest)];
            return product & all();
        }
    };

    FactorComposer(int size, std::vector<Factor> factors)
        : size(size), factors(std::move(factors)) {}

    L compose(const L& left, const L& right) const {
        Cells lefts = unpack(left), rights = unpack(right), product(lefts.size());
        compose(0, lefts, rights, product);
        L label = L::none(size);
        for (size_t i = 0, at = 0; i < product.size(); ++i, at += last().size) {
            label.words[at / 64] |= product[i] << at % 64;
            if (at % 64 + last().size > 64)
                label.words[at / 64 + 1] |= product[i] >> (64 - at % 64);
        }
        return label;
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
        Mask full = 0;  // slices of `out` that can gain nothing more
        for (auto [left_slice, lefts] : group(left, length))
            for (auto [right_slice, others] : rights) {
                Mask open = factors[f].compose(lefts, others) & ~full;
                if (!open) continue;
                std::ranges::fill(inner, 0);
                compose(f + 1, left_slice, right_slice, inner);
                for (; open; open &= open - 1) {
                    Mask *slice = &out[std::countr_zero(open) * length], common = last().all();
                    for (size_t i = 0; i < length; ++i) common &= slice[i] |= inner[i];
                    if (common == last().all()) full |= open & -open;
                }
                if (full == factors[f].all()) return;
            }
    }

    int size;
    std::vector<Factor> factors;
};

}  // namespace qcalc
