// What learners did, in enough detail for a refutation to be made of it. See `ProofTrimmer`.
#pragma once

#include <mutex>

#include "learning/clause_database.hpp"

namespace qcalc {

// An edge was narrowed: by way of a variable, or by the entry of the log that is a lemma.
struct Inference {
    static constexpr Cause first_lemma = decided + 1;

    Arc edge;
    Cause cause;

    bool is_by_lemma() const { return cause >= first_lemma; }
    uint32_t lemma() const { return cause - first_lemma; }
};

template <class L>
class ProofTrimmer;

// Learners that race on the same constraints and graph share one log. Each entry rests on earlier
// ones only. Inferences have no labels, since whoever replays them all knows at least as much as
// any one learner did.
template <class L>
class ProofLog final : public ProofLogBase {
  public:
    // A lemma is a clause, whose denial the inferences lead to an empty label. Without a clause,
    // they hold outright.
    struct Entry {
        Vector<Literal<L>> clause;
        Vector<Inference> inferences;
    };

    // The closure must hold the constraints, and nothing that follows from them.
    explicit ProofLog(const Closure<L>& closure) : graph(closure), given(closure.labels) {}

    // Returns the number of the entry.
    uint32_t add(Entry entry) {
        const std::lock_guard lock(mutex);
        if (entries.size() > ~Cause(0) - Inference::first_lemma) throw std::bad_alloc();
        entries.push_back(std::move(entry));
        return entries.size() - 1;
    }

    std::string refutation(Poll& poll) const override {
        return ProofTrimmer<L>(*this).refutation(poll);
    }

    const Closure<L>& graph;     // only for its arcs; its labels are not read
    const TableVector<L> given;  // by arc
    Vector<Entry> entries;       // to be read once all learners have stopped

  private:
    std::mutex mutex;
};

}  // namespace qcalc
