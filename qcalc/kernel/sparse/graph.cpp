#include "sparse/graph.hpp"

#include <numeric>

#include "support/bits.hpp"

namespace qcalc {

Graph::Graph(size_t variables, const Constraints& pairs) {
    pairs.check_pairs(variables);
    require(pairs.size() <= max_edges, "too many edges");
    if (variables * variables <= pairs_per_edge * pairs.size())
        list_by_matrix(variables, pairs.sources, pairs.targets);
    else
        list_by_sorting(variables, pairs.sources, pairs.targets);
}

void Graph::list_by_matrix(size_t variables, Column sources, Column targets) {
    const size_t words = (variables + 63) / 64;  // in a row
    std::vector<uint64_t> adjacent(variables * words);
    for (size_t i = 0; i < sources.size(); ++i) {
        const Variable u = sources[i];
        const Variable v = targets[i];
        if (u == v) continue;
        adjacent[u * words + v / 64] |= bit(v % 64);
        adjacent[v * words + u / 64] |= bit(u % 64);
    }
    heads.resize(2 * sources.size());
    Arc count = 0;
    for (Variable u = 0; u < variables; ++u) {
        starts.push_back(count);
        for (size_t w = 0; w < words; ++w)
            for (int position : BitsOf(adjacent[u * words + w])) heads[count++] = 64 * w + position;
    }
    starts.push_back(count);
    heads.resize(count);
}

// Fills the lists by two counting sorts, so the time is linear.
void Graph::list_by_sorting(size_t variables, Column sources, Column targets) {
    // Each list is filled from its end, which leaves `starts` at the beginnings.
    starts.resize(variables + 1);
    for (size_t i = 0; i < sources.size(); ++i) {
        ++starts[sources[i]];
        ++starts[targets[i]];
    }
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    std::vector<Variable> unsorted(starts.back());
    for (size_t i = 0; i < sources.size(); ++i) {
        unsorted[--starts[sources[i]]] = targets[i];
        unsorted[--starts[targets[i]]] = sources[i];
    }

    // Writing each arc the other way round, tail by tail, sorts the lists.
    heads.resize(starts.back());
    std::vector<Arc> ends = starts;
    for (Variable u = 0; u < variables; ++u)
        for (Arc arc = starts[u]; arc < starts[u + 1]; ++arc) heads[ends[unsorted[arc]]++] = u;

    // The lists close up over loops and repeats.
    Arc kept = 0;
    for (Variable u = 0; u < variables; ++u) {
        const Arc first = starts[u];
        starts[u] = kept;
        Variable previous = no_variable;
        for (Arc arc = first; arc < ends[u]; ++arc) {
            const Variable v = heads[arc];
            if (v != u && v != previous) heads[kept++] = v;
            previous = v;
        }
    }
    starts.back() = kept;
    heads.resize(kept);
}

}  // namespace qcalc
