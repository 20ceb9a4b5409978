// Composition in a product of calculi whose table is too large to store.
#pragma once

#include <span>
#include <vector>

#include "support/bits.hpp"

namespace qcalc {

// One calculus of the product. Its labels are single words.
class Factor {
  public:
    using Mask = uint64_t;
    static constexpr int max_size = 64;

    explicit Factor(const std::vector<Mask>& table);

    int size;

    Mask all() const { return low_bits(size); }

    Mask compose(Mask left, Mask right) const {
        Mask product = 0;
        for (int a : BitsOf(left))
            for (int q = 0; 8 * q < size; ++q)
                product |= by_byte[slot(a, q, uint8_t(right >> (8 * q)))];
        return product;
    }

  private:
    size_t slot(int a, int q, uint8_t byte) const { return (q * size + a) * 256 + byte; }

    std::vector<Mask> by_byte;  // base relation a ∘ byte q of a mask
};

// A base relation is a tuple, numbered with the first factor most significant. A label is cut into
// one slice for each base relation of the first factor, and equal slices are composed only once;
// so a label that is itself a product costs one composition in each factor.
class FactorComposer {
    using Mask = Factor::Mask;
    using Cells = std::vector<Mask>;  // a mask of the last factor for each tuple of the others
    using Slice = std::span<const Mask>;

  public:
    FactorComposer(int size, const std::vector<std::vector<Mask>>& tables);

    const int size;
    const std::vector<Factor> factors;

    // label &= left ∘ right, on the labels' words. Stops as soon as all of `label` has been found.
    void narrow(Slice left, Slice right, std::span<Mask> label) const;

    // A product obeys the cycle law if its factors do. `converses` are the product's.
    bool obeys_cycle_law(const std::vector<int>& converses) const;

  private:
    const Factor& last() const { return factors.back(); }
    Cells unpack(Slice words) const;
    void compose_from(size_t f, Slice left, Slice right, Cells& out) const;
};

}  // namespace qcalc
