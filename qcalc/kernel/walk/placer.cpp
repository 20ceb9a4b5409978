#include "walk/placer.hpp"

#include <algorithm>
#include <limits>

namespace qcalc {
namespace {

// A random number below `count`. The standard's distributions differ between libraries, and a run
// must repeat.
uint32_t random_below(uint32_t count, std::minstd_rand& random) {
    return uint64_t(random()) * count >> 31;
}

// A position, chosen at random among those that have this value.
size_t random_position(std::span<const Placer::Cost> costs, Placer::Cost wanted,
                       std::minstd_rand& random) {
    const uint32_t chosen = random_below(std::ranges::count(costs, wanted), random);
    uint32_t seen = 0;
    for (size_t position = 0;; ++position) {
        seen += costs[position] == wanted;
        if (seen > chosen) return position;
    }
}

}  // namespace

Placer::Place Placer::cheapest(std::span<const Neighbour> neighbours, std::minstd_rand& random) {
    find_slots(neighbours);
    row_length = (slots + lanes - 1) / lanes;
    table.assign(slots * row_length, Costs{});
    for (size_t i = 0; i < neighbours.size(); ++i)
        add_differences(neighbours[i], own_slots[2 * i], own_slots[2 * i + 1]);
    const Cost cost = sum_differences();
    const size_t start_slot = random_position(least, cost, random);
    const size_t first = start_slot + start_slot % 2;
    const auto costs = std::span(reinterpret_cast<const Cost*>(row(start_slot)), slots);
    const size_t end_slot = first + random_position(costs.subspan(first), cost, random);
    return {interval_in(start_slot, end_slot, random), cost};
}

// Sorts by counting, which needs no branch.
void Placer::find_slots(std::span<const Neighbour> neighbours) {
    points.clear();
    for (const Neighbour& neighbour : neighbours) {
        points.push_back(neighbour.interval.start);
        points.push_back(neighbour.interval.end);
    }
    const size_t count = points.size();
    own_slots.resize(count);
    distinct.assign(count + 1, 0);
    for (size_t i = 0; i < count; ++i) {
        int lower = 0;
        for (Point other : points) lower += other < points[i];
        own_slots[i] = lower;
        distinct[lower + 1] = points[i];
    }
    // Equal points have left holes.
    slot_by_rank.resize(count);
    size_t kept = 1;
    for (size_t rank = 0; rank < count; ++rank) {
        const Point point = distinct[rank + 1];
        slot_by_rank[rank] = 2 * kept - 1;
        distinct[kept] = point;
        kept += point != 0;
    }
    distinct.resize(kept);
    distinct.push_back(point_limit);
    for (int& slot : own_slots) slot = slot_by_rank[slot];
    slots = 2 * kept - 1;
}

// A row first holds how it differs from the one before. For one neighbour, that is only where the
// start enters another of its zones.
void Placer::add_differences(const Neighbour& neighbour, int start_slot, int end_slot) {
    const int entries[zones] = {0, start_slot, start_slot + 1, end_slot, end_slot + 1};
    Costs* rows[zones];
    for (int zone = 0; zone < zones; ++zone) rows[zone] = row(entries[zone]);
    Costs costs[relation_count];
    for (int relation = 0; relation < relation_count; ++relation)
        costs[relation] = Costs{} + neighbour.costs[relation];
    const Costs start = Costs{} + Cost(start_slot);
    const Costs end = Costs{} + Cost(end_slot);
    Costs slot = {0, 1, 2, 3, 4, 5, 6, 7};
    for (size_t i = 0; i < row_length; ++i) {
        const Costs inside = (start < slot) & (slot < end);
        const Costs is_in[zones] = {slot < start, slot == start, inside, slot == end, end < slot};
        Costs before{};
#pragma GCC unroll 5
        for (int x = 0; x < zones; ++x) {
            Costs now{};
#pragma GCC unroll 5
            for (int y = 0; y < zones; ++y)
                if (relation_by_zones[x][y] != impossible)
                    now |= is_in[y] & costs[relation_by_zones[x][y]];
            rows[x][i] += now - before;
            before = now;
        }
        slot += Cost(lanes);
    }
}

// Returns the least cost of all. An end comes after the start, if perhaps in the same gap.
Placer::Cost Placer::sum_differences() {
    const Costs never = Costs{} + std::numeric_limits<Cost>::max();
    least.resize(slots);
    for (size_t start_slot = 0; start_slot < slots; ++start_slot) {
        Costs* costs = row(start_slot);
        const Cost first = start_slot + start_slot % 2;
        Costs lowest = never;
        Costs slot = Costs{0, 1, 2, 3, 4, 5, 6, 7} + Cost(start_slot / lanes * lanes);
        for (size_t i = start_slot / lanes; i < row_length; ++i) {
            if (start_slot > 0) costs[i] += row(start_slot - 1)[i];
            const Costs possible = costs[i] | ((slot < first) & never);
            lowest = possible < lowest ? possible : lowest;
            slot += Cost(lanes);
        }
        Cost lowest_lane = lowest[0];
        for (size_t i = 1; i < lanes; ++i) lowest_lane = std::min<Cost>(lowest_lane, lowest[i]);
        least[start_slot] = lowest_lane;
    }
    return std::ranges::min(least);
}

Interval Placer::interval_in(size_t start_slot, size_t end_slot, std::minstd_rand& random) const {
    constexpr int parts = 4;  // of a gap; ends keep out of the outer ones
    bool has_room = true;
    // Two ends that share a gap each get a half.
    auto point_in = [&](size_t slot, int half) {
        if (slot % 2 == 1) return distinct[slot / 2 + 1];
        const Point low = distinct[slot / 2];
        const Point part = (distinct[slot / 2 + 1] - low) / parts;
        has_room &= part > 0;
        if (start_slot != end_slot) return Point(low + part + random_below(2 * part, random));
        return Point(low + (1 + half) * part + random_below(part, random));
    };
    const Interval interval{point_in(start_slot, 0), point_in(end_slot, 1)};
    return has_room ? interval : Interval{};
}

}  // namespace qcalc
