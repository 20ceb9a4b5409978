// Backtracking to a base relation on every ordered triple, with closure as forward checking.
#pragma once

#include "search/depth_first.hpp"
#include "search/tournament_tree.hpp"
#include "ternary/cube.hpp"

namespace qcalc {

// Branches on the least restricting base relation, and then on the rest of the label. Small labels
// whose branches failed come first, and restarts let that take effect, as in `Backtrack`.
template <class L>
class CubeSearch final : public DepthFirstSearch {
    static_assert(no_item == TournamentTree::no_item);

  public:
    explicit CubeSearch(Cube<L>& cube) : DepthFirstSearch(true), cube(cube) {}

  private:
    struct Branch {
        Cell cell;
        size_t mark;  // the length of the trail at its parent
        L allowed;
    };

    bool visit_root(Poll& poll) override {
        if (!cube.close(poll)) return false;
        cube.recording = true;
        ranked = cube.trail.size();
        failures.resize(cube.labels.size());
        ranking.reset(cube.labels.size());
        for (Cell cell = 0; cell < cube.labels.size(); ++cell) {
            poll.spend(L::work);
            rank(cell);
        }
        return true;
    }

    void rank(Cell cell) {
        const int choices = cube.labels[cell].count();
        if (choices > 1)
            ranking.update(cell, 0, (1.f + failures[cell]) / choices);
        else
            ranking.remove(cell);
    }

    Cell choose(Poll&) override {
        for (; ranked < cube.trail.size(); ++ranked) rank(cube.trail[ranked].cell);
        const Cell cell = ranking.winner();
        QCALC_ASSERT(cell == TournamentTree::no_item ? cube.is_atomic()
                                                     : cube.labels[cell].count() > 1);
        return cell;
    }

    void branch(Cell cell) override {
        const L& label = cube.labels[cell];
        const L first = cube.algebra.base(cube.algebra.heaviest(label));
        pending.push_back({cell, cube.trail.size(), label - first});
        pending.push_back({cell, cube.trail.size(), first});
    }

    bool has_pending() const override { return !pending.empty(); }

    bool visit_next(Poll& poll) override {
        const Branch next = std::move(pending.back());
        pending.pop_back();
        undo(next.mark);
        if (cube.assume(cube.corners_of(next.cell), next.allowed, poll)) return true;
        ++failures[next.cell];
        ++failures[cube.trail.back().cell];
        return false;
    }

    // All cells that change are ranked again, and the two that a conflict blames are among them.
    void undo(size_t mark) {
        undone.clear();
        for (size_t i = mark; i < cube.trail.size(); ++i) undone.push_back(cube.trail[i].cell);
        cube.undo(mark);
        ranked = std::min(ranked, mark);
        for (Cell cell : undone) rank(cell);
    }

    void restart() override {
        if (!pending.empty()) undo(pending[0].mark);
        pending.clear();
    }

    Cube<L>& cube;
    TournamentTree ranking;     // of the cells with a choice
    size_t ranked = 0;          // trail entries that the ranking knows of
    Vector<uint32_t> failures;  // by cell
    Vector<Branch> pending;
    Vector<Cell> undone;
};

}  // namespace qcalc
