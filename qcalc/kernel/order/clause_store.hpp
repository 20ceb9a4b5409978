// Clauses end to end in one array, and their propagation by two watched literals.
#pragma once

#include <algorithm>
#include <optional>

#include "order/trail.hpp"

namespace qcalc::order {

// What a clause rests on, as a `Tracer` encodes it. Without a tracer it is empty.
using Basis = std::span<const uint32_t>;

class ClauseStore {
  public:
    // A clause's literals follow its header, and then its basis. The first two are watched.
    struct Clause {
        uint32_t size;
        uint32_t basis_size;
        uint32_t glue;       // the levels that it spanned when it was learnt; 0 if it was stated
        uint32_t last_used;  // in conflicts

        bool is_stated() const { return glue == 0; }
        Literal* begin() { return reinterpret_cast<Literal*>(this + 1); }
        Literal* end() { return begin() + size; }
        Literals literals() const { return {reinterpret_cast<const Literal*>(this + 1), size}; }
        Basis basis() const { return {literals().data() + size, basis_size}; }
    };

    Clause& operator[](ClauseRef ref) { return *reinterpret_cast<Clause*>(&words[ref]); }
    const Clause& operator[](ClauseRef ref) const {
        return *reinterpret_cast<const Clause*>(&words[ref]);
    }
    const Vector<ClauseRef>& all() const { return refs; }

    // The clause is not watched yet.
    ClauseRef add(Literals literals, Basis basis, uint32_t glue, uint32_t now);
    void watch(ClauseRef ref);
    void unwatch_all(size_t atoms);
    // Drops all other clauses. `kept` must be in rising order, and nothing may be watched.
    void keep(const Vector<ClauseRef>& kept);

    void prefetch_watches(Literal literal) const { prefetch(watches[literal].data()); }

    // Visits the clauses that watch a literal which has become false. Those left with one open
    // literal make it true, and add it to `units`.
    std::optional<Conflict> propagate(Literal falsified, Trail& trail, Vector<Literal>& units) {
        Vector<Watch>& list = watches[falsified];
        Watch* kept = list.begin();
        for (Watch *watch = kept, *const end = list.end(); watch != end; ++watch) {
            *kept++ = *watch;
            if (trail.is_true(watch->blocker)) continue;
            const ClauseRef ref = watch->clause;
            Clause& clause = (*this)[ref];
            Literal* const literals = clause.begin();
            const Literal other = literals[0] ^ literals[1] ^ falsified;
            kept[-1].blocker = other;
            if (trail.is_true(other)) continue;
            Literal* next = literals + 2;
            Literal* const last = clause.end();
            while (next != last && trail.is_false(*next)) ++next;
            if (next == last && trail.is_false(other)) {
                list.truncate(std::copy(watch + 1, end, kept) - list.begin());
                return Conflict{other, Reason::by_clause(ref)};
            }
            if (next == last) {
                trail.assign(other, Reason::by_clause(ref));
                units.push_back(other);
            } else if (trail.is_true(*next)) {
                kept[-1].blocker = *next;
            } else {
                literals[0] = other;
                literals[1] = std::exchange(*next, falsified);
                watches[literals[1]].push_back({other, ref});
                --kept;
            }
        }
        list.truncate(kept - list.begin());
        return {};
    }

  private:
    struct Watch {
        Literal blocker;  // while it is true, the clause needs no visit
        ClauseRef clause;
    };
    static constexpr size_t header_words = sizeof(Clause) / sizeof(uint32_t);

    Vector<uint32_t> words;
    Vector<ClauseRef> refs;
    Vector<Vector<Watch>> watches;  // by literal
};

}  // namespace qcalc::order
