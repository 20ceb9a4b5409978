// The routines that work on whole rows of labels with vector instructions.
//
// With one operand fixed, composition distributes over the pieces of the other. So a shuffle, which
// is a look-up in a small table, composes one piece of many labels at once.
#pragma once

#include <cstddef>
#include <cstdint>

namespace qcalc {

// Columns that share a word of bits. Rows of narrow labels are padded to whole blocks.
constexpr size_t block = 64;
// Rows of labels that are composed by nibbles are padded to a multiple of this.
constexpr size_t nibble_block = 16;
// Labels of a product are composed `plane_columns` at a time, and have at most `max_cells`.
constexpr size_t plane_columns = 32;
constexpr size_t max_cells = 256;

// Compositions of one byte of a fixed label with pieces of another.
struct alignas(64) Lookup {
    uint8_t nibbles[2][4][16];  // [h][q][v]: byte h of the result, for the value v in nibble q
    uint16_t fives[3][32];      // [q][v]: the result, for the value v in bits 5q to 5q + 4
};

// Some columns that a revision changes: `first` plus the position of each bit.
struct Changed {
    uint64_t bits;
    size_t first;
};

// Asks for row & (left ∘ via), wherever that differs from `row` in a wanted column.
struct RowTask {
    const void* via;
    const void* row;
    const uint64_t* wanted;  // a bit for each column
    size_t length;
    void* revised;  // gets the new labels
    size_t offset;  // added to the columns in the report
};

// A reviser appends to `changed`, may overwrite one entry more, and returns the new end. `low` and
// `high` are for the two bytes of the left label.
using NarrowReviser = Changed* (*)(const Lookup& low, const Lookup& high, const RowTask& task,
                                   Changed* changed);
// For a `NibbleReviser`, the left label is the union of `count` parts. Each is given by its
// compositions with every base relation, padded with empty labels to a multiple of `nibble_block`.
using NibbleReviser = Changed* (*)(const void* const* parts, size_t count, int base_relations,
                                   const RowTask& task, Changed* changed);

// The same cell of several labels of a product.
struct alignas(64) Plane {
    uint16_t cells[plane_columns];
};

struct PlaneUnion {
    uint32_t first;
    uint32_t second;
};

// Asks to remove lefts[a] ∘ rights[sources[a * cells + c]] from unsupported[c], for all cells a and
// c. `CellPlan` says how the planes are numbered.
struct CellTask {
    size_t cells;
    size_t columns;
    const PlaneUnion* unions;
    size_t union_count;
    const uint32_t* sources;
    const uint32_t* order;  // the order in which to take the cells a
    const uint16_t* lefts;
    Plane* rights;  // gets the unions
    Plane* unsupported;
};

// Returns a bit for each column in which something stays unsupported. `lookups` has 256 entries for
// each byte of a left cell.
using CellReviser = uint64_t (*)(const Lookup* lookups, const CellTask& task);

// The routines of one instruction set. Where one is null, scalar code does the job.
struct RowRoutines {
    NarrowReviser revise8 = nullptr;
    NarrowReviser revise16 = nullptr;
    NibbleReviser revise32 = nullptr;
    NibbleReviser revise128 = nullptr;
    CellReviser revise_cells = nullptr;
};

// Each set of routines has a file of its own, which is compiled for its instructions.
// `base_relations` are those of the labels, or of the cells, that will be composed.
RowRoutines avx512_routines(int base_relations);
RowRoutines avx2_routines();
RowRoutines bits128_routines();

}  // namespace qcalc
