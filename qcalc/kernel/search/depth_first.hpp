// The loop and the restarts that backtracking over pairs and over triples share.
#pragma once

#include "interfaces.hpp"

namespace qcalc {

// A search that its poll has stopped cannot be resumed.
class DepthFirstSearch : public Search {
  public:
    Outcome run(Poll& poll, uint64_t node_limit) final;

  protected:
    static constexpr uint32_t no_item = ~uint32_t(0);

    explicit DepthFirstSearch(bool restarts) : restart_at(restarts ? first_restart : never) {}

    // Returns false on a conflict.
    virtual bool visit_root(Poll& poll) = 0;
    // The goal or cell to branch on, or `no_item` if the current node is a solution.
    virtual uint32_t choose(Poll& poll) = 0;
    // Pushes the item's branches. The branch pushed last is tried first.
    virtual void branch(uint32_t item) = 0;
    virtual bool has_pending() const = 0;
    // Pops a pending branch and visits it. Returns false on a conflict.
    virtual bool visit_next(Poll& poll) = 0;
    // Drops the pending branches, and returns to the parent of the oldest. The branches taken
    // before that one were the last of their nodes, so they are kept.
    virtual void restart() = 0;

  private:
    static constexpr uint64_t first_restart = 20;  // conflicts; each interval is half as long again
    static constexpr uint64_t never = ~uint64_t(0);

    bool failed = false;  // the current node has a conflict
    uint64_t restart_interval = first_restart;
    uint64_t restart_at;
};

}  // namespace qcalc
