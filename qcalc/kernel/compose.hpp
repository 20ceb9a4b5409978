// Composition of labels, one pair or one row at a time.
#pragma once

#include <span>

#include "label.hpp"
#include "rows.hpp"
#include "table_vector.hpp"

namespace qcalc {

// The result of revising a row, and scratch space. Each thread has its own.
template <class L>
struct Revision {
    Revision(size_t length, int size)
        : labels(length, L::none(size)), changed((length + block - 1) / block),
          partial(size, L::none(size)) {}

    TableVector<L> labels;          // valid in the changed columns
    std::vector<uint64_t> changed;  // a bit for each column
    std::vector<L> partial;

    // Fills in the result from revise(k), which says whether it changed labels[k].
    template <class Revise>
    bool by_column(size_t length, Revise revise) {
        uint64_t any = 0;
        for (size_t first = 0; first < length; first += block) {
            uint64_t bits = 0;
            for (size_t k = first; k < std::min(length, first + block); ++k)
                bits |= uint64_t(revise(k)) << (k - first);
            any |= changed[first / block] = bits;
        }
        return any;
    }
};

// Up to 16 base relations: tables over the bytes of both labels.
template <class L>
class NarrowComposer {
    static constexpr size_t bytes = sizeof(L);

  public:
    NarrowComposer(int size, const std::vector<L>& table, const std::string& instructions)
        : products(bytes * bytes << 16), lookups(bytes << 8),
          reviser(row_reviser(instructions, size)) {
        for (size_t p = 0; p < bytes; ++p)
            for (size_t q = 0; q < bytes; ++q)
                for (unsigned a = 1; a < 256; ++a)
                    for (unsigned b = 1; b < 256; ++b) {
                        unsigned rest_a = a & (a - 1), rest_b = b & (b - 1);
                        int i = 8 * p + std::countr_zero(a), j = 8 * q + std::countr_zero(b);
                        L& product = products[slot(p, q, a) + b];
                        product =
                            products[slot(p, q, rest_a) + b] | products[slot(p, q, a) + rest_b];
                        if (i < size && j < size) product |= table[i * size + j];
                    }
        for (size_t i = 0; i < lookups.size(); ++i) {
            const L left = L::at(i % 256 << i / 256 * 8);
            for (size_t q = 0; q < 4; ++q)
                for (size_t v = 0; v < 16; ++v)
                    for (size_t h = 0; h < 2; ++h)
                        lookups[i].nibbles[h][q][v] = byte(compose(left, L::at(v << 4 * q)), h);
            for (size_t q = 0; q < 3; ++q)
                for (size_t v = 0; v < 32; ++v)
                    lookups[i].fives[q][v] = compose(left, L::at(v << 5 * q)).index();
        }
    }

    L compose(L left, L right) const {
        L product;
        for (size_t p = 0; p < bytes; ++p)
            for (size_t q = 0; q < bytes; ++q)
                product |= products[slot(p, q, byte(left, p)) + byte(right, q)];
        return product;
    }

    // Finds the columns where row & (left ∘ via) differs from row. False if there is none.
    bool revise(L left, const L* via, const L* row, size_t length, Revision<L>& out) const {
        if (reviser)
            return reviser(lookups[byte(left, 0)],
                           lookups[256 * (bytes - 1) + byte(left, bytes - 1)], via, row, length,
                           out.labels.data(), out.changed.data());
        return out.by_column(length, [&](size_t k) {
            return (out.labels[k] = row[k] & compose(left, via[k])) != row[k];
        });
    }

  private:
    static size_t byte(L label, size_t p) { return label.index() >> 8 * p & 255; }
    static size_t slot(size_t p, size_t q, size_t a) { return ((p * bytes + q) * 256 + a) * 256; }

    std::vector<L> products;
    std::vector<Lookup> lookups;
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

    bool revise(const L& left, const L* via, const L* row, size_t length, Revision<L>& out) const {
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
        return out.by_column(length, [&](size_t k) {
            unsupported = row[k];
            via[k].find([&](int b) { return (unsupported -= partial(b)).empty(); });
            if (unsupported.empty()) return false;
            out.labels[k] = row[k] - unsupported;
            return true;
        });
    }

  private:
    const L& entry(int a, int b) const { return table[size_t(a) * size + b]; }

    int size;
    std::vector<L> table;
    L universal;
};

}  // namespace qcalc
