// The record of an elimination, from which a conflict is traced back to the input.
#pragma once

#include <vector>

#include "sparse/edge_map.hpp"

namespace qcalc {

class Derivations {
  public:
    // Why a label was narrowed.
    struct Step {
        uint32_t constraint;
        Variable eliminated;

        static Step stated(uint32_t position) { return {position, no_variable}; }
        static Step through(Variable eliminated) { return {0, eliminated}; }
        bool is_stated() const { return eliminated == no_variable; }
    };

    // Notes that the label of u < v has just been narrowed.
    void record(Variable u, Variable v, Step step, bool is_conflict);

    // The positions of the constraints behind these pairs' labels, and behind the conflict.
    std::vector<uint32_t> origins(const Constraints& pairs);

  private:
    static constexpr uint32_t no_entry = ~uint32_t(0);

    struct Entry {
        Variable u;
        Variable v;
        Step step;
        uint32_t previous;  // on the same pair
    };

    uint32_t latest_of(Variable u, Variable v);

    std::vector<Entry> entries;
    EdgeMap<uint32_t> latest{0};  // in place of a label, the pair's latest entry
    uint32_t conflict = no_entry;
};

}  // namespace qcalc
