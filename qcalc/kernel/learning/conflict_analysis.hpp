// Derives from a conflict a clause that prevents it.
#pragma once

#include <optional>

#include "learning/clause_database.hpp"
#include "learning/implication_graph.hpp"

namespace qcalc {

// The analysis keeps a set of needed removals that cannot all happen in a solution. At first they
// are those that emptied an edge. Replacing one by its reasons keeps that true, and the clause says
// that at least one of them is wrong.
template <class L>
class ConflictAnalysis {
  public:
    ConflictAnalysis(const Closure<L>& closure, const ImplicationGraph<L>& implications,
                     const ClauseDatabase<L>& clauses)
        : closure(closure), implications(implications), clauses(clauses) {}

    Vector<Literal<L>> clause;    // its first literal is the one that the conflict refutes
    uint32_t glue = 0;            // the decision levels in the clause
    uint32_t backjump_level = 0;  // the level at which all literals but the first are false
    // If set, gets the changes that lead from the clause's denial to the conflict, and a few more.
    std::optional<Vector<Position>> resolved;

    // Replaces needed removals by their reasons, latest first, until one change is left of the
    // current level: the first unique implication point. Calls involved(edge) on the way.
    template <class Involved>
    void learn(Involved involved) {
        uint32_t open = 0;  // the changes of the current level that have a needed removal
        auto mark = [&](Position p, const L& removed) {
            if (need(p, removed)) {
                if (implications.level_of(p) == implications.level()) ++open;
                involved(closure.trail[p].edge);
            }
            return true;
        };
        if (resolved) resolved->clear();
        Position p = mark_conflict(mark);
        do {
            // p is the latest change with a needed removal, and is no decision.
            QCALC_ASSERT(implications.level_of(p) == implications.level());
            const L needed = std::exchange(states[p].needed, closure.algebra.none);
            each_reason(p, needed, mark);
            if (resolved) resolved->push_back(p);
            --open;
            if (open == 0) throw std::logic_error("a conflict was missed at a lower level");
            p = latest_needed_before(p);
        } while (open > 1);
        minimise(p);
        build_clause();
        clear();
    }

    // The positions of the decisions that the conflict rests on, latest first.
    Vector<Position> decisions() {
        auto mark = [&](Position p, const L& removed) {
            need(p, removed);
            return true;
        };
        Vector<Position> found;
        for (Position end = mark_conflict(mark) + 1; end > implications.start_of(1); --end) {
            const Position p = end - 1;
            const L needed = states[p].needed;
            if (needed.empty()) continue;
            if (closure.trail[p].cause == decided)
                found.push_back(p);
            else
                each_reason(p, needed, mark);
        }
        clear();
        return found;
    }

  private:
    // How far back a removal is followed in order to drop it. Each step composes labels afresh.
    static constexpr int minimisation_depth = 2;

    struct ChangeState {
        L needed;                // what this change removed that the conflict rests on
        L implied;               // what it removed that follows from the clause's other changes
        bool essential = false;  // some removal of it was found not to follow
    };

    // Marks all that was removed from the empty edge, and gives the position of the last.
    template <class Mark>
    Position mark_conflict(Mark mark) {
        const L& none = closure.algebra.none;
        const Arc emptied = closure.trail.back().edge;
        QCALC_ASSERT(closure.labels[emptied].empty());
        if (states.size() < closure.trail.size()) states.resize(closure.trail.size(), {none, none});
        implications.each_removal(emptied, closure.algebra.universal, mark);
        return closure.trail.size() - 1;
    }

    // Marks a removal as needed. Returns true if it is the first at its position.
    bool need(Position p, const L& removed) {
        const bool first = states[p].needed.empty();
        if (first) marked.push_back(p);
        states[p].needed |= removed;
        return first;
    }

    Position latest_needed_before(Position end) const {
        Position p = end - 1;
        while (states[p].needed.empty()) --p;
        return p;
    }

    // Calls visit(position, removed) for the earlier removals that made a change remove these,
    // until it returns false.
    template <class Visit>
    bool each_reason(Position p, const L& removed, Visit visit) const {
        const auto& change = closure.trail[p];
        QCALC_ASSERT(change.cause != decided);
        if (!clauses.is_clause(change.cause))
            return implications.each_triangle_reason(p, removed, visit);
        for (const Literal<L>& literal : clauses.literals_of(change.cause)) {
            if (literal.edge == change.edge) continue;
            if (!implications.each_removal(literal.edge, literal.bases, visit)) return false;
        }
        return true;
    }

    // Whether a removal follows from the other needed ones.
    bool is_implied(Position p, const L& removed, int depth) {
        if (depth > minimisation_depth || closure.trail[p].cause == decided) return false;
        if (!has_level[implications.level_of(p)]) return false;  // it would lead back to a decision
        const bool follows = each_reason(p, removed, [&](Position q, const L& bases) {
            const L unexplained = bases - states[q].needed - states[q].implied;
            if (unexplained.empty()) return true;
            if (states[q].essential) return false;
            visited.push_back(q);
            if (is_implied(q, unexplained, depth + 1))
                states[q].implied |= unexplained;
            else
                states[q].essential = true;
            return !states[q].essential;
        });
        if (follows && resolved) resolved->push_back(p);
        return follows;
    }

    // Fills `kept` with the needed changes that the others do not imply, in order.
    void minimise(Position implication_point) {
        marked.erase_if([&](Position p) { return states[p].needed.empty(); });
        has_level.clear();
        has_level.resize(implications.level() + 1);
        for (Position p : marked) has_level[implications.level_of(p)] = true;
        kept.clear();
        for (Position p : marked)
            if (p == implication_point || !is_implied(p, states[p].needed, 1)) kept.push_back(p);
        sort_ascending(kept);
        QCALC_ASSERT(kept.back() == implication_point);
    }

    // Builds the clause, with one literal for each edge in `kept`.
    void build_clause() {
        clause.clear();
        glue = 0;
        backjump_level = 0;
        uint32_t level = 0;
        for (size_t i = kept.size(); i-- > 0;) {
            const Position p = kept[i];
            if (implications.level_of(p) != level) ++glue;
            level = implications.level_of(p);
            const Arc edge = closure.trail[p].edge;
            // A change that is not its edge's latest may share a literal with a later one.
            if (auto* same = implications.is_latest(p) ? nullptr : find_literal(clause, edge)) {
                same->bases |= states[p].needed;
                continue;
            }
            clause.push_back({edge, states[p].needed});
            if (clause.size() == 2) backjump_level = level;
        }
    }

    void clear() {
        const ChangeState blank{closure.algebra.none, closure.algebra.none};
        for (Position p : marked) states[p] = blank;
        for (Position p : visited) states[p] = blank;
        marked.clear();
        visited.clear();
    }

    const Closure<L>& closure;
    const ImplicationGraph<L>& implications;
    const ClauseDatabase<L>& clauses;
    Vector<ChangeState> states;  // by position; blank between conflicts
    Vector<Position> marked;     // the positions with a needed removal
    Vector<Position> visited;    // the positions whose state `minimise` has changed
    Vector<Position> kept;
    Vector<uint8_t> has_level;  // by level: some needed change is of it
};

}  // namespace qcalc
