// Loops over arrays of 32-bit numbers, for readers. Python would wait for memory at each of its own
// objects, and numpy takes longer to load than a small file does to read. indices.py documents
// them.
#pragma once

#include "labels/constraints.hpp"

namespace qcalc {

using Column = std::span<const uint32_t>;

struct Compacted {
    std::vector<Variable> used;
    std::vector<Variable> sources;
    std::vector<Variable> targets;
};

std::vector<uint8_t> gather(Bytes table, size_t width, Column positions);
std::vector<uint32_t> stable_order(Column keys);
std::vector<uint32_t> first_rows(Column sources, Column targets, Column kinds);
Compacted compact(Column sources, Column targets, size_t count);

}  // namespace qcalc
