// The changed edges whose revision is deferred, since their labels say little.
#pragma once

#include "closure/edge_queue.hpp"
#include "labels/algebra.hpp"

namespace qcalc {

// A base relation b is saturating if b˘ ∘ b is universal, and a label with such a b is loose. A
// path u, v, w then says something only if one of its two arcs from v lacks b. So when many loose
// edges at v have changed, it is enough to revise the rows of those neighbours whose arc from v
// lacks b.
template <class L>
class DeferredEdges {
  public:
    DeferredEdges(const Algebra<L>& algebra, size_t variables)
        : saturating(algebra.saturating_bases()), variables(variables),
          blocks((variables + block - 1) / block), changed(variables * blocks), waiting(variables) {
    }

    bool is_loose(const L& label) const { return label.meets(saturating); }

    void defer(Variable u, Variable v) {
        mark_changed(u, v);
        mark_changed(v, u);
    }

    // Pops the variable whose changes have waited longest, or returns `no_arc`.
    Variable pop() { return waiting.pop(); }

    // Returns the u whose rows must be revised through v, to close all paths through v.
    const Vector<Variable>& take_rows(Variable v, const L* row) {
        ends.clear();
        for (size_t b = 0; b < blocks; ++b)
            for (int position : BitsOf(std::exchange(changed[v * blocks + b], 0)))
                ends.push_back(b * block + position);
        if (ends.size() > worth_counting)
            saturating.each([&](int b) { prefer_lacking(b, v, row); });
        return ends;
    }

  private:
    static constexpr size_t worth_counting = 8;  // revisions cost what a pass over the row does

    void mark_changed(Variable v, Variable other) {
        changed[v * blocks + other / block] |= bit(other % block);
        waiting.push(v, 0);
    }

    void prefer_lacking(int b, Variable v, const L* row) {
        uint32_t lacking = 0;
        for (size_t u = 0; u < variables; ++u) lacking += !row[u].has(b);
        if (lacking >= ends.size()) return;
        ends.clear();
        for (Variable u = 0; u < variables; ++u)
            if (!row[u].has(b) && u != v) ends.push_back(u);
    }

    L saturating;
    size_t variables;
    size_t blocks;             // in a row
    Vector<uint64_t> changed;  // a bit for each arc
    EdgeQueue waiting;         // of variables, all of one rank
    Vector<Variable> ends;
};

}  // namespace qcalc
