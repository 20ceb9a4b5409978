// Visits each way of giving base relations to some edges that extends to a solution.
#pragma once

#include "backtrack.hpp"

namespace qcalc {

template <class L>
class Enumerator {
  public:
    // `rest` has the goals that prove a solution once the edges are fixed. With `closure_suffices`
    // there are none, and each base relation left on the last open edge is known to fit.
    Enumerator(Agenda<L>& rest, const Constraints& pairs, bool closure_suffices)
        : rest(rest), closure(rest.closure), closure_suffices(closure_suffices) {
        pairs.each(closure.algebra, closure.variables, [&](Variable u, Variable v, const L&) {
            edges.push_back({closure.checked_arc(u, v), closure.arc(v, u)});
        });
    }

    SearchCounts counts;
    uint64_t found = 0;

    // Solved when `limit` have been found in all, and the closure then holds the last. Refuted when
    // there are no more.
    Outcome run(Poll& poll, uint64_t limit) {
        if (!counts.nodes++) {
            if (!closure.close(poll)) return Outcome::refuted;
            closure.recording = true;
            descend(0, poll, limit);
        }
        while (found < limit && !path.empty()) {
            auto& [index, mark, untried] = path.back();
            rest.undo(mark);
            if (untried.empty()) {
                path.pop_back();
                continue;
            }
            const L base = closure.algebra.base(untried.first());
            untried -= base, ++counts.nodes;
            closure.narrow(edges[index].first, edges[index].second, base, decided);
            if (closure.propagate(poll))
                descend(index + 1, poll, limit);
            else
                ++counts.conflicts;
        }
        return found < limit ? Outcome::refuted : Outcome::solved;
    }

  private:
    struct Choice {
        size_t index, mark;
        L untried;
    };

    size_t next_open(size_t index) const {
        while (index < edges.size() && closure.labels[edges[index].first].count() == 1) ++index;
        return index;
    }

    void descend(size_t from, Poll& poll, uint64_t limit) {
        const size_t index = next_open(from), mark = closure.trail.size();
        if (index == edges.size()) {
            found +=
                rest.goals.empty() ||
                Backtrack<L>(rest, Order::conflicts).run(poll, ~uint64_t(0)) == Outcome::solved;
            rest.undo(mark);
            return;
        }
        const L& label = closure.labels[edges[index].first];
        if (closure_suffices && found + label.count() < limit &&
            next_open(index + 1) == edges.size())
            found += label.count();
        else
            path.push_back({index, mark, label});
    }

    Agenda<L>& rest;
    Closure<L>& closure;
    const bool closure_suffices;
    std::vector<std::pair<Arc, Arc>> edges;
    std::vector<Choice> path;
};

}  // namespace qcalc
