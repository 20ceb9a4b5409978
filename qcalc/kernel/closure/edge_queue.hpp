// The edges that await revision, most restricting label first (van Beek and Manchak 1996).
#pragma once

#include <array>

#include "labels/constraints.hpp"
#include "support/bits.hpp"
#include "support/vector.hpp"

namespace qcalc {

class EdgeQueue {
  public:
    explicit EdgeQueue(size_t arcs) : ranks(arcs, absent) {}

    // An edge that is already queued moves forward; its old entry goes stale.
    void push(Arc edge, int rank) {
        QCALC_ASSERT(size_t(rank) < buckets.size());
        if (ranks[edge] <= rank) return;
        ranks[edge] = rank;
        buckets[rank].edges.push_back(edge);
        occupied |= bit(rank);
    }

    // Returns `no_arc` if the queue is empty.
    Arc pop() {
        while (occupied) {
            const int rank = std::countr_zero(occupied);
            Bucket& bucket = buckets[rank];
            const Arc edge = bucket.edges[bucket.head];
            ++bucket.head;
            if (bucket.head == bucket.edges.size()) drop_bucket(rank);
            if (ranks[edge] != rank) continue;  // stale
            ranks[edge] = absent;
            return edge;
        }
        return no_arc;
    }

    void clear() {
        for (int rank : BitsOf(occupied)) {
            const Bucket& bucket = buckets[rank];
            for (size_t i = bucket.head; i < bucket.edges.size(); ++i)
                ranks[bucket.edges[i]] = absent;
            drop_bucket(rank);
        }
    }

  private:
    static constexpr uint8_t absent = 255;

    struct Bucket {
        Vector<Arc> edges;
        size_t head = 0;  // the edges before it have been served
    };

    void drop_bucket(int rank) {
        buckets[rank].edges.clear();
        buckets[rank].head = 0;
        occupied &= ~bit(rank);
    }

    TableVector<uint8_t> ranks;  // by edge
    std::array<Bucket, 64> buckets;
    uint64_t occupied = 0;  // a bit for each bucket that has entries
};

}  // namespace qcalc
