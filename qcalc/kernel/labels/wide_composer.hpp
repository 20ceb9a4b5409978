// Composition for any number of base relations, by unions of table entries.
#pragma once

#include <string>

#include "labels/revision.hpp"

namespace qcalc {

template <class L>
class WideComposer {
  public:
    WideComposer(int size, Vector<L> table, const std::string& /* instructions */)
        : size(size), table(std::move(table)), universal(L::all(size)) {}

    L compose(const L& left, const L& right) const {
        L product = L::none(size);
        left.find([&](int a) {
            right.each([&](int b) { product |= entry(a, b); });
            return product == universal;
        });
        return product;
    }

    // A column is done as soon as each of its base relations has been found possible.
    [[gnu::noinline]] void revise(const L& left, const RowPair<L>& row, Revision<L>& out) const {
        const L none = L::none(size);
        out.scratch.resize(size, none);
        L known = none;  // the b for which out.scratch[b] is left ∘ b
        auto left_with = [&](int b) -> const L& {
            if (!known.has(b)) {
                L product = none;
                left.each([&](int a) { product |= entry(a, b); });
                out.scratch[b] = std::move(product);
                known.insert(b);
            }
            return out.scratch[b];
        };
        L unsupported = none;
        out.by_column(row, [&](const L& via, const L& label, L& revised) {
            unsupported = label;
            via.find([&](int b) {
                unsupported -= left_with(b);
                return unsupported.empty();
            });
            if (unsupported.empty()) return false;
            revised = label - unsupported;
            return true;
        });
    }

  private:
    const L& entry(int a, int b) const { return table[size_t(a) * size + b]; }

    int size;
    Vector<L> table;
    L universal;
};

}  // namespace qcalc
