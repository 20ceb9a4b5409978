// Visits each way of giving base relations to some edges that extends to a solution.
#pragma once

#include "search/backtrack.hpp"

namespace qcalc {

template <class L>
class Enumerator final : public EnumeratorBase {
  public:
    // `rest` has the goals that prove a solution once the edges are fixed. With `closure_suffices`
    // there are none, and each base relation left on the last open edge is known to fit.
    Enumerator(Agenda<L>& rest, const Constraints& pairs, bool closure_suffices)
        : rest(rest), closure(rest.closure), closure_suffices(closure_suffices) {
        pairs.each(closure.algebra, closure.variables, [&](Variable u, Variable v, const L&) {
            edges.push_back({closure.checked_arc(u, v), closure.arc(v, u)});
        });
    }

    // The outcome is `solved` when `limit` solutions have been found in all, and the closure then
    // holds the last. It is `refuted` when there are no more.
    Outcome run(Poll& poll, uint64_t limit) override {
        const bool is_first_call = counts.nodes == 0;
        ++counts.nodes;
        if (is_first_call) {
            if (!closure.close(poll)) return Outcome::refuted;
            closure.recording = true;
            descend(0, poll, limit);
        }
        while (found < limit && !path.empty()) {
            Choice& choice = path.back();
            rest.undo(choice.mark);
            if (choice.untried.empty()) {
                path.pop_back();
                continue;
            }
            const L base = closure.algebra.base(choice.untried.first());
            choice.untried -= base;
            ++counts.nodes;
            closure.narrow(edges[choice.index].arc, edges[choice.index].back, base, decided);
            if (closure.propagate(poll))
                descend(choice.index + 1, poll, limit);
            else
                ++counts.conflicts;
        }
        return found < limit ? Outcome::refuted : Outcome::solved;
    }

  private:
    struct Edge {
        Arc arc;
        Arc back;
    };

    struct Choice {
        size_t index;  // in `edges`
        size_t mark;   // the length of the trail before it
        L untried;
    };

    size_t next_open(size_t index) const {
        while (index < edges.size() && closure.labels[edges[index].arc].count() == 1) ++index;
        return index;
    }

    // The edges before `from` are fixed, and the labels closed.
    void descend(size_t from, Poll& poll, uint64_t limit) {
        const size_t index = next_open(from);
        if (index == edges.size()) {
            if (extends(poll)) ++found;
            return;
        }
        const L& label = closure.labels[edges[index].arc];
        const bool all_fit = closure_suffices && next_open(index + 1) == edges.size();
        if (all_fit && found + label.count() < limit)
            found += label.count();
        else
            path.push_back({index, closure.trail.size(), label});
    }

    // Whether the fixed edges extend to a solution.
    bool extends(Poll& poll) {
        if (rest.goals.empty()) return true;
        const size_t mark = closure.trail.size();
        const Outcome outcome = Backtrack<L>(rest, Order::conflicts).run(poll, no_node_limit);
        rest.undo(mark);
        return outcome == Outcome::solved;
    }

    Agenda<L>& rest;
    Closure<L>& closure;
    const bool closure_suffices;
    Vector<Edge> edges;
    Vector<Choice> path;
};

}  // namespace qcalc
