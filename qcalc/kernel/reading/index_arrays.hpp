// Loops over arrays of 32-bit numbers, for readers. Python would wait for memory at each of its own
// objects, and numpy takes longer to load than a small file does to read.
#pragma once

#include "labels/constraints.hpp"

namespace qcalc {

struct Compacted {
    Vector<Variable> used;
    Vector<Variable> sources;
    Vector<Variable> targets;
};

Vector<uint8_t> gather(Bytes table, size_t width, Column positions);
Vector<uint32_t> stable_order(Column keys);
Vector<uint32_t> first_rows(Column sources, Column targets, Column kinds);
Compacted compact(Column sources, Column targets, size_t count);

}  // namespace qcalc
