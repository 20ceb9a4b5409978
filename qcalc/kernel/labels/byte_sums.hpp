// A function of labels that is a sum over their base relations, tabulated byte by byte.
#pragma once

#include <cstdint>

#include "support/bits.hpp"
#include "support/vector.hpp"

namespace qcalc {

// `Add` joins two values, and the default value is its zero.
template <class Value, class Add>
class ByteSums {
  public:
    ByteSums() = default;

    template <class OfBase>
    ByteSums(int size, OfBase of_base) : bytes((size + 7) / 8), sums(bytes * 256) {
        for (int b = 0; b < size; ++b) {
            Value* table = &sums[b / 8 * 256];
            for (size_t lower = 0; lower < bit(b % 8); ++lower)
                table[bit(b % 8) + lower] = Add()(table[lower], of_base(b));
        }
    }

    template <class L>
    Value operator()(const L& label) const {
        const auto* values = reinterpret_cast<const uint8_t*>(label.words.data());
        Value sum{};
        for (size_t i = 0; i < bytes; ++i) sum = Add()(sum, sums[i * 256 + values[i]]);
        return sum;
    }

  private:
    size_t bytes = 0;
    Vector<Value> sums;
};

}  // namespace qcalc
