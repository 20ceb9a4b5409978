// Clauses passed between learners that race on the same constraints and the same graph.
#pragma once

#include <mutex>

#include "learning/clauses.hpp"

namespace qcalc {

template <class L>
class Exchange final : public ExchangeBase {
  public:
    explicit Exchange(const Closure<L>& closure) : arcs(closure.labels.size()) {}

    const size_t arcs;

    struct Offer {
        const void* sender;
        Pedigree pedigree;
        Vector<Literal<L>> clause;
    };

    void send(Offer offer) {
        const std::lock_guard lock(mutex);
        if (offers.size() < backlog) offers.push_back({});
        offers[sent++ % backlog] = std::move(offer);
    }

    // The offers of others since `cursor`, which moves on.
    Vector<Offer> receive(const void* receiver, size_t& cursor) {
        const std::lock_guard lock(mutex);
        Vector<Offer> found;
        for (cursor = std::max(cursor, sent - offers.size()); cursor < sent; ++cursor) {
            const Offer& offer = offers[cursor % backlog];
            if (offer.sender != receiver) found.push_back(offer);
        }
        return found;
    }

  private:
    // Bounds the memory. A learner that falls so far behind would soon drop the older ones anyway.
    static constexpr size_t backlog = 10000;

    std::mutex mutex;
    Vector<Offer> offers;  // a ring buffer
    size_t sent = 0;
};

}  // namespace qcalc
