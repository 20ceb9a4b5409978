// Undirected graphs: chordal completion and biconnected components.
#pragma once

#include "constraints.hpp"
#include "poll.hpp"

namespace qcalc {

// Sorted adjacency lists, end to end. An arc is a position in `heads`.
struct Graph {
    // Loops and repeated pairs are dropped.
    Graph(size_t variables, std::span<const Variable> sources, std::span<const Variable> targets);

    size_t variables() const { return starts.size() - 1; }
    std::span<const Variable> neighbours(Variable u) const {
        return {heads.data() + starts[u], heads.data() + starts[u + 1]};
    }
    Arc arc(Variable u, Variable v) const {
        auto around = neighbours(u);
        auto found = std::ranges::lower_bound(around, v);
        return found != around.end() && *found == v ? starts[u] + (found - around.begin()) : no_arc;
    }

    std::vector<Arc> starts;
    std::vector<Variable> heads;
};

// A chordal supergraph with few edges. Throws std::bad_alloc rather than exceed `max_edges`.
Graph triangulate(const Graph& graph, size_t max_edges, Poll& poll);

// For each arc, the number of its biconnected component.
std::vector<uint32_t> biconnected_components(const Graph& graph);

// Calls visit(variables, constraints) for each biconnected component, numbered afresh from 0.
void each_component(size_t variables, const Constraints& constraints, size_t width,
                    const std::function<void(size_t, const ConstraintList&)>& visit);

// Variables by degree. An entry goes stale when its degree changes, and callers skip it.
class DegreeQueue {
  public:
    void push(Variable u, size_t degree) {
        if (degree >= buckets.size()) buckets.resize(degree + 1);
        buckets[degree].push_back(u);
        lowest = std::min(lowest, degree);
    }
    bool pop(Variable& u, size_t& degree) {
        while (lowest < buckets.size() && buckets[lowest].empty()) ++lowest;
        if (lowest >= buckets.size()) return false;
        u = buckets[degree = lowest].back();
        buckets[lowest].pop_back();
        return true;
    }
    // A variable that is likely to come so many pops from now.
    bool peek(size_t ahead, Variable& u) const {
        if (lowest >= buckets.size() || buckets[lowest].size() < ahead) return false;
        u = buckets[lowest].end()[-ahead];
        return true;
    }

  private:
    std::vector<std::vector<Variable>> buckets;
    size_t lowest = 0;
};

}  // namespace qcalc
