// Undirected graphs, their chordal completions and their biconnected components.
#pragma once

#include <algorithm>

#include "labels/constraints.hpp"
#include "support/poll.hpp"
#include "support/vector.hpp"

namespace qcalc {

// Sorted adjacency lists, end to end. An arc is a position in `heads`.
struct Graph {
    static constexpr size_t max_edges = no_arc / 2 - 1;

    // Loops and repeated pairs are dropped.
    Graph(size_t variables, const Constraints& pairs);

    size_t variables() const { return starts.size() - 1; }
    size_t degree(Variable u) const { return starts[u + 1] - starts[u]; }
    std::span<const Variable> neighbours(Variable u) const {
        return {heads.data() + starts[u], degree(u)};
    }

    // Returns `no_arc` if u and v are not adjacent.
    Arc arc(Variable u, Variable v) const {
        const auto around = neighbours(u);
        const auto found = std::lower_bound(around.begin(), around.end(), v);
        if (found == around.end() || *found != v) return no_arc;
        return starts[u] + (found - around.begin());
    }

    std::vector<Arc> starts;  // of each variable's list, and the end of the last
    TableVector<Variable> heads;
    // Of a graph that `triangulate` made: each variable's later neighbours form a clique.
    std::vector<Variable> elimination_order;

  private:
    // Up to this ratio, a matrix of bits is no larger than the lists, and far quicker to fill.
    static constexpr size_t pairs_per_edge = 64;

    void list_by_matrix(size_t variables, Column sources, Column targets);
    void list_by_sorting(size_t variables, Column sources, Column targets);
};

// A chordal supergraph with few edges. Throws std::bad_alloc rather than exceed `max_edges`.
Graph triangulate(const Graph& graph, size_t max_edges, Poll& poll);

// Calls visit(variables, constraints) for each biconnected component, numbered afresh from 0.
void each_component(size_t variables, const Constraints& constraints,
                    const std::function<void(size_t, const ConstraintList&)>& visit);

}  // namespace qcalc
