// The loops of the row routines, for any width of vector.
//
// The files that include this are compiled for different instructions. So all here is local to each
// of them, and nothing is used from the standard library: the linker would keep just one copy.
#pragma once

#include "rows/routines.hpp"

namespace qcalc {
namespace {

template <class Vector>
Vector load(const void* base, size_t offset = 0) {
    Vector vector;
    __builtin_memcpy(&vector, static_cast<const char*>(base) + offset, sizeof vector);
    return vector;
}

template <class Vector>
void store(void* base, size_t offset, const Vector& vector) {
    __builtin_memcpy(static_cast<char*>(base) + offset, &vector, sizeof vector);
}

// Appends any changed columns without a branch, since whether a block changes cannot be predicted.
inline Changed* report(uint64_t bits, size_t first, Changed* changed) {
    *changed = {bits, first};
    return changed + (bits != 0);
}

// Two vectors, as a look-up of labels of 16 bits by their bytes needs them.
template <class Vector>
struct VectorPair {
    Vector first;
    Vector second;

    VectorPair operator&(const VectorPair& other) const {
        return {first & other.first, second & other.second};
    }
    VectorPair operator|(const VectorPair& other) const {
        return {first | other.first, second | other.second};
    }
    VectorPair operator~() const { return {~first, ~second}; }
};

template <class Vector>
struct Loader {
    static Vector from(const void* base, size_t offset) { return load<Vector>(base, offset); }
    static void to(void* base, size_t offset, Vector vector) { store(base, offset, vector); }
};

// Moves each half on its own, or the compiler would copy them through the stack.
template <class Vector>
struct Loader<VectorPair<Vector>> {
    static VectorPair<Vector> from(const void* base, size_t offset) {
        return {load<Vector>(base, offset), load<Vector>(base, offset + sizeof(Vector))};
    }
    static void to(void* base, size_t offset, const VectorPair<Vector>& pair) {
        store(base, offset, pair.first);
        store(base, offset + sizeof(Vector), pair.second);
    }
};

// A `Table` is made from the look-ups of a fixed label, and composes it with a `Batch` of
// `Table::labels` others. Its `different` gives a bit for each label in which two batches differ.
template <class Table>
Changed* revise_narrow(const Lookup& low, const Lookup& high, const RowTask& given,
                       Changed* changed) {
    using Batch = typename Table::Batch;
    constexpr size_t label_bytes = sizeof(Batch) / Table::labels;
    const Table compose(low, high);
    const RowTask task = given;  // a copy, which no store can alias
    for (size_t first = 0; first < task.length; first += block) {
        uint64_t different = 0;
        for (size_t i = 0; i < block; i += Table::labels) {
            const size_t offset = label_bytes * (first + i);
            const Batch before = Loader<Batch>::from(task.row, offset);
            const Batch after = before & compose(Loader<Batch>::from(task.via, offset));
            Loader<Batch>::to(task.revised, offset, after);
            different |= Table::different(before, after) << i;
        }
        changed = report(different & task.wanted[first / block], task.offset + first, changed);
    }
    return changed;
}

// Does a `CellTask` for as many columns as a `Table` composes at once, from `first` on.
template <class Table>
class CellRevision {
    using Batch = typename Table::Batch;

  public:
    CellRevision(const CellTask& task, size_t first)
        : task(task), offset(2 * first), in_use(((uint64_t(1) << task.columns) - 1) >> first),
          open_count(task.cells) {
        for (size_t c = 0; c < task.cells; ++c) open[c] = c;
    }

    uint64_t run(const Lookup* lookups) {
        for (size_t i = 0; i < task.union_count; ++i) {
            const auto [first, second] = task.unions[i];
            const Batch both = read(task.rights[first]) | read(task.rights[second]);
            write(task.rights[task.cells + 1 + i], both);
        }
        for (size_t i = 0; i < task.cells && open_count > 0; ++i) {
            const size_t a = task.order[i];
            const uint16_t left = task.lefts[a];
            if (left) revise_cells(Table(lookups[left % 256], lookups[256 + left / 256]), a);
        }
        uint64_t columns_left = 0;
        for (size_t i = 0; i < open_count; ++i)
            columns_left |= not_empty(read(task.unsupported[open[i]]));
        return columns_left;
    }

