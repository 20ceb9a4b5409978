// Composition of labels, one pair or one row at a time.
#pragma once

#include <span>

#include "label.hpp"
#include "rows.hpp"

namespace qcalc {

// The result of revising a row, and scratch space. Each thread has its own.
template <class L>
struct Revision {
    Revision(size_t length, int size)
        : labels(length, L::none(size)), columns(length), partial(size, L::none(size)) {}

    std::vector<L> labels;  // valid in the listed columns
    std::vector<uint32_t> columns;
    std::vector<L> partial;
};

// Up to 16 base relations: tables over the bytes of both labels.
template <class L>
class NarrowComposer {
    static constexpr size_t bytes = sizeof(L);

  public:
    NarrowComposer(int size, const std::vector<L>& table, const std::string& instructions)
        : products(bytes * bytes << 16), nibbles(bytes << 8),
          reviser(row_reviser(instructions, bytes)) {
        for (size_t p = 0; p < bytes; ++p)
            for (size_t q = 0; q < bytes; ++q)
                for (unsigned a = 1; a < 256; ++a)
                    for (unsigned b = 1; b < 256; ++b) {
                        unsigned rest_a = a & (a - 1), rest_b = b & (b - 1);
                        int i = 8 * p + std::countr_zero(a), j = 8 * q + std::countr_zero(b);
                        L& product = products[slot(p, q, a) + b];
                        product = products[slot(p, q, rest_a) + b] | products[slot(p, q, a) + rest_b];
                        if (i < size && j < size) product |= table[i * size + j];
                    }
        for (size_t i = 0; i < nibbles.size(); ++i)
            for (size_t q = 0; q < 2 * bytes; ++q)
                for (size_t v = 0; v < 16; ++v) {
                    size_t product = compose(L::at(i % 256 << i / 256 * 8), L::at(v << 4 * q)).index();
                    nibbles[i].plane[0][q][v] = product & 255;
                    nibbles[i].plane[1][q][v] = product >> 8;
                }
    }

    L compose(L left, L right) const {
        L product;
        for (size_t p = 0; p < bytes; ++p)
            for (size_t q = 0; q < bytes; ++q)
                product |= products[slot(p, q, byte(left, p)) + byte(right, q)];
        return product;
    }

    // Finds the columns where row & (left ∘ via) differs from row, and returns their number.
    size_t revise(L left, const L* via, const L* row, size_t length, Revision<L>& out) const {
        if (reviser)
            return reviser(nibbles[byte(left, 0)], nibbles[256 * (bytes - 1) + byte(left, bytes - 1)],
                           via, row, length, out.labels.data(), out.columns.data());
        size_t changed = 0;
        for (size_t k = 0; k < length; ++k)
            if (L label = row[k] & compose(left, via[k]); label != row[k]) {
                out.labels[k] = label;
                out.columns[changed++] = k;
            }
        return changed;
    }

  private:
    static size_t byte(L label, size_t p) { return label.index() >> 8 * p & 255; }
    static size_t slot(size_t p, size_t q, size_t a) { return ((p * bytes + q) * 256 + a) * 256; }

    std::vector<L> products;
    std::vector<Nibbles> nibbles;
    RowReviser reviser;
};

// Any number of base relations: unions of table entries, cut short once nothing can be removed.
template <class L>
class WideComposer {
  public:
    WideComposer(int size, std::vector<L> table, const std::string&)
        : size(size), table(std::move(table)), universal(L::none(size)) {
        for (int b = 0; b < size; ++b) universal.insert(b);
    }

    L compose(const L& left, const L& right) const {
        L product = L::none(size);
        left.find([&](int a) {
            right.each([&](int b) { product |= entry(a, b); });
            return product == universal;
        });
        return product;
    }

    size_t revise(const L& left, const L* via, const L* row, size_t length, Revision<L>& out) const {
        const L none = L::none(size);
        L known = none, unsupported = none;  // partial[b] is left ∘ b for b in `known`
        auto partial = [&](int b) -> const L& {
            if (!known.has(b)) {
                L product = none;
                left.each([&](int a) { product |= entry(a, b); });
                out.partial[b] = std::move(product);
                known.insert(b);
            }
            return out.partial[b];
        };
        size_t changed = 0;
        for (size_t k = 0; k < length; ++k) {
            unsupported = row[k];
            via[k].find([&](int b) { return (unsupported -= partial(b)).empty(); });
            if (unsupported.empty()) continue;
            out.labels[k] = row[k] - unsupported;
            out.columns[changed++] = k;
        }
        return changed;
    }

  private:
    const L& entry(int a, int b) const { return table[size_t(a) * size + b]; }

    int size;
    std::vector<L> table;
    L universal;
};

}  // namespace qcalc
