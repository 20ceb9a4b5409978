// The schedule of restarts (Luby, Sinclair and Zuckerman 1993).
#pragma once

#include <bit>
#include <cstdint>

namespace qcalc {

// 1, 1, 2, 1, 1, 2, 4, ... for i from 1.
inline uint64_t luby(uint64_t i) {
    while (!std::has_single_bit(i + 1)) i -= std::bit_floor(i) - 1;
    return (i + 1) / 2;
}

}  // namespace qcalc
