#include "order/analysis.hpp"

namespace qcalc::order {

void Analysis::learn(Conflict conflict, uint32_t now) {
    ++round;
    involved.clear();
    explored.clear();
    resolve(conflict, now);
    auto is_redundant = [&](Literal literal) { return is_implied(atom_of(literal), 0); };
    clause.truncate(std::remove_if(clause.begin() + 1, clause.end(), is_redundant) -
                    clause.begin());
    for (const Atom atom : involved) marks[atom] = Mark::none;
    for (const Atom atom : explored) marks[atom] = Mark::none;
    order_by_level();
}

void Analysis::resolve(Conflict conflict, uint32_t now) {
    clause.resize(1);
    size_t unresolved = 0;  // atoms of the current level
    size_t position = trail.size();
    Reason reason = conflict.reason;
    for (Literals literals = implications.clause_of(conflict);;) {
        if (reason.is_clause()) implications.clauses[reason.clause()].last_used = now;
        for (const Literal literal : literals) {
            const uint32_t level = trail.level_of(literal);
            if (marks[atom_of(literal)] != Mark::none || level == 0) continue;
            marks[atom_of(literal)] = Mark::seen;
            involved.push_back(atom_of(literal));
            if (level == trail.level()) {
                ++unresolved;
            } else {
                clause.push_back(literal);
                level_seen_in[level] = round;
            }
        }
        QCALC_ASSERT(unresolved > 0);
        do --position;
        while (marks[atom_of(trail[position])] == Mark::none);
        if (--unresolved == 0) break;
        reason = trail.step(atom_of(trail[position])).reason;
        literals = implications.clause_of(atom_of(trail[position]));
    }
    clause[0] = negation(trail[position]);
}

// Whether the atom's literal follows from others of the clause (Sörensson and Biere 2009).
bool Analysis::is_implied(Atom atom, int depth) {
    const Trail::Step& step = trail.step(atom);
    if (step.level == 0) return true;
    if (depth > 0 && marks[atom] != Mark::none) return marks[atom] != Mark::needed;
    if (step.reason.is_decision() || level_seen_in[step.level] != round || depth > max_depth)
        return false;
    const bool follows = std::ranges::all_of(implications.clause_of(atom), [&](Literal literal) {
        return atom_of(literal) == atom || is_implied(atom_of(literal), depth + 1);
    });
    if (depth > 0) {
        marks[atom] = follows ? Mark::redundant : Mark::needed;
        explored.push_back(atom);
    }
    return follows;
}

void Analysis::order_by_level() {
    glue = 1;
    backjump_level = 0;
    for (size_t i = 1; i < clause.size(); ++i) {
        const uint32_t level = trail.level_of(clause[i]);
        glue += std::exchange(level_seen_in[level], 0) == round;
        if (level <= backjump_level) continue;
        backjump_level = level;
        std::swap(clause[1], clause[i]);
    }
}

}  // namespace qcalc::order
