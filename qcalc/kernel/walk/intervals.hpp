// Intervals with whole numbers for ends, and the 13 relations between them.
#pragma once

#include <cstdint>

namespace qcalc {

using Point = int32_t;

struct Interval {
    Point start;
    Point end;
};

// A point lies before an interval, at its start, inside it, at its end or after it.
constexpr int zones = 5;

inline int zone_of(Point p, Interval other) {
    return (p >= other.start) + (p > other.start) + (p >= other.end) + (p > other.end);
}

// A relation is a zone for the start and one for the end. Relations are numbered in that order.
constexpr int relation_count = 13;
constexpr int impossible = -1;
constexpr int relation_by_zones[zones][zones] = {
    {0, 1, 2, 3, 4},
    {impossible, impossible, 5, 6, 7},
    {impossible, impossible, 8, 9, 10},
    {impossible, impossible, impossible, impossible, 11},
    {impossible, impossible, impossible, impossible, 12}};

inline int converse_of(int relation) { return relation_count - 1 - relation; }

inline int relation_of(Interval one, Interval other) {
    return relation_by_zones[zone_of(one.start, other)][zone_of(one.end, other)];
}

}  // namespace qcalc
