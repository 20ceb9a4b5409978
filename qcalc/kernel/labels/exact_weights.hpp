// Renz and Nebel's exact weights (2001, section 4).
#pragma once

#include <cmath>

#include "labels/algebra.hpp"

namespace qcalc {

constexpr int max_exact_weight = 16;

// The mean size of a label's compositions with every label.
template <class L>
double mean_composition_size(const Algebra<L>& algebra, const L& label) {
    // If k base relations on the right yield c, all but one in 2^k right labels do.
    Vector<int> yielding(algebra.size);
    for (int b = 0; b < algebra.size; ++b)
        algebra.compose(label, algebra.base(b)).each([&](int c) { ++yielding[c]; });
    double mean = 0;
    for (int k : yielding) mean += 1 - std::ldexp(1, -k);
    return mean;
}

// For each narrow label, its `mean_composition_size`, scaled to run from 1 to 16.
template <class L>
Vector<uint8_t> exact_weights(const Algebra<L>& algebra) {
    require(L::narrow, "exact weights need at most 16 base relations");
    Vector<uint8_t> weights(1, 1);  // for the empty label
    if constexpr (L::narrow) {
        Vector<double> means;
        for (size_t i = 1; i <= algebra.universal.index(); ++i)
            means.push_back(mean_composition_size(algebra, L::at(i)));
        const auto [least, most] = std::ranges::minmax(means);
        for (double mean : means) {
            const double above = (max_exact_weight - 1) * (mean - least);
            weights.push_back(1 + (most > least ? std::lround(above / (most - least)) : 0));
        }
    }
    return weights;
}

}  // namespace qcalc
