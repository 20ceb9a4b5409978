// Variables by degree, lowest first.
#pragma once

#include "labels/constraints.hpp"

namespace qcalc {

// An entry goes stale when its variable's degree changes, and callers skip it.
class DegreeQueue {
  public:
    struct Entry {
        Variable variable;
        size_t degree;
    };

    bool empty() const { return count == 0; }

    void push(Variable u, size_t degree) {
        if (degree >= buckets.size()) buckets.resize(degree + 1);
        buckets[degree].push_back(u);
        if (degree < lowest) lowest = degree;
        ++count;
    }

    Entry pop() {
        QCALC_ASSERT(!empty());
        while (buckets[lowest].empty()) ++lowest;
        const Variable u = buckets[lowest].back();
        buckets[lowest].pop_back();
        --count;
        return {u, lowest};
    }

    // A variable that is likely to come `ahead` pops from now, or `no_variable`. Call after a pop.
    Variable peek(size_t ahead) const {
        const Vector<Variable>& bucket = buckets[lowest];
        return bucket.size() < ahead ? no_variable : bucket[bucket.size() - ahead];
    }

  private:
    Vector<Vector<Variable>> buckets;
    size_t lowest = 0;  // no bucket below it has entries
    size_t count = 0;
};

}  // namespace qcalc
