// Records the inferences of one learner in a proof log.
#pragma once

#include "proving/proof_log.hpp"

namespace qcalc {

template <class L>
class ProofTracer {
  public:
    ProofTracer(ProofLog<L>& log, const Closure<L>& closure, const ClauseDatabase<L>& clauses)
        : log(log), closure(closure), clauses(clauses) {
        require(log.given.size() == closure.labels.size(), "the log is for another graph");
    }

    // Logs the changes before `end` on the trail, which rest on no decision. Call this before
    // logging anything that rests on them, and before the clauses get other numbers.
    void trace_root(size_t end) {
        if (traced == end) return;
        Vector<Inference> inferences(end - traced);
        for (Inference& inference : inferences) inference = inference_at(traced++);
        log.add({{}, std::move(inferences)});
    }

    // `positions` has the changes that lead from the clause's denial to a conflict, in any order.
    // Returns the number of the entry.
    uint32_t trace_lemma(const Vector<Literal<L>>& clause, Vector<uint32_t>& positions) {
        sort_ascending(positions);
        positions.truncate(std::unique(positions.begin(), positions.end()) - positions.begin());
        Vector<Inference> inferences(positions.size());
        for (size_t i = 0; i < positions.size(); ++i) inferences[i] = inference_at(positions[i]);
        return log.add({clause, std::move(inferences)});
    }

  private:
    Inference inference_at(size_t position) const {
        const auto& change = closure.trail[position];
        require(change.cause != decided, "a proof has no room for assumptions");
        if (!clauses.is_clause(change.cause)) return {change.edge, change.cause};
        return {change.edge, Inference::first_lemma + clauses.lemma_of(change.cause)};
    }

    ProofLog<L>& log;
    const Closure<L>& closure;
    const ClauseDatabase<L>& clauses;
    size_t traced = 0;  // changes at the start of the trail
};

}  // namespace qcalc
