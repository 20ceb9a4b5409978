#include "search/depth_first.hpp"

namespace qcalc {

Outcome DepthFirstSearch::run(Poll& poll, uint64_t node_limit) {
    if (counts.nodes == 0) {
        counts.nodes = 1;
        if (!visit_root(poll)) return Outcome::refuted;
    }
    // Any solution lies below a pending branch or, unless it has failed, the current node.
    while (true) {
        if (!failed) {
            const uint32_t item = choose(poll);
            if (item == no_item) return Outcome::solved;
            if (counts.nodes >= node_limit) return Outcome::paused;
            branch(item);
        }
        if (!has_pending()) return Outcome::refuted;
        if (counts.nodes >= node_limit) return Outcome::paused;
        failed = !visit_next(poll);
        ++counts.nodes;
        if (failed) {
            ++counts.conflicts;
        } else if (counts.conflicts >= restart_at) {
            restart();
            ++counts.restarts;
            restart_interval += restart_interval / 2;
            restart_at = counts.conflicts + restart_interval;
        }
    }
}

}  // namespace qcalc
