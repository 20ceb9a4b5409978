// Constraints as they cross the border with Python: three parallel arrays.
#pragma once

#include <cstdint>
#include <span>

#include "support/vector.hpp"

namespace qcalc {

template <class L>
class Algebra;

using Variable = uint32_t;
constexpr Variable no_variable = ~Variable(0);
constexpr size_t max_variables = (size_t(1) << 31) - 1;

// An ordered pair of variables. An edge is identified by the lower of its two arcs.
using Arc = uint32_t;
constexpr Arc no_arc = ~Arc(0);

// Labels travel as ⌈size / 8⌉ little-endian bytes each.
using Bytes = std::span<const uint8_t>;
using Column = std::span<const uint32_t>;

// Constraints that are borrowed from Python.
struct Constraints {
    Column sources;
    Column targets;
    Bytes labels = {};
    size_t width = 0;  // bytes of a label

    size_t size() const { return sources.size(); }

    // Requires a target for each source, and all of them below `variables`.
    void check_pairs(size_t variables) const;
    // Requires valid pairs, and a label of `label_width` bytes for each.
    void check(size_t variables, size_t label_width) const;

    // Checks the constraints, and calls visit(source, target, label) for each.
    template <class L, class Visit>
    void each(const Algebra<L>& algebra, size_t variables, Visit visit) const {
        check(variables, algebra.width);
        for (size_t i = 0; i < size(); ++i)
            visit(sources[i], targets[i], algebra.read(&labels[i * algebra.width]));
    }
};

// Constraints on their way to Python.
struct ConstraintList {
    explicit ConstraintList(size_t width) : width(width) {}

    size_t width;  // of a label
    Vector<Variable> sources;
    Vector<Variable> targets;
    Vector<uint8_t> labels;

    void add(Variable u, Variable v, Bytes label);

    template <class L>
    void add(const Algebra<L>& algebra, Variable u, Variable v, const L& label) {
        add(u, v, algebra.bytes_of(label));
    }
};

}  // namespace qcalc
