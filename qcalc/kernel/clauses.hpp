// Learnt clauses, each watched on two literals.
#pragma once

#include "closure.hpp"

namespace qcalc {

// "The edge's base relation is one of these." False once its label has none of them left.
template <class L>
struct Literal {
    Arc edge;
    L bases;
};

template <class L>
class Clauses {
  public:
    explicit Clauses(Closure<L>& closure)
        : closure(closure), lists(1), list_of(closure.labels.size()) {}

    size_t size() const { return clauses.size(); }

    static bool is_clause(Cause cause) { return cause > decided; }
    std::span<const Literal<L>> literals_of(Cause cause) const {
        const Clause& clause = clauses[cause - decided - 1];
        return {&literals[clause.start], clause.size};
    }

    // Adds a clause with one literal for each edge, and enforces its first. All others are false,
    // and the second became so last. `glue` is the number of decision levels in it.
    void learn(std::span<const Literal<L>> clause, uint32_t glue) {
        store(clause, glue);
        enforce(clauses.size() - 1);
    }

    // Visits the clauses that watch an edge whose label has changed. False on a conflict.
    bool propagate(Arc edge) {
        const uint32_t list = list_of[edge];
        const L label = closure.labels[edge];
        size_t kept = 0;
        bool possible = true;
        for (size_t i = 0, count = lists[list].size(); i < count; ++i) {
            Watch watch = lists[list][i];
            if (possible && !label.meets(watch.bases) && !is_true(watch.other)) {
                auto clause =
                    std::span(&literals[clauses[watch.clause].start], clauses[watch.clause].size);
                if (clause[0].edge == edge) std::swap(clause[0], clause[1]);
                watch.other = clause[0];
                if (!is_true(clause[0])) {
                    auto open =
                        std::find_if(clause.begin() + 2, clause.end(),
                                     [&](const auto& literal) { return !is_false(literal); });
                    if (open != clause.end()) {
                        std::swap(clause[1], *open);
                        this->watch(watch.clause, clause[1], clause[0]);
                        continue;
                    }
                    possible = enforce(watch.clause);
                }
            }
            lists[list][kept++] = std::move(watch);
        }
        lists[list].resize(kept);
        return possible;
    }
    bool is_watched(Arc edge) const { return list_of[edge]; }

    // Keeps the half with the least glue (Audemard and Simon 2009). Only at level 0, when closed.
    void reduce() {
        auto old = std::exchange(clauses, {});
        const auto old_literals = std::exchange(literals, {});
        for (auto& list : lists) list.clear();
        std::ranges::stable_sort(old, {},
                                 [](const Clause& c) { return std::pair(c.glue, c.size); });
        for (const Clause& clause : std::span(old).first(old.size() / 2)) {
            auto first = old_literals.begin() + clause.start;
            adopt({first, first + clause.size}, clause.glue);
        }
    }

    // Adds any clause, at level 0. One that is false by now makes a label empty.
    void adopt(std::vector<Literal<L>> clause, uint32_t glue) {
        if (std::ranges::any_of(clause, [&](const auto& literal) { return is_true(literal); }))
            return;
        auto open =
            std::ranges::partition(clause, [&](const auto& literal) { return !is_false(literal); });
        clause.erase(std::max(open.begin(), clause.begin() + 1), clause.end());
        store(clause, glue);
        if (clause.size() == 1) closure.refuted |= !enforce(clauses.size() - 1);
    }

  private:
    struct Clause {
        size_t start;
        uint32_t size, glue;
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

    void store(std::span<const Literal<L>> clause, uint32_t glue) {
        clauses.push_back({literals.size(), uint32_t(clause.size()), glue});
        literals.insert(literals.end(), clause.begin(), clause.end());
        if (clause.size() < 2) return;
        watch(clauses.size() - 1, clause[0], clause[1]);
        watch(clauses.size() - 1, clause[1], clause[0]);
    }

    void watch(uint32_t clause, const Literal<L>& literal, const Literal<L>& other) {
        uint32_t& list = list_of[literal.edge];
        if (!list) list = lists.size(), lists.emplace_back();
        lists[list].push_back({clause, literal.bases, other});
    }

    bool enforce(uint32_t clause) {
        const auto& [edge, bases] = literals[clauses[clause].start];
        auto [u, v] = closure.ends(edge);
        return closure.restrict(edge, closure.arc(v, u), bases, decided + 1 + clause);
    }

    Closure<L>& closure;
    std::vector<Clause> clauses;
    TableVector<Literal<L>> literals;
    std::vector<std::vector<Watch>> lists;
    TableVector<uint32_t> list_of;  // by edge; 0 if it was never watched
};

}  // namespace qcalc
