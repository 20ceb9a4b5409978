// The loops over rows are compiled twice: for any processor, and for those with AVX2.
#pragma once

#include "order/edge_matrix.hpp"

#ifdef QCALC_X86
#include <immintrin.h>
// A function with this attribute takes in all that it calls, and so compiles that for AVX2 too.
#define QCALC_WITH_AVX2 [[gnu::target("avx2,bmi,bmi2,popcnt"), gnu::flatten]]
#else
#define QCALC_WITH_AVX2
#endif

namespace qcalc::order {

struct AnyProcessor {
    // A bit for each word of the cell that is not 0.
    static uint32_t occupied_words(const Cell& cell) {
        uint32_t found = 0;
        for (size_t w = 0; w < Cell::words; ++w) found |= uint32_t(cell.bits[w] != 0) << w;
        return found;
    }
};

#ifdef QCALC_X86
struct Avx2 {
    QCALC_WITH_AVX2 static uint32_t occupied_words(const Cell& cell) {
        return 0xf ^ _mm256_movemask_pd(__m256d(cell.bits == 0));
    }
};
#else
using Avx2 = AnyProcessor;
#endif

}  // namespace qcalc::order
