// The decisions of the learning search.
#pragma once

#include "learning/domain_splits.hpp"

namespace qcalc {

// Each goal has an activity, which conflicts raise and time decays, and a split of its label in
// two. The goals that rank best by these are compared by how far each half would tighten the two
// rows of the matrix; and in a long search the best of those again, by a few steps of closure. The
// split and each look ahead take about a third off the conflicts on hard random networks.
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
        : agenda(agenda), closure(agenda.closure), algebra(closure.algebra), style(style),
          domain_splits(algebra) {}

    // Gives each goal a state. Call when goals were added or dropped.
    void resize() {
        states.truncate(std::min(states.size(), agenda.goals.size()));
        while (states.size() < agenda.goals.size()) {
            const float activity = increment * (1 + noise(states.size()));
            states.push_back({.activity = activity, .conflict = 0, .saved = algebra.universal});
        }
    }

    // Counts an edge as involved in the current conflict.
    void bump(Arc edge) {
        const uint64_t current = conflicts + 1;
        agenda.each_goal(edge, [&](uint32_t g) {
            if (states[g].conflict == current) return;
            states[g].conflict = current;
            states[g].activity += increment;
            agenda.touch(g);
        });
    }

    // Raising the increment decays all activities at once.
    void end_conflict() {
        ++conflicts;
        increment /= decay;
        if (increment < max_increment) return;
        for (State& state : states) state.activity = std::max(state.activity * rescale, rescale);
        increment *= rescale;
        agenda.touch_all();
    }

    // The record of depth fades, so that newer descents get their turn.
    void end_restart() { deepest -= deepest / 8; }

    // Chooses the next decision. Its goal is `no_goal` when all goals are met.
    Decision decide(Poll& poll) {
        const uint32_t first = agenda.next([&](uint32_t g) { return score(g); }, poll);
        if (first == no_goal) return {no_goal, algebra.none};
        remember_if_deepest();
        Decision best = looks_ahead(first) ? look_ahead(poll) : Decision{first, first_part(first)};
        const L& label = label_of(best.goal);
        const L saved = states[best.goal].saved & label;
        if (!saved.empty() && !saved.meets(best.part)) best.part = label - best.part;
        return best;
    }

  private:
    // Decay is slower than in SAT: a network has few goals, and each conflict involves many.
    static constexpr float decay = 0.998f;
    // A score is an activity times factors near 1, and has to stay within a float.
    static constexpr float max_increment = 1e18f;
    static constexpr float rescale = 1e-18f;
    // Each candidate costs four revisions of a row, and each finalist 120.
    static constexpr size_t candidates = 20;
    static constexpr size_t finalists = 6;
    static constexpr int probed_revisions = 30;
    // Looking ahead starts after these numbers of conflicts, so easy networks do without. A
    // conflict with wide labels costs some ten times as much.
    static constexpr uint64_t look_ahead_after = L::narrow ? 30 : 3;
    static constexpr uint64_t probe_after = 100;

    struct State {
        float activity;
        uint64_t conflict;  // the last that it was involved in, from 1
        L saved;
    };

    struct Candidate {
        Decision decision;
        float score;
        float value = 0;
    };

    const L& label_of(uint32_t g) const { return closure.labels[agenda.goals[g].edge]; }

    // A goal's random share of initial activity, from 0 to 1, by multiplicative hashing.
    float noise(uint32_t g) const {
        if (style < 2) return 0;
        const uint32_t mixed = (g * 2654435761u ^ style * 40503u) * 2246822519u;
        return float(mixed >> 24) / 256;
    }

    float score(uint32_t g) {
        if constexpr (L::narrow)
            return states[g].activity * domain_splits.best(agenda.goals[g], label_of(g)).value;
        return states[g].activity * (1.f / algebra.weight(label_of(g)));
    }

    L first_part(uint32_t g) {
        if constexpr (L::narrow) return domain_splits.best(agenda.goals[g], label_of(g)).part;
        return agenda.goals[g].split->first_part(label_of(g));
    }

    // Wide labels that must become base relations have no halves worth comparing.
    bool looks_ahead(uint32_t first) const {
        return conflicts >= look_ahead_after && (L::narrow || !agenda.goals[first].is_atomic());
    }

    Decision look_ahead(Poll& poll) {
        shortlist.clear();
        agenda.ranking.each_best(candidates, [&](uint32_t g, float score) {
            const L part =
                L::narrow ? first_part(g) : domain_splits.most_even(agenda.goals[g], label_of(g));
            shortlist.push_back({{g, part}, score});
        });
        for (Candidate& candidate : shortlist) {
            poll.spend(closure.variables * L::work);
            auto impact = [&](Arc edge, const L& half) { return closure.impact(edge, half); };
            candidate.value = candidate.score * compare_halves(candidate.decision, impact);
        }
        if (L::narrow && conflicts >= probe_after) probe_finalists();
        return best_from(0).decision;
    }

    Candidate& best_from(size_t start) {
        auto by_value = [](const Candidate& a, const Candidate& b) { return a.value < b.value; };
        return *std::max_element(shortlist.begin() + start, shortlist.end(), by_value);
    }

    void probe_finalists() {
        auto probe = [&](Arc edge, const L& half) {
            return closure.probe(edge, half, probed_revisions);
        };
        const size_t count = std::min(finalists, shortlist.size());
        for (size_t i = 0; i < count; ++i) {
            Candidate& finalist = shortlist[i];
            std::swap(finalist, best_from(i));
            // Deeper impacts spread more widely, so the score counts twice to keep its influence.
            const float score = finalist.score / shortlist[0].score;
            finalist.value = score * score * compare_halves(finalist.decision, probe);
        }
        shortlist.truncate(count);
    }

    // Returns the mean impact of the two halves, and puts the one with the lesser first.
    template <class Impact>
    float compare_halves(Decision& decision, Impact impact) {
        const Arc edge = agenda.goals[decision.goal].edge;
        const L rest = label_of(decision.goal) - decision.part;
        const float impact_in = 1 + impact(edge, decision.part);
        const float impact_out = 1 + impact(edge, rest);
        if (impact_in > impact_out) decision.part = rest;
        return std::sqrt(impact_in * impact_out);
    }

    void remember_if_deepest() {
        if (style % 2 == 0 || conflicts == saved_at || closure.trail.size() <= deepest) return;
        deepest = closure.trail.size();
        saved_at = conflicts;
        for (size_t g = 0; g < states.size(); ++g) states[g].saved = label_of(g);
    }

    Agenda<L>& agenda;
    Closure<L>& closure;
    const Algebra<L>& algebra;
    const uint32_t style;
    DomainSplits<L> domain_splits;
    Vector<State> states;  // by goal
    Vector<Candidate> shortlist;
    float increment = 1;
    uint64_t conflicts = 0;
    size_t deepest = 0;     // the length of the trail when labels were last saved
    uint64_t saved_at = 0;  // the conflicts when labels were last saved
};

}  // namespace qcalc
