// The edges that await revision, most restricting label first (van Beek and Manchak 1996).
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <vector>

#include "constraints.hpp"

namespace qcalc {

class EdgeQueue {
  public:
    explicit EdgeQueue(size_t arcs) : ranks(arcs, absent) {}

    // An edge that is already queued moves forward; its old entry goes stale.
    void push(Arc edge, int rank) {
        if (ranks[edge] <= rank) return;
        ranks[edge] = rank;
        buckets[rank].edges.push_back(edge);
        occupied |= uint64_t(1) << rank;
    }

    bool pop(Arc& edge) {
        while (occupied) {
            int rank = std::countr_zero(occupied);
            Bucket& bucket = buckets[rank];
            edge = bucket.edges[bucket.head++];
            if (bucket.head == bucket.edges.size()) drop_first_bucket();
            if (ranks[edge] != rank) continue;
            ranks[edge] = absent;
            return true;
        }
        return false;
    }

    void clear() {
        while (occupied) {
            Bucket& bucket = buckets[std::countr_zero(occupied)];
            for (size_t i = bucket.head; i < bucket.edges.size(); ++i)
                ranks[bucket.edges[i]] = absent;
            drop_first_bucket();
        }
    }

  private:
    static constexpr uint8_t absent = 255;

    struct Bucket {
        std::vector<Arc> edges;
        size_t head = 0;
    };

    void drop_first_bucket() {
        Bucket& bucket = buckets[std::countr_zero(occupied)];
        bucket.edges.clear();
        bucket.head = 0;
        occupied &= occupied - 1;
    }

    TableVector<uint8_t> ranks;
    std::array<Bucket, 64> buckets;
    uint64_t occupied = 0;
};

}  // namespace qcalc
