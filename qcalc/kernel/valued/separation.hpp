// Finds the triangles on which a fractional scenario is no mixture of real ones.
#pragma once

#include <array>

#include "support/poll.hpp"
#include "valued/slots.hpp"

namespace qcalc {

// Labels for the sides uv, vw and uw of a triangle, of which no scenario meets all three. So the
// shares of their base relations sum to 2 at most.
struct Nogood {
    std::array<uint64_t, 3> slots;
    std::array<Bases, 3> labels;
};

// The nogoods that `shares` violates the most, with each slot in at most `per_slot` of them.
// Each is widened as far as it goes, by the base relations of least cost first. Those of infinite
// cost are left out. Both tables have a row for each slot.
Vector<Nogood> violated_nogoods(const Slots& slots, std::span<const float> shares,
                                std::span<const float> costs, size_t per_slot, Poll& poll);

}  // namespace qcalc
