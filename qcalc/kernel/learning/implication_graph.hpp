// The trail seen as an implication graph: which change removed which base relations, at what
// decision level, and why.
#pragma once

#include "closure/closure.hpp"
#include "labels/widening.hpp"

namespace qcalc {

using Position = uint32_t;  // on the trail
constexpr Position no_position = ~Position(0);

template <class L>
class ImplicationGraph {
  public:
    explicit ImplicationGraph(Closure<L>& closure)
        : closure(closure), algebra(closure.algebra), widening(algebra),
          latest(closure.labels.size(), no_position) {}

    uint32_t level() const { return starts.size(); }
    uint32_t level_of(Position p) const { return entries[p].level; }
    // The position of the decision that opened a level, from 1 on.
    Position start_of(uint32_t level) const { return starts[level - 1]; }
    bool is_latest(Position p) const { return latest[closure.trail[p].edge] == p; }

    void open_level() {
        QCALC_ASSERT(entries.size() == closure.trail.size());
        starts.push_back(closure.trail.size());
    }

    // Takes in the changes made since the last call.
    void update() {
        for (Position p = entries.size(); p < closure.trail.size(); ++p) {
            Position& latest_here = latest[closure.trail[p].edge];
            entries.push_back({latest_here, level()});
            latest_here = p;
        }
    }

    // Drops the levels above `kept_levels`. Call before the closure undoes the same changes.
    void forget(uint32_t kept_levels) {
        while (entries.size() > starts[kept_levels]) {
            latest[closure.trail[entries.size() - 1].edge] = entries.back().previous;
            entries.pop_back();
        }
        starts.truncate(kept_levels);
    }

    // Calls visit(position, removed) for each change above level 0 that took some of `bases` from
    // the edge, until it returns false.
    template <class Visit>
    bool each_removal(Arc edge, const L& bases, Visit visit) const {
        const L* after = &closure.labels[edge];
        for (Position p = latest[edge]; is_above_root(p); p = entries[p].previous) {
            const L& before = closure.trail[p].before;
            const L removed = (before - *after) & bases;
            if (!removed.empty() && !visit(p, removed)) return false;
            after = &before;
        }
        return true;
    }

    // Calls visit(position, removed), until it returns false, for the removals that made a triangle
    // take `removed` at position p. Both other sides are widened as far as their composition still
    // avoids `removed`, the more recent side first; only what cannot be put back was needed.
    template <class Visit>
    bool each_triangle_reason(Position p, const L& removed, Visit visit) const {
        const auto [u, v] = closure.ends(closure.trail[p].edge);
        const Variable w = closure.trail[p].cause;
        Side left = side(u, w, p);
        Side right = side(w, v, p);
        QCALC_ASSERT(!algebra.compose(left.label, right.label).meets(removed));
        const bool left_first = left.age > right.age;
        if (left_first) left.label = widening.of_left(left.label, left.root, right.label, removed);
        right.label = widening.of_right(left.label, right.label, right.root, removed);
        if (!left_first) left.label = widening.of_left(left.label, left.root, right.label, removed);
        return each_needed(left, visit) && each_needed(right, visit);
    }

  private:
    struct Entry {
        Position previous;  // on the same edge
        uint32_t level;
    };

    // An edge of a triangle, in the direction in which it is composed.
    struct Side {
        Arc edge;
        bool reversed;
        Position age;  // the length of the trail just after its last change; 0 if it had none
        L label;       // just before some position
        L root;        // at level 0
    };

    bool is_above_root(Position p) const { return p != no_position && entries[p].level > 0; }

    Side side(Variable from, Variable to, Position before) const {
        const bool reversed = to < from;
        const Arc edge = reversed ? closure.arc(to, from) : closure.arc(from, to);
        const L* label = &closure.labels[edge];
        Position p = latest[edge];
        for (; p != no_position && p >= before; p = entries[p].previous)
            label = &closure.trail[p].before;
        const Position age = p == no_position ? 0 : p + 1;
        const L* root = label;
        for (; is_above_root(p); p = entries[p].previous) root = &closure.trail[p].before;
        if (reversed) return {edge, true, age, algebra.converse(*label), algebra.converse(*root)};
        return {edge, false, age, *label, *root};
    }

    // Visits the removals of what a widened side still lacks.
    template <class Visit>
    bool each_needed(const Side& side, Visit visit) const {
        const L lacking = side.root - side.label;
        if (lacking.empty()) return true;
        return each_removal(side.edge, side.reversed ? algebra.converse(lacking) : lacking, visit);
    }

    Closure<L>& closure;
    const Algebra<L>& algebra;
    const Widening<L> widening;
    Vector<Position> starts;       // of each level from 1 on
    TableVector<Position> latest;  // by edge
    Vector<Entry> entries;         // by position
};

}  // namespace qcalc
