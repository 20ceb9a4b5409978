// What the loops over a valued network share. analysis/valued/ says what such a network is.
#pragma once

#include "labels/constraints.hpp"
#include "support/bits.hpp"

namespace qcalc {

using Bases = uint64_t;  // a set of base relations

// The pairs that have costs, each from its lower end, and the triangles that a scenario may have.
class Slots {
  public:
    static constexpr size_t max_bases = 64;

    Slots(size_t variables, const Constraints& pairs, std::vector<int> converses,
          std::vector<Bases> thirds)
        : variables(variables), bases(converses.size()),
          sources(pairs.sources.begin(), pairs.sources.end()),
          targets(pairs.targets.begin(), pairs.targets.end()), converses(std::move(converses)),
          thirds(std::move(thirds)) {
        require(bases >= 1 && bases <= max_bases, "too many base relations, or none");
        require(this->thirds.size() == bases * bases, "the table has the wrong size");
        pairs.check_pairs(variables);
        for (int converse : this->converses) require(size_t(converse) < bases, "no such converse");
        for (Bases third : this->thirds) require(third <= low_bits(bases), "no such relation");
        for (size_t s = 0; s < size(); ++s)
            require(sources[s] <= targets[s], "a pair is out of order");
    }

    size_t size() const { return sources.size(); }

    // The base relations that u can have to w, if it has `a` to v, and v has `b` to w.
    Bases third(int a, int b) const { return thirds[a * bases + b]; }

    Bases third_of_sets(Bases first, Bases second) const {
        Bases found = 0;
        for (int a : BitsOf(first))
            for (int b : BitsOf(second)) found |= third(a, b);
        return found;
    }

    void require_row_for_each(std::span<const float> table) const {
        require(table.size() == size() * bases, "the table needs a row for each slot");
    }

    const size_t variables;
    const size_t bases;
    const std::vector<Variable> sources;
    const std::vector<Variable> targets;
    const std::vector<int> converses;

  private:
    const std::vector<Bases> thirds;
};

}  // namespace qcalc
