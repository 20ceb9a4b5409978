// Backtracking over a split set, with closure as forward checking.
#pragma once

#include "agenda.hpp"

namespace qcalc {

struct SearchCounts {
    uint64_t nodes = 0, conflicts = 0, restarts = 0;
};

// Branches two ways, on the least restricting part and on the rest of the label. Edges whose
// branches failed come first (Boussemart et al. 2004), and restarts let that take effect.
template <class L>
class Backtrack {
  public:
    explicit Backtrack(Agenda<L>& agenda) : agenda(agenda), closure(agenda.closure) {}

    SearchCounts counts;

    // Pauses when `node_limit` nodes have been visited in all; another call goes on from there.
    // When solved, the closure holds labels that meet every goal.
    Outcome run(Poll& poll, uint64_t node_limit) {
        if (!counts.nodes) {
            counts.nodes = 1;
            if (!closure.close(poll)) return Outcome::refuted;
            closure.recording = true;
            failures.assign(agenda.goals.size(), 1);
        }
        for (;; ++counts.nodes) {
            if (!failed) {
                uint32_t g = agenda.next([&](uint32_t g) { return score(g); }, poll);
                if (g == agenda.no_goal) return Outcome::solved;
                if (counts.nodes < node_limit) branch(g);
            } else if (pending.empty()) {
                return Outcome::refuted;
            }
            if (counts.nodes >= node_limit) return Outcome::paused;
            failed = !visit_next(poll);
            if (!failed && counts.conflicts >= restart_at) restart();
        }
    }

  private:
    struct Branch {
        uint32_t goal;
        size_t mark;
        L allowed;
    };

    float score(uint32_t g) const {
        const auto& goal = agenda.goals[g];
        return failures[g] / closure.algebra.weight(closure.labels[goal.edge] & goal.split->field);
    }

    void branch(uint32_t g) {
        const auto& goal = agenda.goals[g];
        const L& universal = closure.algebra.universal;
        L part = goal.split->first_part(closure.labels[goal.edge]);
        pending.push_back({g, closure.trail.size(), universal - part});
        pending.push_back({g, closure.trail.size(), part | (universal - goal.split->field)});
    }

    bool visit_next(Poll& poll) {
        Branch next = std::move(pending.back());
        pending.pop_back();
        const auto& goal = agenda.goals[next.goal];
        agenda.undo(next.mark);
        if (closure.restrict(goal.edge, goal.back, next.allowed, decided) &&
            closure.propagate(poll))
            return true;
        ++counts.conflicts;
        blame(goal.edge);
        blame(closure.trail.back().edge);
        return false;
    }

    void blame(Arc edge) {
        agenda.each_goal(edge, [&](uint32_t g) {
            ++failures[g];
            agenda.touch(g);
        });
    }

    // Branches taken below the oldest pending one were the last of their kind, so they are kept.
    void restart() {
        if (!pending.empty()) agenda.undo(pending.front().mark);
        pending.clear();
        ++counts.restarts;
        restart_interval += restart_interval / 2;
        restart_at = counts.conflicts + restart_interval;
    }

    Agenda<L>& agenda;
    Closure<L>& closure;
    std::vector<Branch> pending;
    std::vector<float> failures;  // by goal
    bool failed = false;
    uint64_t restart_interval = 20, restart_at = 20;
};

}  // namespace qcalc
