// Conflict-driven clause learning, with algebraic closure as the propagator.
#pragma once

#include "learning/brancher.hpp"
#include "learning/clause_exchange.hpp"
#include "learning/conflict_analysis.hpp"
#include "proving/proof_tracer.hpp"
#include "search/luby.hpp"

namespace qcalc {

// Clauses follow from the constraints alone, so they stay valid when constraints are added and
// whatever was assumed. All assumptions share decision level 1.
template <class L>
class Learner final : public LearnerBase {
  public:
    Learner(Agenda<L>& agenda, uint32_t style)
        : agenda(agenda), closure(agenda.closure), implications(closure), clauses(closure),
          analysis(closure, implications, clauses), brancher(agenda, style) {
        closure.trail.clear();  // what an earlier search decided now counts as given
        agenda.rescan();
    }

    void join(ExchangeBase& any) override {
        auto& shared = downcast<ClauseExchange<L>>(any);
        require(shared.arcs == closure.labels.size(), "the exchange is for another graph");
        exchange = &shared;
    }

    void log_to(ProofLogBase& log) override {
        tracer.emplace(downcast<ProofLog<L>>(log), closure, clauses);
        analysis.resolved.emplace();
        closure.recording = true;
    }

    void reset() override {
        backjump(0);
        if (!assumptions.empty()) agenda.truncate(permanent_goals);
        assumptions.clear();
        brancher.resize();
    }

    void assume(const SplitBase& split, const Constraints& constraints) override {
        reset();
        auto add_assumption = [&](Variable u, Variable v, const L& label) {
            if (!closure.is_edge(u, v)) return assumptions.push_back({no_arc, no_arc, label});
            assumptions.push_back({closure.checked_arc(u, v), closure.arc(v, u), label});
        };
        constraints.each(closure.algebra, closure.variables, add_assumption);
        permanent_goals = agenda.goals.size();
        agenda.settle(split, constraints, 0);
    }

    Outcome run(Poll& poll, uint64_t node_limit) override {
        core.clear();
        if (counts.nodes == 0) counts.nodes = 1;  // the root
        if (implications.level() == 0 && !closure.close(poll)) return refute();
        closure.recording = true;
        brancher.resize();
        // At the top of the loop, no label is empty and every level below the current one is
        // propagated. Each change on the trail follows from the decisions before it.
        while (!closure.refuted) {
            if (!propagate(poll)) {
                // A label is empty, and the change that emptied it is the last on the trail.
                if (implications.level() <= assumption_levels()) return refute();
                learn();
                continue;
            }
            // The labels are closed, and no clause has a last open literal that is not enforced.
            if (clauses.size() >= reduce_at) {
                reduce();
            } else if (implications.level() < assumption_levels()) {
                if (!apply_assumptions()) return refute();
            } else if (counts.conflicts >= restart_at) {
                restart();
            } else {
                const auto [g, part] = brancher.decide(poll);
                if (g == no_goal) return Outcome::solved;
                if (counts.nodes >= node_limit) return Outcome::paused;
                decide(agenda.goals[g], part);
            }
        }
        log_root();
        return Outcome::refuted;
    }

  private:
    // Restarts come after this many conflicts, times Luby's sequence. A conflict costs whole rows,
    // so this is less than in SAT.
    static constexpr uint64_t restart_unit = 30;
    // The limit on the number of clauses grows slowly, so that the search stays complete.
    static constexpr size_t first_reduction = 2000;
    static constexpr size_t reduction_step = 500;

    struct Assumption {
        Arc arc;  // `no_arc` for a loop that is no edge
        Arc back;
        L label;
        Position position = no_position;  // of the change that it made
    };

    // The number of decision levels that assumptions take.
    uint32_t assumption_levels() const { return assumptions.empty() ? 0 : 1; }

    // Runs closure and clauses in turn, until neither changes a label. Returns false on a conflict.
    bool propagate(Poll& poll) {
        while (true) {
            const bool closed = closure.propagate(poll);
            implications.update();
            if (!closed) return false;
            if (propagated == closure.trail.size()) return true;
            if (!propagate_clauses()) {
                implications.update();
                return false;
            }
        }
    }

    // Propagates the changes so far through the clauses, whose own changes wait for closure.
    bool propagate_clauses() {
        const size_t end = closure.trail.size();
        for (; propagated < end; ++propagated) {
            const Arc edge = closure.trail[propagated].edge;
            if (!clauses.is_watched(edge) || !implications.is_latest(propagated)) continue;
            if (!clauses.propagate(edge)) return false;
        }
        return true;
    }

