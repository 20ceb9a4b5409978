// The solver as Python sees it: with variables that are made of points, and with labels.
#pragma once

#include "order/solver.hpp"

namespace qcalc::order {

// Each variable has the same number k of points. An edge within a pair of variables is coded as
// (2k * from + to) * 2 + strict, where the points of the source come first. engine/end_points.py
// makes all such codes.
class ObjectSolver final : public Solver {
  public:
    static constexpr uint32_t end_of_clause = ~uint32_t(0);
    static constexpr uint32_t end_of_statement = end_of_clause - 1;

    // `labels` has, for each of the coded `edges`, the base relations in which it holds.
    ObjectSolver(size_t variables, size_t points_each, Column edges, Bytes labels, uint32_t style,
                 const std::string& instructions);

    // `clauses` has the coded clauses of each pair in turn. Optional statements are numbered from
    // `first_number` on.
    void add(const Constraints& pairs, Column clauses, std::optional<uint32_t> first_number,
             Poll& poll);

    // After a solution: a base relation for each pair, all from one scenario.
    Vector<uint8_t> scenario_labels(const Constraints& pairs, Poll& poll) const;
    // After a solution: base relations for each pair, of which each is in some scenario.
    Vector<uint8_t> possible_labels(const Constraints& pairs, Poll& poll);

  private:
    Edge decode(uint32_t code) const;
    Edge placed(Edge local, Variable u, Variable v) const;
    template <class Holds>
    Vector<uint8_t> labels_where(const Constraints& pairs, Holds holds, Poll& poll) const;

    const size_t variables;
    const uint32_t points_each;
    Vector<Edge> local_edges;
    Vector<uint8_t> labels;  // by local edge
};

}  // namespace qcalc::order
