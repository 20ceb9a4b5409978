// Labels by pair of variables, in one flat table with linear probing. Elimination spends its time
// waiting for memory, so a look-up must touch one cache line, and be open to prefetching.
#pragma once

#include <algorithm>
#include <bit>

#include "labels/constraints.hpp"
#include "support/vector.hpp"

namespace qcalc {

template <class L>
class EdgeMap {
  public:
    struct Slot {
        Variable u = no_variable;
        Variable v = 0;  // above u
        L label;

        bool used() const { return u != no_variable; }
    };

    explicit EdgeMap(size_t expected) : slots(std::bit_ceil(expected * 3 / 2 + 16)) {}

    size_t size() const { return count; }

    void prefetch(Variable u, Variable v) const {
        qcalc::prefetch(&slots[home(std::min(u, v), std::max(u, v))]);
    }

    // The slot of a pair u < v, or else the unused one that it would get.
    Slot& find(Variable u, Variable v) {
        size_t i = home(u, v);
        while (slots[i].used() && (slots[i].u != u || slots[i].v != v)) i = wrap(i + 1);
        return slots[i];
    }

    // Stores an entry in the slot that `find` gave for its pair. All slots may move.
    void store(Slot& slot, Slot entry) {
        count += !slot.used();
        slot = std::move(entry);
        if (4 * count > 3 * slots.size()) grow();  // probes get long beyond three quarters
    }

    // Erases an entry and moves later ones back, so that no probe meets a gap too early.
    void erase(Slot& slot) {
        size_t gap = &slot - slots.data();
        for (size_t i = wrap(gap + 1); slots[i].used(); i = wrap(i + 1)) {
            const size_t from_home = wrap(i - home(slots[i].u, slots[i].v));
            if (from_home < wrap(i - gap)) continue;
            slots[gap] = std::move(slots[i]);
            gap = i;
        }
        slots[gap].u = no_variable;
        --count;
    }

    // The entries, sorted by their variables.
    ConstraintList in_order(const Algebra<L>& algebra) const {
        Vector<SortKey> order(count);
        size_t filled = 0;
        for (size_t i = 0; i < slots.size(); ++i)
            if (slots[i].used()) order[filled++] = {key(slots[i].u, slots[i].v), i};
        sort_ascending(order);
        ConstraintList list(algebra.width);
        for (const auto& [key, i] : order)
            list.add(algebra, slots[i].u, slots[i].v, slots[i].label);
        return list;
    }

  private:
    static uint64_t key(Variable u, Variable v) { return (uint64_t(u) << 32) | v; }

    size_t wrap(size_t i) const { return i & (slots.size() - 1); }

    // A pair's first slot to probe: two rounds of Fibonacci hashing, whose low bits are poor.
    size_t home(Variable u, Variable v) const {
        constexpr uint64_t golden = 0x9E3779B97F4A7C15;
        const uint64_t mixed = key(u, v) * golden;
        return wrap(((mixed ^ (mixed >> 32)) * golden) >> 30);
    }

    void grow() {
        TableVector<Slot> old(2 * slots.size());
        slots.swap(old);
        for (Slot& slot : old)
            if (slot.used()) find(slot.u, slot.v) = std::move(slot);
    }

    TableVector<Slot> slots;  // a power of two
    size_t count = 0;
};

}  // namespace qcalc