    void decide(const typename Agenda<L>::Goal& goal, const L& part) {
        QCALC_ASSERT(part.meets(closure.labels[goal.edge]));
        QCALC_ASSERT(!closure.labels[goal.edge].within(part));
        ++counts.nodes;
        implications.open_level();
        closure.restrict(goal.edge, goal.back, part, decided);
    }

    // Goes back to the level at which the new clause has one open literal, and enforces that.
    void learn() {
        ++counts.conflicts;
        analysis.learn([&](Arc edge) { brancher.bump(edge); });
        QCALC_ASSERT(analysis.backjump_level < implications.level());
        brancher.end_conflict();
        counts.learnt_literals += analysis.clause.size();
        log_root();
        const uint32_t lemma =
            tracer ? tracer->trace_lemma(analysis.clause, *analysis.resolved) : 0;
        const ClauseInfo info{analysis.glue, lemma};
        backjump(analysis.backjump_level);
        clauses.learn(analysis.clause, info);
        if (exchange) exchange->clauses.send(this, {info, analysis.clause});
        if (observer) observer(as_constraints(analysis.clause));
    }

    void log_root() {
        if (!tracer) return;
        tracer->trace_root(implications.level() ? implications.start_of(1) : closure.mark());
    }

    ConstraintList as_constraints(const Vector<Literal<L>>& clause) const {
        ConstraintList list(closure.algebra.width);
        for (const Literal<L>& literal : clause) {
            const auto [u, v] = closure.ends(literal.edge);
            list.add(closure.algebra, u, v, literal.bases);
        }
        return list;
    }

    // Clauses can go only at level 0, where none is the reason for a change. So this takes two
    // rounds of the main loop.
    void reduce() {
        if (implications.level() > 0) {
            backjump(0);
            return;
        }
        log_root();
        const size_t before = clauses.size();
        clauses.reduce();
        counts.dropped_clauses += before - clauses.size();
        reduce_at += reduction_step;
    }

    void restart() {
        backjump(assumption_levels());
        brancher.end_restart();
        if (exchange && implications.level() == 0) {
            for (auto& shared : exchange->clauses.receive(this, received))
                clauses.add_at_root(std::move(shared.clause), shared.info);
        }
        ++counts.restarts;
        restart_at = counts.conflicts + restart_unit * luby(counts.restarts + 1);
    }

    void backjump(uint32_t level) {
        if (implications.level() <= level) return;
        propagated = implications.start_of(level + 1);
        implications.forget(level);
        agenda.undo(propagated);
    }

    // Returns false on a conflict.
    bool apply_assumptions() {
        implications.open_level();
        for (Assumption& assumption : assumptions) assumption.position = no_position;
        for (size_t i = 0; i < assumptions.size(); ++i) {
            auto& [arc, back, label, position] = assumptions[i];
            if (arc == no_arc) {
                if (closure.algebra.identity.within(label)) continue;
                core.push_back(i);
                return false;
            }
            if (closure.labels[arc].within(label)) continue;
            position = closure.trail.size();
            if (!closure.restrict(arc, back, label, decided)) {
                implications.update();
                return false;
            }
        }
        return true;
    }

    // Ends the search after a conflict that rests on no decision, and fills `core`.
    Outcome refute() {
        if (implications.level() == 0) {
            closure.refuted = true;
            log_root();
        } else if (core.empty()) {
            const Vector<Position> needed = analysis.decisions();
            for (size_t i = 0; i < assumptions.size(); ++i)
                if (std::binary_search(needed.begin(), needed.end(), assumptions[i].position,
                                       std::greater()))
                    core.push_back(i);
        }
        backjump(0);
        return Outcome::refuted;
    }

    Agenda<L>& agenda;
    Closure<L>& closure;
    ImplicationGraph<L> implications;
    ClauseDatabase<L> clauses;
    ConflictAnalysis<L> analysis;
    Brancher<L> brancher;
    std::optional<ProofTracer<L>> tracer;
    Vector<Assumption> assumptions;
    ClauseExchange<L>* exchange = nullptr;
    size_t received = 0;         // the cursor in the exchange
    size_t permanent_goals = 0;  // the goals that no assumption added
    size_t propagated = 0;       // trail entries that the clauses have seen
    size_t reduce_at = first_reduction;
    uint64_t restart_at = restart_unit;
};

}  // namespace qcalc
