// The trail seen as an implication graph: which change removed which base relations, at what
// decision level, and why.
#pragma once

#include "closure.hpp"

namespace qcalc {

template <class L>
class History {
  public:
    using Position = uint32_t;  // on the trail
    static constexpr Position never = ~Position(0);

    explicit History(Closure<L>& closure)
        : closure(closure), algebra(closure.algebra), latest(closure.labels.size(), never) {}

    std::vector<size_t> marks;  // the length of the trail before each decision

    uint32_t level() const { return marks.size(); }
    uint32_t level_of(Position p) const { return entries[p].level; }
    bool is_latest(Position p) const { return latest[closure.trail[p].edge] == p; }

    // Takes in the changes made since the last call.
    void update() {
        for (Position p = entries.size(); p < closure.trail.size(); ++p)
            entries.push_back({std::exchange(latest[closure.trail[p].edge], p), level()});
    }

    // Call before the closure undoes the same changes.
    void forget(uint32_t kept_levels) {
        for (; entries.size() > marks[kept_levels]; entries.pop_back())
            latest[closure.trail[entries.size() - 1].edge] = entries.back().previous;
        marks.resize(kept_levels);
    }

    // Calls visit(position, removed) for each change above level 0 that took some of `bases` from
    // the edge, until it returns false.
    template <class Visit>
    bool each_removal(Arc edge, const L& bases, Visit visit) const {
        const L* after = &closure.labels[edge];
        for (Position p = latest[edge]; p != never && entries[p].level; p = entries[p].previous) {
            const L& before = closure.trail[p].before;
            if (L removed = (before - *after) & bases; !removed.empty() && !visit(p, removed))
                return false;
            after = &before;
        }
        return true;
    }

    // The same for the removals that made a triangle take `removed` at position p. Both other sides
    // are widened as far as their composition still avoids `removed`, the more recent side first;
    // only what cannot be put back was needed.
    template <class Visit>
    bool each_triangle_reason(Position p, const L& removed, Visit visit) const {
        auto [u, v] = closure.ends(closure.trail[p].edge);
        const Variable w = closure.trail[p].cause;
        Side left = side(u, w, p), right = side(w, v, p);
        auto widen_left = [&] {
            (left.root - left.label).each([&](int a) {
                if (!algebra.compose(algebra.base(a), right.label).meets(removed))
                    left.label.insert(a);
            });
        };
        auto widen_right = [&] {
            (right.root - right.label).each([&](int b) {
                if (!algebra.compose(left.label, algebra.base(b)).meets(removed))
                    right.label.insert(b);
            });
        };
        left.changed > right.changed ? (widen_left(), widen_right())
                                     : (widen_right(), widen_left());
        auto needed = [&](const Side& side) {
            const L bases = side.root - side.label;
            return bases.empty() ||
                   each_removal(side.edge, side.reversed ? algebra.converse(bases) : bases, visit);
        };
        return needed(left) && needed(right);
    }

  private:
    struct Entry {
        Position previous;  // on the same edge
        uint32_t level;
    };

    struct Side {
        Arc edge;
        bool reversed;
        Position changed;
        L label, root;  // just before some position, and at level 0
    };

    Side side(Variable from, Variable to, Position before) const {
        const bool reversed = to < from;
        const Arc edge = reversed ? closure.arc(to, from) : closure.arc(from, to);
        const L* label = &closure.labels[edge];
        Position p = latest[edge];
        for (; p != never && p >= before; p = entries[p].previous) label = &closure.trail[p].before;
        const Position changed = p + 1;
        const L* root = label;
        for (; p != never && entries[p].level; p = entries[p].previous)
            root = &closure.trail[p].before;
        if (reversed)
            return {edge, true, changed, algebra.converse(*label), algebra.converse(*root)};
        return {edge, false, changed, *label, *root};
    }

    Closure<L>& closure;
    const Algebra<L>& algebra;
    TableVector<Position> latest;  // by edge
    std::vector<Entry> entries;    // by position
};

}  // namespace qcalc
