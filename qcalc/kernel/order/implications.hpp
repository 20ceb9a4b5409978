// The clause behind each inference, whether a stored one or a path.
#pragma once

#include "order/clause_store.hpp"
#include "order/point_order.hpp"

namespace qcalc::order {

// A clause stays valid while its literal is assigned, and no clause is added to the store.
class Implications {
  public:
    Implications(Trail& trail, ClauseStore& clauses, PointOrder& order)
        : trail(trail), clauses(clauses), order(order) {}

    Trail& trail;
    ClauseStore& clauses;

    void resize(size_t atoms) { paths.resize(atoms); }

    // All its literals are false, but that of the atom. Paths are found when first asked for.
    Literals clause_of(Atom atom) {
        Trail::Step& step = trail.step(atom);
        QCALC_ASSERT(!step.reason.is_decision());
        if (step.reason.is_clause()) return clauses[step.reason.clause()].literals();
        if (!step.is_explained)
            order.explain(trail.true_literal(atom), step.reason.time(), paths[atom]);
        step.is_explained = true;
        return paths[atom];
    }

    // All its literals are false.
    Literals clause_of(Conflict conflict) {
        if (conflict.reason.is_clause()) return clauses[conflict.reason.clause()].literals();
        order.explain(conflict.literal, conflict.reason.time(), cycle);
        return cycle;
    }

  private:
    PointOrder& order;
    Vector<Vector<Literal>> paths;  // by atom
    Vector<Literal> cycle;
};

}  // namespace qcalc::order
