#include "order/tracer.hpp"

namespace qcalc::order {

void Tracer::start_over(size_t atoms) {
    ++start;
    traced_in.resize(atoms);
    unit_bases.resize(atoms);
    visited_in.resize(atoms);
}

Basis Tracer::trace(Conflict conflict, Literals clause) {
    ++round;
    positions.clear();
    for (const Literal literal : clause) visited_in[atom_of(literal)] = round;
    const Literals falsified = implications.clause_of(conflict);
    visit(falsified);
    for (size_t i = 0; i < positions.size(); ++i) {
        const Atom atom = atom_of(trail[positions[i]]);
        if (!is_traced(atom)) visit(implications.clause_of(atom));
    }
    sort_ascending(positions);
    for (const uint32_t position : positions) {
        if (trail.level_of(trail[position]) > 0) break;
        trace_unit(atom_of(trail[position]));
    }
    for (const uint32_t position : positions) {
        const Atom atom = atom_of(trail[position]);
        if (is_traced(atom))
            use_clause(unit_bases[atom]);
        else
            use(trail.step(atom).reason, implications.clause_of(atom));
    }
    use(conflict.reason, falsified);
    return conclude(clause);
}

void Tracer::trace_root() {
    QCALC_ASSERT(trail.level() == 0);
    for (size_t position = 0; position < trail.size(); ++position)
        trace_unit(atom_of(trail[position]));
}

void Tracer::visit(Literals clause) {
    for (const Literal literal : clause)
        if (std::exchange(visited_in[atom_of(literal)], round) != round)
            positions.push_back(trail.step(atom_of(literal)).position);
}

// The other atoms of its reason must be traced.
void Tracer::trace_unit(Atom atom) {
    if (is_traced(atom)) return;
    const Reason reason = trail.step(atom).reason;
    const Literals clause = implications.clause_of(atom);
    Basis basis;
    if (clause.size() == 1) {
        basis = implications.clauses[reason.clause()].basis();
    } else {
        for (const Literal literal : clause)
            if (atom_of(literal) != atom) use_clause(unit_bases[atom_of(literal)]);
        use(reason, clause);
        const Literal unit = trail.true_literal(atom);
        basis = conclude({&unit, 1});
    }
    unit_bases[atom].clear();
    unit_bases[atom].append(basis.data(), basis.size());
    traced_in[atom] = start;
}

void Tracer::use(Reason reason, Literals clause) {
    if (reason.is_clause())
        use_clause(implications.clauses[reason.clause()].basis());
    else
        use_cycle(clause);
}

}  // namespace qcalc::order
