// The record of an elimination, from which a conflict is traced back to the input.
#pragma once

#include "edge_map.hpp"

namespace qcalc {

class Derivations {
  public:
    // One of the two is `no_arc`.
    struct Step {
        uint32_t constraint;
        Variable eliminated;
    };

    // Notes that the label of u < v has just been narrowed.
    void record(Variable u, Variable v, Step step, bool conflict) {
        auto& slot = latest.find(u, v);
        entries.push_back({u, v, step, slot.used() ? slot.label : no_arc});
        if (conflict) this->conflict = entries.size() - 1;
        if (slot.used())
            slot.label = entries.size() - 1;
        else
            latest.insert(slot, {u, v, uint32_t(entries.size() - 1)});
    }

    // A variable's labels do not change once it is eliminated, so the latest are those it used.
    std::vector<uint32_t> origins(const Constraints& pairs) {
        require(pairs.sources.size() == pairs.targets.size(), "the arrays differ in length");
        std::vector<uint32_t> open{conflict}, constraints;
        std::vector<bool> seen(entries.size());
        auto follow = [&](Variable u, Variable v) {
            if (auto& slot = latest.find(std::min(u, v), std::max(u, v)); slot.used())
                open.push_back(slot.label);
        };
        for (size_t i = 0; i < pairs.sources.size(); ++i)
            follow(pairs.sources[i], pairs.targets[i]);
        while (!open.empty()) {
            const uint32_t at = open.back();
            open.pop_back();
            if (at == no_arc || seen[at]) continue;
            seen[at] = true;
            const auto& [u, v, step, previous] = entries[at];
            open.push_back(previous);
            if (step.eliminated == no_arc)
                constraints.push_back(step.constraint);
            else
                follow(u, step.eliminated), follow(v, step.eliminated);
        }
        std::ranges::sort(constraints);
        return constraints;
    }

  private:
    struct Entry {
        Variable u, v;
        Step step;
        uint32_t previous;  // on the same pair
    };

    std::vector<Entry> entries;
    EdgeMap<uint32_t> latest{0};
    uint32_t conflict = no_arc;
};

}  // namespace qcalc
