// What a search has yet to achieve, and which edge it should branch on next.
#pragma once

#include "closure/closure.hpp"
#include "search/tournament_tree.hpp"

namespace qcalc {

constexpr uint32_t no_goal = TournamentTree::no_item;

// Goals are scored lazily: the ranking is right for each goal that is not stale, and whose edge has
// not changed since the first `seen` entries of the trail.
template <class L>
class Agenda final : public AgendaBase {
  public:
    // What a goal wants of its edge's label: that it settles `stated`; that it is a base relation;
    // or that it is a member of the split set, or else lies within a member chosen as `stated`.
    enum class Want : uint8_t { settled, atomic, member };

    struct Goal {
        Arc edge;
        Arc back;
        uint32_t next;  // on the same edge
        uint8_t tier;   // lower tiers come first
        Want want;
        bool stale;
        L stated;
        const Split<L>* split;

        bool is_atomic() const { return want == Want::atomic; }
        bool wants_member() const { return want == Want::member; }
    };

    explicit Agenda(Closure<L>& closure)
        : closure(closure), first_goal(closure.labels.size(), no_goal) {}

    Closure<L>& closure;
    Vector<Goal> goals;
    TournamentTree ranking;  // of the unmet goals; up to date after `next`

    void settle(const SplitBase& any, const Constraints& constraints, int tier) override {
        const Split<L>& split = closure.checked_split(any);
        closure.locate(constraints, [&](Arc arc, Arc back, const L& label) {
            const L forward = arc < back ? label : closure.algebra.converse(label);
            add(std::min(arc, back), std::max(arc, back), split, tier, Want::settled, forward);
        });
    }

    void atomise(const SplitBase& any, int tier, Poll& poll) override {
        add_to_all_edges(any, tier, Want::atomic, closure.algebra.universal, poll);
    }

    void split_all(const SplitBase& any, int tier, Poll& poll) override {
        add_to_all_edges(any, tier, Want::member, closure.algebra.none, poll);
    }

    // Drops the goals added last.
    void truncate(size_t count) {
        while (goals.size() > count) {
            first_goal[goals.back().edge] = goals.back().next;
            goals.pop_back();
        }
        stale.erase_if([&](uint32_t g) { return g >= count; });
        rescan();
    }

    // Marks all goals for scoring afresh, even if the trail was cleared.
    void rescan() {
        ranking.reset(0);
        seen = 0;
    }

    bool met(const Goal& goal) const {
        const L& label = closure.labels[goal.edge];
        if (goal.want == Want::settled) return goal.split->settles(label, goal.stated);
        if (goal.is_atomic()) return (label & goal.split->field).count() <= 1;
        return (label & goal.split->field).within(goal.stated) || goal.split->is_member(label);
    }

    template <class Visit>
    void each_goal(Arc edge, Visit visit) {
        for (uint32_t g = first_goal[edge]; g != no_goal; g = goals[g].next) visit(g);
    }

    // Marks a goal for scoring again. A change of its label does that without a call.
    void touch(uint32_t g) {
        if (goals[g].stale) return;
        goals[g].stale = true;
        stale.push_back(g);
    }
    void touch_all() {
        for (uint32_t g = 0; g < goals.size(); ++g) touch(g);
    }

    // Undoes the closure's changes since `mark`, and marks their goals for scoring.
    void undo(size_t mark) {
        for (; seen > mark; --seen) touch_edge(closure.trail[seen - 1].edge);
        closure.undo(mark);
    }

    // The unmet goal of the lowest tier with the highest score(goal) >= 0, or `no_goal`.
    template <class Score>
    uint32_t next(Score score, Poll& poll) {
        if (ranking.size() != goals.size()) {
            ranking.reset(goals.size());
            touch_all();
            seen = closure.trail.size();
        }
        for (; seen < closure.trail.size(); ++seen) touch_edge(closure.trail[seen].edge);
        while (!stale.empty()) {
            poll.spend(L::work);
            const uint32_t g = stale.back();
            stale.pop_back();
            goals[g].stale = false;
            if (met(goals[g]))
                ranking.remove(g);
            else
                ranking.update(g, goals[g].tier, score(g));
        }
        const uint32_t best = ranking.winner();
        QCALC_ASSERT(best == no_goal ? all_met() : !met(goals[best]));
        return best;
    }

  private:
    void add_to_all_edges(const SplitBase& any, int tier, Want want, const L& stated, Poll& poll) {
        const Split<L>& split = closure.checked_split(any);
        closure.each_edge([&](Variable u, Variable v, Arc edge) {
            poll.spend(L::work);
            add(edge, closure.arc(v, u), split, tier, want, stated);
        });
    }

    void add(Arc edge, Arc back, const Split<L>& split, int tier, Want want, const L& stated) {
        require(0 <= tier && tier < TournamentTree::tiers, "no such tier");
        require(goals.size() < TournamentTree::max_items, "too many goals");
        Goal goal{.edge = edge,
                  .back = back,
                  .next = first_goal[edge],
                  .tier = uint8_t(tier),
                  .want = want,
                  .stale = false,
                  .stated = stated,
                  .split = &split};
        if (want != Want::member && met(goal)) return;  // a member may shrink to one that is not
        first_goal[edge] = goals.size();
        goals.push_back(std::move(goal));
    }

    void touch_edge(Arc edge) {
        each_goal(edge, [&](uint32_t g) { touch(g); });
    }

    bool all_met() const {
        return std::ranges::all_of(goals, [&](const Goal& goal) { return met(goal); });
    }

    TableVector<uint32_t> first_goal;  // by edge
    Vector<uint32_t> stale;
    size_t seen = 0;  // trail entries whose goals have been touched
};

}  // namespace qcalc
