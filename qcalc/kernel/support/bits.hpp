// The set bits of a word, for a range-based loop.
#pragma once

#include <bit>
#include <cstdint>
#include <iterator>

namespace qcalc {

// `for (int position : BitsOf(word))` visits the lowest bit first.
class BitsOf {
  public:
    explicit BitsOf(uint64_t word) : rest(word) {}

    BitsOf begin() const { return *this; }
    std::default_sentinel_t end() const { return {}; }

    int operator*() const { return std::countr_zero(rest); }
    void operator++() { rest &= rest - 1; }
    bool operator==(std::default_sentinel_t) const { return !rest; }

  private:
    uint64_t rest;
};

constexpr uint64_t bit(size_t position) { return uint64_t(1) << position; }

// A word with its lowest 1 to 64 bits set.
constexpr uint64_t low_bits(size_t count) { return ~uint64_t(0) >> (64 - count); }

}  // namespace qcalc
