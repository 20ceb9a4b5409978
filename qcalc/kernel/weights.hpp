// Renz and Nebel's exact weights (2001, section 4).
#pragma once

#include "algebra.hpp"

namespace qcalc {

// For each label, the sizes of its compositions with every label, summed and scaled to 1 to 16.
template <class L>
std::vector<uint8_t> exact_weights(const Algebra<L>& algebra) {
    require(L::narrow, "exact weights need at most 16 base relations");
    std::vector<double> sums(1);
    if constexpr (L::narrow)
        for (size_t i = 1; i <= algebra.universal.index(); ++i) {
            // If k base relations on the right yield c, all but one in 2^k right labels do.
            std::vector<int> yielding(algebra.size);
            for (int b = 0; b < algebra.size; ++b)
                algebra.compose(L::at(i), algebra.base(b)).each([&](int c) { ++yielding[c]; });
            sums.push_back(0);
            for (int k : yielding) sums[i] += 1 - std::ldexp(1, -k);
        }
    const auto [least, most] = std::ranges::minmax(std::span(sums).subspan(1));
    std::vector<uint8_t> weights;
    for (double sum : sums)
        weights.push_back(
            1 + std::lround(15 * std::max(0., sum - least) / std::max(1e-9, most - least)));
    return weights;
}

}  // namespace qcalc
