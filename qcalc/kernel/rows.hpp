// Vector row revision for calculi of up to 16 base relations.
//
// With the left label fixed, composition distributes over the nibbles of the right one, so a byte
// shuffle looks up one nibble of 32 labels at once.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

namespace qcalc {

// Rows are padded to a multiple of this many bytes.
constexpr size_t row_alignment = 64;

// For one byte of a left label: plane[h][q][v] is byte h of its composition with the right label
// that has the value v in nibble q.
struct alignas(64) Nibbles {
    uint8_t plane[2][4][16];
};

// Writes row & (left ∘ via) to `revised`, lists the columns where that differs from `row`, and
// returns their number. `low` and `high` describe the two bytes of the left label.
using RowReviser = size_t (*)(const Nibbles& low, const Nibbles& high, const void* via,
                              const void* row, size_t length, void* revised, uint32_t* columns);

// The instruction sets that this build can use on this processor, best first.
std::vector<std::string> instruction_sets();

// Null for "portable".
RowReviser row_reviser(const std::string& instructions, size_t label_bytes);

}  // namespace qcalc
