#include "labels/constraints.hpp"

#include <algorithm>

namespace qcalc {

void Constraints::check_pairs(size_t variables) const {
    require(variables <= max_variables, "too many variables");
    require(targets.size() == size(), "the arrays differ in length");
    const Variable limit = variables;
    Variable outside = 0;  // no branch, so that the loop is vectorised
    for (size_t i = 0; i < size(); ++i) outside |= std::max(sources[i], targets[i]) >= limit;
    require(!outside, "variable out of range");
}

void Constraints::check(size_t variables, size_t label_width) const {
    // Dividing cannot overflow, whatever the width.
    require(label_width > 0 && labels.size() / label_width == size() &&
                labels.size() % label_width == 0,
            "expected a label for each pair");
    check_pairs(variables);
}

void ConstraintList::add(Variable u, Variable v, Bytes label) {
    sources.push_back(u);
    targets.push_back(v);
    for (uint8_t byte : label) labels.push_back(byte);
}

}  // namespace qcalc
