// Clauses passed between learners that race on the same constraints and the same graph.
#pragma once

#include <mutex>

#include "learning/clause_database.hpp"

namespace qcalc {

template <class L>
class ClauseExchange final : public ExchangeBase {
  public:
    explicit ClauseExchange(const Closure<L>& closure) : arcs(closure.labels.size()) {}

    const size_t arcs;

    struct SharedClause {
        const void* sender;
        ClauseInfo info;
        Vector<Literal<L>> clause;
    };

    void send(SharedClause shared) {
        const std::lock_guard lock(mutex);
        if (clauses.size() < capacity) clauses.push_back({});
        clauses[sent++ % capacity] = std::move(shared);
    }

    // Returns the clauses that others have sent since `cursor`, and advances it.
    Vector<SharedClause> receive(const void* receiver, size_t& cursor) {
        const std::lock_guard lock(mutex);
        Vector<SharedClause> found;
        for (cursor = std::max(cursor, sent - clauses.size()); cursor < sent; ++cursor) {
            const SharedClause& shared = clauses[cursor % capacity];
            if (shared.sender != receiver) found.push_back(shared);
        }
        return found;
    }

  private:
    // The capacity bounds the memory. A learner that falls so far behind would soon drop the older
    // clauses anyway.
    static constexpr size_t capacity = 10000;

    std::mutex mutex;
    Vector<SharedClause> clauses;  // a ring buffer
    size_t sent = 0;
};

}  // namespace qcalc
