#include "sparse/derivations.hpp"

namespace qcalc {

void Derivations::record(Variable u, Variable v, Step step, bool is_conflict) {
    const uint32_t number = entries.size();
    auto& slot = latest.find(u, v);
    entries.push_back({u, v, step, slot.used() ? slot.label : no_entry});
    if (is_conflict) conflict = number;
    latest.store(slot, {u, v, number});
}

// A variable's labels do not change once it is eliminated, so the latest are those it used.
std::vector<uint32_t> Derivations::origins(const Constraints& pairs) {
    require(pairs.targets.size() == pairs.size(), "the arrays differ in length");
    std::vector<uint32_t> open{conflict};
    for (size_t i = 0; i < pairs.size(); ++i)
        open.push_back(latest_of(pairs.sources[i], pairs.targets[i]));

    Vector<uint32_t> constraints;
    std::vector<bool> seen(entries.size());
    while (!open.empty()) {
        const uint32_t number = open.back();
        open.pop_back();
        if (number == no_entry || seen[number]) continue;
        seen[number] = true;
        const Entry& entry = entries[number];
        open.push_back(entry.previous);
        if (entry.step.is_stated()) {
            constraints.push_back(entry.step.constraint);
        } else {
            open.push_back(latest_of(entry.u, entry.step.eliminated));
            open.push_back(latest_of(entry.v, entry.step.eliminated));
        }
    }
    sort_ascending(constraints);
    return {constraints.begin(), constraints.end()};
}

uint32_t Derivations::latest_of(Variable u, Variable v) {
    const auto& slot = latest.find(std::min(u, v), std::max(u, v));
    return slot.used() ? slot.label : no_entry;
}

}  // namespace qcalc
