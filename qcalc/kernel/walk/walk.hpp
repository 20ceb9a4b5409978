// Local search for a solution among intervals, or boxes with an interval on each axis.
#pragma once

#include "labels/constraints.hpp"
#include "support/poll.hpp"
#include "walk/placer.hpp"

namespace qcalc {

// Every variable has a place at all times. A step takes a violated constraint, and moves one of its
// variables on one axis to where it violates the least (Thornton, Beaumont, Sattar and Maher 2004).
// Where that gains nothing, the constraint gains weight, and weights decay again (Morris 1993).
//
// A code has an interval relation for each axis, as the digits of a number, the first axis most
// significant.
class Walk {
  public:
    static constexpr size_t max_degree = 250;  // a step takes its square, and weights need room

    // `base_of_code` says which base relation each code is. Loops are left out.
    Walk(size_t variables, const Constraints& constraints, std::vector<int> base_of_code,
         uint32_t seed, Poll& poll);

    uint64_t steps = 0;

    // Takes at most `more` steps, and returns whether all constraints are satisfied.
    bool run(uint64_t more, Poll& poll);

    // The base relations that the constrained pairs have at present.
    ConstraintList relations() const;

  private:
    static constexpr uint32_t satisfied = ~uint32_t(0);

    struct Edge {
        Variable source;
        Variable target;
        uint32_t code = 0;
        uint32_t position = satisfied;  // in `violated`
        int weight = 1;
    };

    struct Move {
        Variable variable;
        size_t axis;
        Interval interval;
        int gain;
    };

    void add_distances(const uint8_t* label);
    void step();
    Move best_move(Variable u, size_t axis);
    void apply(const Move& move);
    void update(uint32_t e);
    void add_weight(uint32_t e);
    void decay_weights();
    void spread(size_t axis);

    Interval& place(Variable u, size_t axis) { return places[axis * incident.size() + u]; }
    const uint8_t* distances_of(uint32_t e) const { return &distances[e * base_of_code.size()]; }

    const size_t width;
    const std::vector<int> base_of_code;
    std::vector<uint32_t> digit_values;  // by axis
    std::vector<Edge> edges;
    std::vector<uint8_t> distances;  // by edge and code: on how many axes it misses the label
    std::vector<std::vector<uint32_t>> incident;  // by variable: its edges
    std::vector<Interval> places;
    std::vector<uint32_t> violated;  // edges
    std::vector<uint32_t> heavy;     // the edges with a weight above 1
    size_t increases = 0;            // since weights last decayed
    std::minstd_rand random;
    Placer placer;
    std::vector<Placer::Neighbour> neighbours;
};

}  // namespace qcalc
