// Sets of comparisons between points, as rows of bits.
#pragma once

#include <algorithm>

#include "order/trail.hpp"
#include "support/bits.hpp"

namespace qcalc::order {

using Point = uint32_t;

// Says that `from` lies before `to`, or unless it is strict at the same place.
struct Edge {
    Point from;
    Point to;
    bool strict;

    Edge negation() const { return {to, from, !strict}; }
};

// The edges from one point to 128 others: two words of weak ones, and then two of strict ones.
struct alignas(32) Cell {
    using Bits [[gnu::vector_size(32)]] = uint64_t;
    using Word [[gnu::may_alias]] = uint64_t;
    static constexpr size_t points = 128;
    static constexpr size_t words = 4;

    Bits bits = {};

    // The position of the word that has an edge to a point, within its row.
    static size_t word_of(Point to, bool strict) {
        return to / points * words + 2 * strict + to / 64 % 2;
    }
};

inline const Cell::Word* words_of(const Cell* cells) {
    return reinterpret_cast<const Cell::Word*>(cells);
}

// The words of all rows are numbered end to end, and such a number is a slot.
class EdgeMatrix {
  public:
    EdgeMatrix(size_t rows, size_t points)
        : width((points + Cell::points - 1) / Cell::points), cells(rows * width) {}

    const size_t width;  // the cells of a row

    Cell* row(Point from) { return cells.data() + from * width; }
    const Cell* row(Point from) const { return cells.data() + from * width; }
    size_t slots() const { return cells.size() * Cell::words; }
    uint64_t word(size_t slot) const { return words_of(cells.data())[slot]; }

    size_t first_slot(Point from) const { return from * width * Cell::words; }
    size_t slot_of(Edge edge) const {
        return first_slot(edge.from) + Cell::word_of(edge.to, edge.strict);
    }

    bool has(Edge edge) const { return word(slot_of(edge)) & bit(edge.to % 64); }
    void flip(Edge edge) {
        reinterpret_cast<Cell::Word*>(cells.data())[slot_of(edge)] ^= bit(edge.to % 64);
    }
    void clear() { std::ranges::fill(cells, Cell()); }

  private:
    TableVector<Cell> cells;
};

// Some edges with their literals. A literal is found by counting bits, so that all fit a cache.
class EdgeIndex {
  public:
    explicit EdgeIndex(size_t points) : edges(points, points), firsts(edges.slots()) {}

    EdgeMatrix edges;

    // `edge_of` gives the edge of each literal.
    void assign(std::span<const Atom> atoms, std::span<const Edge> edge_of) {
        auto each_literal = [&](auto visit) {
            for (const Atom atom : atoms)
                for (const Literal literal : {positive(atom), negation(positive(atom))})
                    visit(literal, edge_of[literal]);
        };
        edges.clear();
        std::ranges::fill(firsts, 0);
        each_literal([&](Literal, Edge edge) {
            edges.flip(edge);
            ++firsts[edges.slot_of(edge)];
        });
        uint32_t count = 0;
        for (uint32_t& first : firsts) count += std::exchange(first, count);
        literals.resize(count);
        each_literal([&](Literal literal, Edge edge) {
            literals[rank(edges.slot_of(edge), bit(edge.to % 64))] = literal;
        });
    }

    // The literal of the edge that the lowest bit of `word` stands for in a slot.
    Literal literal_at(size_t slot, uint64_t word) const { return literals[rank(slot, word)]; }
    Literal literal_of(Edge edge) const {
        return literal_at(edges.slot_of(edge), bit(edge.to % 64));
    }

  private:
    size_t rank(size_t slot, uint64_t word) const {
        return firsts[slot] + std::popcount(edges.word(slot) & (word - 1) & ~word);
    }

    Vector<uint32_t> firsts;  // by slot: the rank of its first edge
    Vector<Literal> literals;
};

}  // namespace qcalc::order
