// A first-in, first-out queue of small numbers, each of which is in it at most once.
#pragma once

#include <cstddef>
#include <cstdint>

#include "support/vector.hpp"

namespace qcalc {

class UniqueQueue {
  public:
    // All items must be below `limit`.
    explicit UniqueQueue(size_t limit) : ring(limit + 1), is_queued(limit) {}

    bool empty() const { return head == tail; }
    uint32_t front() const { return ring[head]; }

    void push(uint32_t item) {
        if (is_queued[item]) return;
        is_queued[item] = true;
        ring[tail] = item;
        if (++tail == ring.size()) tail = 0;
    }

    uint32_t pop() {
        const uint32_t item = ring[head];
        is_queued[item] = false;
        if (++head == ring.size()) head = 0;
        return item;
    }

  private:
    Vector<uint32_t> ring;
    Vector<uint8_t> is_queued;  // by item
    size_t head = 0;
    size_t tail = 0;
};

}  // namespace qcalc
