// Clauses passed between solvers that race on the same statements.
#pragma once

#include "order/clause_store.hpp"
#include "support/mailbox.hpp"

namespace qcalc::order {

struct SharedClause {
    Vector<Literal> literals;
    Vector<uint32_t> basis;
    uint32_t glue = 0;
};

struct Exchange : Mailbox<SharedClause> {};

}  // namespace qcalc::order
