// Clauses passed between learners that race on the same constraints and the same graph.
#pragma once

#include "learning/clause_database.hpp"
#include "support/mailbox.hpp"

namespace qcalc {

template <class L>
struct ClauseExchange final : ExchangeBase {
    struct SharedClause {
        ClauseInfo info;
        Vector<Literal<L>> clause;
    };

    explicit ClauseExchange(const Closure<L>& closure) : arcs(closure.labels.size()) {}

    const size_t arcs;
    Mailbox<SharedClause> clauses;
};

}  // namespace qcalc
