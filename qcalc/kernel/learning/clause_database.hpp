// Learnt clauses, each watched on two literals.
#pragma once

#include "closure/closure.hpp"

namespace qcalc {

// "The edge's base relation is one of these." False once its label has none of them left.
template <class L>
struct Literal {
    Arc edge;
    L bases;
};

// The clause's literal on an edge, or null.
template <class Clause>
auto find_literal(Clause& clause, Arc edge) -> decltype(clause.data()) {
    for (auto& literal : clause)
        if (literal.edge == edge) return &literal;
    return nullptr;
}

// What is known of a clause beside its literals.
struct ClauseInfo {
    uint32_t glue;   // the number of decision levels in it, when it was learnt
    uint32_t lemma;  // its entry in the proof log, if there is one
};

// A clause has one literal for each of some edges, and watches its first two. Once all changes have
// been propagated, a watched literal is false only if the clause has a true one.
template <class L>
class ClauseDatabase {
  public:
    explicit ClauseDatabase(Closure<L>& closure)
        : closure(closure), lists(1), list_of(closure.labels.size(), unwatched) {}

    size_t size() const { return clauses.size(); }

    static bool is_clause(Cause cause) { return cause >= first_cause; }
    std::span<const Literal<L>> literals_of(Cause cause) const {
        const Clause& clause = clauses[cause - first_cause];
        return {&literals[clause.start], clause.size};
    }
    uint32_t lemma_of(Cause cause) const { return clauses[cause - first_cause].info.lemma; }

    // Adds a clause and enforces its first literal. All others are false, and the second became so
    // last.
    void learn(const Vector<Literal<L>>& clause, ClauseInfo info) {
        QCALC_ASSERT(!is_false(clause[0]) && all_false(std::span(clause).subspan(1)));
        enforce(store(clause, info));
    }

    // Adds any clause, at level 0. A clause that is already false makes a label empty.
    void add_at_root(Vector<Literal<L>> clause, ClauseInfo info) {
        auto is_open = [&](const Literal<L>& literal) { return !is_false(literal); };
        for (const Literal<L>& literal : clause)
            if (is_true(literal)) return;
        const size_t open = std::partition(clause.begin(), clause.end(), is_open) - clause.begin();
        clause.truncate(std::max<size_t>(open, 1));
        const uint32_t stored = store(clause, info);
        if (clause.size() == 1 && !enforce(stored)) closure.refuted = true;
    }

    bool is_watched(Arc edge) const { return list_of[edge] != unwatched; }

    // Visits the clauses that watch an edge whose label has changed. Returns false on a conflict.
    bool propagate(Arc edge) {
        const uint32_t list = list_of[edge];  // a number, since new watches may move the lists
        const size_t count = lists[list].size();
        const L label = closure.labels[edge];
        size_t kept = 0;
        bool possible = true;
        for (size_t i = 0; i < count; ++i) {
            Watch watch = lists[list][i];
            if (possible && !label.meets(watch.bases) && !is_true(watch.other)) {
                const std::span<Literal<L>> clause = literals_in(watch.clause);
                if (clause[0].edge == edge) std::swap(clause[0], clause[1]);
                // The false literal is now the second.
                watch.other = clause[0];
                if (!is_true(clause[0])) {
                    if (watch_another(watch.clause, clause)) continue;
                    possible = enforce(watch.clause);
                }
            }
            lists[list][kept] = std::move(watch);
            ++kept;
        }
        lists[list].truncate(kept);
        return possible;
    }

    // Keeps the half of the clauses with the least glue (Audemard and Simon 2009). Call only at
    // level 0, when closed.
    void reduce() {
        const auto old = std::move(clauses);
        const auto old_literals = std::move(literals);
        for (auto& list : lists) list.clear();
        Vector<SortKey> order(old.size());
        for (size_t i = 0; i < old.size(); ++i)
            order[i] = {uint64_t(old[i].info.glue) << 32 | old[i].size, i};
        sort_ascending(order);
        for (const auto& [key, i] : std::span(order).first(old.size() / 2)) {
            const Clause& clause = old[i];
            Vector<Literal<L>> kept;
            kept.append(&old_literals[clause.start], clause.size);
            add_at_root(std::move(kept), clause.info);
        }
    }

  private:
    static constexpr Cause first_cause = decided + 1;
    static constexpr uint32_t unwatched = 0;  // a list that stays empty

    struct Clause {
        size_t start;  // in `literals`
        uint32_t size;
        ClauseInfo info;
    };

    struct Watch {
        uint32_t clause;
        L bases;
        Literal<L> other;  // if it is true, the clause need not be fetched
    };

    bool is_true(const Literal<L>& literal) const {
        return closure.labels[literal.edge].within(literal.bases);
    }
    bool is_false(const Literal<L>& literal) const {
        return !closure.labels[literal.edge].meets(literal.bases);
    }
    bool all_false(std::span<const Literal<L>> some) const {
        return std::ranges::all_of(some, [&](const auto& literal) { return is_false(literal); });
    }

    std::span<Literal<L>> literals_in(uint32_t clause) {
        return {&literals[clauses[clause].start], clauses[clause].size};
    }

    // Returns the number of the clause.
    uint32_t store(const Vector<Literal<L>>& clause, ClauseInfo info) {
        const uint32_t number = clauses.size();
        clauses.push_back({literals.size(), uint32_t(clause.size()), info});
        literals.append(clause.data(), clause.size());
        if (clause.size() >= 2) {
            add_watch(number, clause[0], clause[1]);
            add_watch(number, clause[1], clause[0]);
        }
        return number;
    }

    // Puts a literal that is not false in the second place. Returns false if there is none.
    bool watch_another(uint32_t number, std::span<Literal<L>> clause) {
        for (Literal<L>& literal : clause.subspan(2)) {
            if (is_false(literal)) continue;
            std::swap(clause[1], literal);
            add_watch(number, clause[1], clause[0]);
            return true;
        }
        return false;
    }

    void add_watch(uint32_t clause, const Literal<L>& literal, const Literal<L>& other) {
        uint32_t& list = list_of[literal.edge];
        if (list == unwatched) {
            list = lists.size();
            lists.push_back({});
        }
        lists[list].push_back({clause, literal.bases, other});
    }

    // Makes the first literal true, as the only one left. Returns false if it cannot be.
    bool enforce(uint32_t clause) {
        QCALC_ASSERT(all_false(literals_in(clause).subspan(1)));
        const auto& [edge, bases] = literals[clauses[clause].start];
        const auto [u, v] = closure.ends(edge);
        return closure.restrict(edge, closure.arc(v, u), bases, first_cause + clause);
    }

    Closure<L>& closure;
    Vector<Clause> clauses;
    TableVector<Literal<L>> literals;
    Vector<Vector<Watch>> lists;
    TableVector<uint32_t> list_of;  // by edge
};

}  // namespace qcalc
