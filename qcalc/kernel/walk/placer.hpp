// The cheapest place for one interval, while its neighbours stay where they are.
#pragma once

#include <array>
#include <random>
#include <span>
#include <vector>

#include "walk/intervals.hpp"

namespace qcalc {

// The neighbours' ends cut the line into slots: gaps, with even numbers, and between them the ends
// themselves. A place is a slot for the start and one for the end, and all are tried.
class Placer {
  public:
    using Cost = int16_t;  // no place may cost more than it holds
    // Points lie strictly between 0 and this limit.
    static constexpr Point point_limit = 1 << 30;

    struct Neighbour {
        Interval interval;
        std::array<Cost, relation_count> costs;  // of each relation to it
    };

    struct Place {
        Interval interval;  // empty if its gap is too narrow, and the points must be spread
        int cost;
    };

    // Returns a cheapest place. Ties, and the point within a gap, are chosen at random.
    Place cheapest(std::span<const Neighbour> neighbours, std::minstd_rand& random);

  private:
    typedef Cost Costs __attribute__((vector_size(16)));  // of several slots for the end
    static constexpr size_t lanes = sizeof(Costs) / sizeof(Cost);

    void find_slots(std::span<const Neighbour> neighbours);
    void add_differences(const Neighbour& neighbour, int start_slot, int end_slot);
    Cost sum_differences();
    Interval interval_in(size_t start_slot, size_t end_slot, std::minstd_rand& random) const;

    Costs* row(size_t start_slot) { return &table[start_slot * row_length]; }

    std::vector<Point> points;      // the neighbours' ends, in their order
    std::vector<int> own_slots;     // by point
    std::vector<int> slot_by_rank;  // by the number of lower points
    std::vector<Point> distinct;    // the points sorted, between 0 and the limit
    size_t slots = 0;
    size_t row_length = 0;
    std::vector<Costs> table;  // a row for each slot of the start
    std::vector<Cost> least;   // by row
};

}  // namespace qcalc
