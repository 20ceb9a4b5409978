// Constraints as they cross the border: three parallel arrays.
#pragma once

#include <utility>

#include "algebra.hpp"

namespace qcalc {

using Variable = uint32_t;

// An ordered pair of variables. An edge goes by the lower of its two arcs.
using Arc = uint32_t;
constexpr Arc no_arc = ~Arc(0);

// Why a label changed: the third variable of a triangle, or a value of the search's own from
// `decided` up.
using Cause = uint32_t;
constexpr Cause decided = Cause(1) << 31;

struct Constraints {
    std::span<const Variable> sources, targets;
    Bytes labels;

    // Calls visit(source, target, label) for each, having checked it.
    template <class L, class Visit>
    void each(const Algebra<L>& algebra, size_t variables, Visit visit) const {
        require(sources.size() == targets.size() && labels.size() == sources.size() * algebra.width,
                "the arrays differ in length");
        for (size_t i = 0; i < sources.size(); ++i) {
            Variable u = sources[i], v = targets[i];
            require(u < variables && v < variables, "variable out of range");
            visit(u, v, algebra.read(&labels[i * algebra.width]));
        }
    }
};

struct ConstraintList {
    std::vector<Variable> sources, targets;
    std::vector<uint8_t> labels;

    template <class L>
    void add(const Algebra<L>& algebra, Variable u, Variable v, const L& label) {
        sources.push_back(u);
        targets.push_back(v);
        algebra.write(label, labels);
    }
};

}  // namespace qcalc
