// The decisions of the learning search.
#pragma once

#include "agenda.hpp"

namespace qcalc {

// Each goal has an activity, which conflicts raise and time decays, and a cut of its label in two
// that makes both halves restrict their neighbours as much as possible. The goals that rank best by
// these are compared by how far each half would tighten the two rows of the matrix. The cut and
// the look ahead each take about a third off the conflicts on hard random networks.
template <class L>
class Brancher {
  public:
    struct Decision {
        uint32_t goal;
        L part;
    };

    // Searches that race differ in `style`: odd ones return to the labels of their deepest descent,
    // and from 2 on the activities start at random.
    Brancher(Agenda<L>& agenda, uint32_t style)
        : agenda(agenda), closure(agenda.closure), algebra(closure.algebra), style(style) {}

    // Call when goals were added or dropped.
    void resize() {
        states.resize(std::min(states.size(), agenda.goals.size()));
        while (states.size() < agenda.goals.size()) {
            const uint32_t noise =
                (uint32_t(states.size()) * 2654435761u ^ style * 40503u) * 2246822519u;
            states.push_back(
                {increment * (style < 2 ? 1 : 1 + float(noise >> 24) / 256), 0, algebra.universal});
        }
    }

    // Counts an edge as involved in the current conflict.
    void bump(Arc edge) {
        agenda.each_goal(edge, [&](uint32_t g) {
            if (std::exchange(states[g].conflict, conflicts + 1) == conflicts + 1) return;
            states[g].activity += increment;
            agenda.touch(g);
        });
    }

    void end_conflict() {
        ++conflicts;
        if ((increment /= decay) < 1e18f) return;
        for (State& state : states) state.activity = std::max(state.activity * 1e-18f, 1e-18f);
        increment *= 1e-18f;
        agenda.touch_all();
    }

    void end_restart() { deepest -= deepest / 8; }

    // The goal is `no_goal` when all are met.
    Decision decide(Poll& poll) {
        const uint32_t first = agenda.next([&](uint32_t g) { return score(g); }, poll);
        if (first == agenda.no_goal) return {first, algebra.none};
        remember_if_deepest();
        Decision best{first, cut(first).part};
        if (L::narrow && conflicts >= look_ahead_after) best = look_ahead();
        const L& label = closure.labels[agenda.goals[best.goal].edge];
        if (const L saved = states[best.goal].saved & label;
            !saved.empty() && !saved.meets(best.part))
            best.part = label - best.part;
        return best;
    }

  private:
    static constexpr float decay = 0.998f;
    static constexpr size_t candidates = 20;
    static constexpr uint64_t look_ahead_after = 30;  // conflicts; easy networks do without

    struct State {
        float activity;
        uint64_t conflict;  // the last that it was involved in
        L saved;
    };

    struct Cut {
        L part;  // the less restricting half
        float value = 0;
    };

    float score(uint32_t g) {
        const auto& goal = agenda.goals[g];
        return states[g].activity *
               (L::narrow ? cut(g).value : 1.f / algebra.weight(closure.labels[goal.edge]));
    }

    Cut cut(uint32_t g) {
        const auto& goal = agenda.goals[g];
        const L& label = closure.labels[goal.edge];
        if constexpr (L::narrow) {
            auto& [split, known] = cuts[goal.atomic];
            if (std::exchange(split, goal.split) != goal.split)
                known.assign(algebra.universal.index() + 1, {});
            if (!known[label.index()].value) known[label.index()] = best_cut(*split, label);
            return known[label.index()];
        }
        return {goal.split->first_part(label)};
    }

    Cut best_cut(const Split<L>& split, const L& label) const {
        const auto parts = split.decompose(label);
        const float whole = algebra.laxity(label);
        Cut best{parts.front(), 0};
        for (const L& part : parts) {
            const float in = whole - algebra.laxity(part) + 0.01f,
                        out = whole - algebra.laxity(label - part) + 0.01f;
            if (in * out > best.value) best = {in <= out ? part : label - part, in * out};
        }
        best.value =
            std::sqrt(best.value) / parts.size() / std::pow(float(algebra.weight(label)), 0.7f);
        return best;
    }

    Decision look_ahead() {
        Decision best;
        float best_value = -1;
        agenda.each_best(candidates, [&](uint32_t g, float score) {
            const Arc edge = agenda.goals[g].edge;
            const L part = cut(g).part, rest = closure.labels[edge] - part;
            const float in = 1 + closure.impact(edge, part), out = 1 + closure.impact(edge, rest);
            if (float value = score * std::sqrt(in * out); value > best_value)
                best = {g, in <= out ? part : rest}, best_value = value;
        });
        return best;
    }

    void remember_if_deepest() {
        if (style % 2 == 0 || conflicts == saved_at || closure.trail.size() <= deepest) return;
        deepest = closure.trail.size(), saved_at = conflicts;
        for (size_t g = 0; g < states.size(); ++g)
            states[g].saved = closure.labels[agenda.goals[g].edge];
    }

    Agenda<L>& agenda;
    Closure<L>& closure;
    const Algebra<L>& algebra;
    const uint32_t style;
    std::vector<State> states;  // by goal
    std::pair<const Split<L>*, std::vector<Cut>>
        cuts[2]{};  // by label, for ordinary and atomic goals
    float increment = 1;
    uint64_t conflicts = 0, saved_at = 0;
    size_t deepest = 0;
};

}  // namespace qcalc
