// Backtracking over a split set, with closure as forward checking.
#pragma once

#include "search/agenda.hpp"
#include "search/depth_first.hpp"

namespace qcalc {

// With `Order::conflicts`, the search branches two ways, on the least restricting part and on the
// rest of the label, and restarts so that failed edges come first. With the other orders it tries
// each part in turn, and never restarts.
template <class L>
class Backtrack final : public DepthFirstSearch {
    static_assert(no_item == no_goal);

  public:
    Backtrack(Agenda<L>& agenda, Order order)
        : DepthFirstSearch(order == Order::conflicts), agenda(agenda), closure(agenda.closure),
          order(order) {
        if (L::narrow && order != Order::conflicts) weights = exact_weights(closure.algebra);
    }

  private:
    struct Branch {
        uint32_t goal;
        size_t mark;  // the length of the trail at its parent
        L allowed;
        bool is_member;  // of the split set, rather than the rest of a label
    };

    // A goal that wanted a member, and was given one on the current path. It is not split again
    // (Nebel 1997).
    struct Processed {
        uint32_t goal;
        size_t mark;
    };

    bool visit_root(Poll& poll) override {
        if (!closure.close(poll)) return false;
        closure.recording = true;
        for (uint32_t g = 0; g < agenda.goals.size(); ++g) {
            poll.spend(closure.variables);
            scores.push_back(order == Order::conflicts ? 1 : constrainedness(g));
        }
        return true;
    }

    uint32_t choose(Poll& poll) override {
        if (order == Order::dynamic_global) agenda.touch_all();  // their neighbours count too
        return agenda.next([&](uint32_t g) { return score(g); }, poll);
    }

    // A label's weight, from 1 to 16. Wide labels have no exact weights, and their ranks stand in.
    int weight(const L& label) const {
        if (!weights.empty()) return weights[label.index()];
        return 1 + closure.algebra.rank(label) * max_exact_weight / Algebra<L>::ranks;
    }

    // A goal's score in Renz and Nebel's orders. The local ones prefer the fewest parts above one
    // and then the least weight; the global ones, the least weight together with the edge's
    // neighbours.
    float constrainedness(uint32_t g) const {
        const auto& goal = agenda.goals[g];
        const L& label = closure.labels[goal.edge];
        if (order == Order::static_local || order == Order::dynamic_local) {
            const size_t parts = goal.split->decompose(label).size();
            if (parts == 1 && goal.wants_member()) return 0;
            return 1.f / (max_exact_weight * parts + weight(label));
        }
        const auto [u, v] = closure.ends(goal.edge);
        int sum = weight(label);
        for (Variable w = 0; w < closure.variables; ++w) {
            const Arc left = closure.arc(u, w);
            const Arc right = closure.arc(w, v);
            if (w == u || w == v || left == no_arc || right == no_arc) continue;
            sum += weight(closure.labels[left]) + weight(closure.labels[right]);
        }
        return 1.f / sum;
    }

    float score(uint32_t g) const {
        if (order == Order::static_local || order == Order::static_global) return scores[g];
        if (order != Order::conflicts) return constrainedness(g);
        const auto& goal = agenda.goals[g];
        return scores[g] / closure.algebra.weight(closure.labels[goal.edge] & goal.split->field);
    }

    void branch(uint32_t g) override {
        const auto& goal = agenda.goals[g];
        const L& label = closure.labels[goal.edge];
        const L& universal = closure.algebra.universal;
        const L others = universal - goal.split->field;
        const size_t mark = closure.trail.size();
        if (order == Order::conflicts) {
            const L part = goal.split->first_part(label);
            pending.push_back({g, mark, universal - part, false});
            pending.push_back({g, mark, part | others, true});
            return;
        }
        const Vector<L> parts = goal.split->decompose(label);
        for (size_t i = parts.size(); i-- > 0;)
            pending.push_back({g, mark, parts[i] | others, true});
    }

    bool has_pending() const override { return !pending.empty(); }

    bool visit_next(Poll& poll) override {
        const Branch next = std::move(pending.back());
        pending.pop_back();
        auto& goal = agenda.goals[next.goal];
        undo(next.mark);
        if (next.is_member && goal.wants_member()) {
            goal.stated = next.allowed;
            processed.push_back({next.goal, next.mark});
        }
        const bool possible = closure.restrict(goal.edge, goal.back, next.allowed, decided);
        if (possible && closure.propagate(poll)) return true;
        if (order == Order::conflicts) {
            count_failure(goal.edge);
            count_failure(closure.trail.back().edge);
        }
        return false;
    }

    void undo(size_t mark) {
        agenda.undo(mark);
        for (; !processed.empty() && processed.back().mark >= mark; processed.pop_back())
            agenda.goals[processed.back().goal].stated = closure.algebra.none;
    }

    void count_failure(Arc edge) {
        agenda.each_goal(edge, [&](uint32_t g) {
            ++scores[g];
            agenda.touch(g);
        });
    }

    void restart() override {
        if (!pending.empty()) undo(pending[0].mark);
        pending.clear();
    }

    Agenda<L>& agenda;
    Closure<L>& closure;
    Vector<Branch> pending;
    Vector<Processed> processed;
    const Order order;
    Vector<uint8_t> weights;  // exact, by label
    Vector<float> scores;     // by goal: its failures, or its static score
};

}  // namespace qcalc
