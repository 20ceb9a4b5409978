// Directional closure (Dechter, Meiri and Pearl 1991; Sioutis, Long and Li 2016).
#pragma once

#include "closure/closure.hpp"
#include "sparse/graph.hpp"

namespace qcalc {

// Takes each variable of a chordal graph in its elimination order, and revises the edges among its
// later neighbours through it, once. Returns false on a conflict. The labels must be on that graph.
template <class L>
bool close_directionally(Closure<L>& closure, const Graph& graph, Poll& poll) {
    require(graph.elimination_order.size() == closure.variables, "expected a triangulation");
    if (closure.refuted) return false;
    const Algebra<L>& algebra = closure.algebra;
    Vector<uint8_t> eliminated(closure.variables);
    Vector<Variable> later;
    Vector<L> to_later;
    for (const Variable pivot : graph.elimination_order) {
        eliminated[pivot] = true;
        later.clear();
        to_later.clear();
        for (const Variable v : graph.neighbours(pivot)) {
            if (eliminated[v]) continue;
            later.push_back(v);
            to_later.push_back(closure.labels[closure.checked_arc(pivot, v)]);
        }
        for (size_t i = 0; i < later.size(); ++i) {
            const L to_pivot = algebra.converse(to_later[i]);
            for (size_t j = 0; j < i; ++j) {
                poll.spend(int64_t(16) * algebra.size);
                const Arc arc = closure.checked_arc(later[i], later[j]);
                const Arc back = closure.arc(later[j], later[i]);
                if (!closure.restrict(arc, back, algebra.compose(to_pivot, to_later[j]), pivot))
                    return false;
            }
            ++closure.revisions;
        }
    }
    return true;
}

}  // namespace qcalc
