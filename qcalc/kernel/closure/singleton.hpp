// Singleton closure (Amaneddine, Condotta and Sioutis 2013).
#pragma once

#include "closure/closure.hpp"

namespace qcalc {

// Removes each base relation under which closure finds a conflict, until there is none to remove.
// Returns false on a conflict.
template <class L>
bool close_singletons(Closure<L>& closure, Poll& poll) {
    if (!closure.close(poll)) return false;
    const Algebra<L>& algebra = closure.algebra;
    auto passes = [&](Variable u, Variable v, const L& label) {
        poll.spend(L::work);
        const size_t mark = closure.mark();
        const bool possible = closure.assume(u, v, label, poll);
        closure.undo(mark);
        return possible;
    };
    for (bool changed = true; changed && !closure.refuted;) {
        changed = false;
        closure.each_edge([&](Variable u, Variable v, Arc edge) {
            const L candidates = closure.labels[edge];
            candidates.each([&](int b) {
                if (closure.refuted || !closure.labels[edge].has(b)) return;
                if (passes(u, v, algebra.base(b))) return;
                changed = true;
                closure.refuted = !closure.assume(u, v, algebra.universal - algebra.base(b), poll);
            });
        });
    }
    return !closure.refuted;
}

}  // namespace qcalc
