// From a conflict to a clause that prevents it.
#pragma once

#include "clauses.hpp"
#include "history.hpp"

namespace qcalc {

template <class L>
class Analysis {
    using Position = typename History<L>::Position;

  public:
    Analysis(const Closure<L>& closure, const History<L>& history, const Clauses<L>& clauses)
        : closure(closure), history(history), clauses(clauses) {}

    std::vector<Literal<L>> clause;  // its first literal is the one that the conflict refutes
    uint32_t glue = 0;               // decision levels in it
    uint32_t jump = 0;               // the level at which all literals but the first are false

    // Replaces the changes behind the conflict by their reasons, latest first, until one is left of
    // the current level: the first unique implication point. Calls involved(edge) on the way.
    template <class Involved>
    void learn(Involved involved) {
        uint32_t open = 0;
        auto mark = [&](Position p, const L& removed) {
            if (need(p, removed)) {
                open += history.level_of(p) == history.level();
                involved(closure.trail[p].edge);
            }
            return true;
        };
        Position p = start(mark);
        do {
            each_reason(p, std::exchange(notes[p].needed, closure.algebra.none), mark);
            if (!--open) throw std::logic_error("a conflict was missed at a lower level");
            while (notes[--p].needed.empty()) continue;
        } while (open > 1);
        collect(p);
        clear();
    }

    // The positions of the decisions that the conflict rests on.
    std::vector<Position> decisions() {
        auto mark = [&](Position p, const L& removed) { return need(p, removed), true; };
        std::vector<Position> found;
        for (Position p = start(mark) + 1; p-- > history.marks[0];) {
            if (notes[p].needed.empty()) continue;
            if (closure.trail[p].cause == decided)
                found.push_back(p);
            else
                each_reason(p, L(notes[p].needed), mark);
        }
        clear();
        return found;
    }

  private:
    static constexpr int shortening_depth = 2;

    struct Note {
        L needed;   // what this change removed that the conflict rests on
        L implied;  // what it removed that follows from the clause's other changes
        bool essential = false;
    };

    template <class Mark>
    Position start(Mark mark) {
        const L& none = closure.algebra.none;
        if (notes.size() < closure.trail.size()) notes.resize(closure.trail.size(), {none, none});
        history.each_removal(closure.trail.back().edge, closure.algebra.universal, mark);
        return closure.trail.size() - 1;
    }

    // True the first time for a position.
    bool need(Position p, const L& removed) {
        const bool first = notes[p].needed.empty();
        if (first) marked.push_back(p);
        notes[p].needed |= removed;
        return first;
    }

    template <class Visit>
    bool each_reason(Position p, const L& removed, Visit visit) const {
        const auto& change = closure.trail[p];
        if (!clauses.is_clause(change.cause))
            return history.each_triangle_reason(p, removed, visit);
        return std::ranges::all_of(clauses.literals_of(change.cause), [&](const auto& literal) {
            return literal.edge == change.edge ||
                   history.each_removal(literal.edge, literal.bases, visit);
        });
    }

    // Whether a removal follows from those that the clause speaks of already.
    bool is_implied(Position p, const L& removed, int depth) {
        if (depth > shortening_depth || closure.trail[p].cause == decided ||
            !has_level[history.level_of(p)])
            return false;
        return each_reason(p, removed, [&](Position q, const L& bases) {
            const L rest = bases - notes[q].needed - notes[q].implied;
            if (rest.empty() || notes[q].essential) return rest.empty();
            visited.push_back(q);
            if (is_implied(q, rest, depth + 1))
                notes[q].implied |= rest;
            else
                notes[q].essential = true;
            return !notes[q].essential;
        });
    }

    void collect(Position implication_point) {
        std::erase_if(marked, [&](Position p) { return notes[p].needed.empty(); });
        has_level.assign(history.level() + 1, false);
        for (Position p : marked) has_level[history.level_of(p)] = true;
        kept.clear();
        for (Position p : marked)
            if (p == implication_point || !is_implied(p, notes[p].needed, 1)) kept.push_back(p);
        std::ranges::sort(kept, std::greater());
        clause.clear(), glue = jump = 0;
        uint32_t level = 0;
        for (Position p : kept) {
            glue += std::exchange(level, history.level_of(p)) != history.level_of(p);
            const Arc edge = closure.trail[p].edge;
            // A change that is not its edge's latest may share a literal with a later one.
            auto same = history.is_latest(p) ? clause.end()
                                             : std::ranges::find(clause, edge, &Literal<L>::edge);
            if (same != clause.end()) {
                same->bases |= notes[p].needed;
                continue;
            }
            clause.push_back({edge, notes[p].needed});
            if (clause.size() == 2) jump = level;
        }
    }

    void clear() {
        const L& none = closure.algebra.none;
        for (auto* positions : {&marked, &visited}) {
            for (Position p : *positions) notes[p] = {none, none};
            positions->clear();
        }
    }

    const Closure<L>& closure;
    const History<L>& history;
    const Clauses<L>& clauses;
    std::vector<Note> notes;  // by position
    std::vector<Position> marked, visited, kept;
    std::vector<uint8_t> has_level;
};

}  // namespace qcalc