  private:
    Batch read(const Plane& plane) const { return Loader<Batch>::from(&plane, offset); }
    void write(Plane& plane, Batch batch) const { Loader<Batch>::to(&plane, offset, batch); }
    uint64_t not_empty(Batch batch) const { return Table::different(batch, Batch{}) & in_use; }

    // The new list of open cells is made apart, or each read of the old would wait for a write.
    void revise_cells(const Table& compose, size_t a) {
        const uint32_t* sources = &task.sources[a * task.cells];
        uint32_t kept[max_cells];
        size_t kept_count = 0;
        for (size_t i = 0; i < open_count; ++i) {
            const uint32_t c = open[i];
            const Batch rest = read(task.unsupported[c]) & ~compose(read(task.rights[sources[c]]));
            write(task.unsupported[c], rest);
            kept[kept_count] = c;
            kept_count += not_empty(rest) != 0;
        }
        if (kept_count < open_count) __builtin_memcpy(open, kept, kept_count * sizeof *kept);
        open_count = kept_count;
    }

    const CellTask task;
    const size_t offset;    // in a plane
    const uint64_t in_use;  // a bit for each column
    size_t open_count;
    uint32_t open[max_cells];  // the cells that still have something unsupported
};

template <class Table>
uint64_t revise_cell_batch(const Lookup* lookups, const CellTask& task) {
    uint64_t columns_left = 0;
    for (size_t first = 0; first < task.columns; first += Table::labels)
        columns_left |= CellRevision<Table>(task, first).run(lookups) << first;
    return columns_left;
}

// Tables for processors that can look bytes up by a nibble. `Bytes` has their instructions.
template <class Bytes>
class ByteTable {
  public:
    using Batch = typename Bytes::Vector;
    static constexpr size_t labels = sizeof(Batch);

    ByteTable(const Lookup& fixed, const Lookup&)
        : low(Bytes::table(fixed.nibbles[0][0])), high(Bytes::table(fixed.nibbles[0][1])) {}

    Batch operator()(Batch others) const {
        return Bytes::look_up(low, Bytes::low_nibbles(others)) |
               Bytes::look_up(high, Bytes::high_nibbles(others));
    }
    static uint64_t different(Batch a, Batch b) { return Bytes::different_bytes(a, b); }

  private:
    Batch low;
    Batch high;
};

// Labels of 16 bits are taken apart into a vector of low and one of high bytes.
template <class Bytes>
class PlaneTable {
    using Vector = typename Bytes::Vector;

  public:
    using Batch = VectorPair<Vector>;
    static constexpr size_t labels = sizeof(Vector);

    PlaneTable(const Lookup& low, const Lookup& high) {
        for (int h = 0; h < 2; ++h)
            for (int q = 0; q < 4; ++q)
                tables[h][q] = Bytes::table(low.nibbles[h][q]) | Bytes::table(high.nibbles[h][q]);
    }

    Batch operator()(const Batch& others) const {
        const Batch planes = Bytes::to_planes(others);
        const Vector nibbles[] = {
            Bytes::low_nibbles(planes.first), Bytes::high_nibbles(planes.first),
            Bytes::low_nibbles(planes.second), Bytes::high_nibbles(planes.second)};
        Batch product{};
        for (int q = 0; q < 4; ++q) {
            product.first |= Bytes::look_up(tables[0][q], nibbles[q]);
            product.second |= Bytes::look_up(tables[1][q], nibbles[q]);
        }
        return Bytes::from_planes(product);
    }
    static uint64_t different(const Batch& a, const Batch& b) {
        return Bytes::different_words(a, b);
    }

  private:
    Vector tables[2][4];  // for each byte of the result, and each nibble
};

template <class Bytes>
RowRoutines byte_routines() {
    return {.revise8 = revise_narrow<ByteTable<Bytes>>,
            .revise16 = revise_narrow<PlaneTable<Bytes>>,
            .revise_cells = revise_cell_batch<PlaneTable<Bytes>>};
}

}  // namespace
}  // namespace qcalc
