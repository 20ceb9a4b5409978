// Learns a clause from a conflict: at the first unique implication point, and then minimised.
#pragma once

#include "order/implications.hpp"

namespace qcalc::order {

class Analysis {
  public:
    explicit Analysis(Implications& implications)
        : implications(implications), trail(implications.trail) {}

    // The first literal is the only one of the current level, and the second is of the next
    // highest.
    Vector<Literal> clause;
    uint32_t glue = 0;
    uint32_t backjump_level = 0;
    Vector<Atom> involved;  // the atoms that were resolved, or were in the clause before minimising

    void resize(size_t atoms) {
        marks.resize(atoms);
        level_seen_in.resize(atoms + 1);
    }

    // Marks the clauses that it resolves as used `now`.
    void learn(Conflict conflict, uint32_t now);

  private:
    enum class Mark : uint8_t { none, seen, redundant, needed };
    static constexpr int max_depth = 30;

    void resolve(Conflict conflict, uint32_t now);
    bool is_implied(Atom atom, int depth);
    void order_by_level();

    Implications& implications;
    Trail& trail;
    Vector<Mark> marks;  // by atom
    Vector<Atom> explored;
    uint64_t round = 0;
    Vector<uint64_t> level_seen_in;  // by level: the last round whose clause had it
};

}  // namespace qcalc::order
