// The transitive closure of a growing set of edges, which can be taken back level by level.
#pragma once

#include "order/edge_matrix.hpp"

namespace qcalc::order {

// Each point has a row of those that follow it, and a row of those that precede it. A strict edge
// is there as a weak one too, and each point weakly precedes itself.
class Reachability {
  public:
    // With more, the rows that one descent saves take gigabytes.
    static constexpr size_t max_points = 1 << 12;

    Reachability(size_t points, bool has_avx2);

    const size_t points;

    void start_over();

    bool implies(Edge edge) const { return rows.has(edge); }
    const Cell* predecessors(Point point) const { return rows.row(points + point); }
    // If `from` precedes `to`, it has the lower rank. Points that coincide have the same.
    uint32_t rank(Point point) const;
    // A measure of how many pairs an edge would order.
    float impact(Edge edge) const;

    // Adds an edge whose negation is not implied. Returns the literals of the `watched` edges that
    // it is the first to imply; they are valid until the next call.
    Literals add(Edge edge, const EdgeIndex& watched);

    void open_level();
    void backjump(uint32_t level);

  private:
    // Points are listed in 16 bits, eight to a vector.
    using ShortPoint = uint16_t;

    // Edges from one point that have just come to be implied.
    struct News {
        uint64_t bits;
        size_t slot;
    };

    float impact_with_avx2(Edge edge) const;
    float impact_anywhere(Edge edge) const;
    Literals add_with_avx2(Edge edge, const EdgeIndex& watched);
    template <class Processor>
    Literals add_on(Edge edge, const EdgeIndex& watched);
    template <class Processor, size_t fixed_width>
    Literals add_at_width(Edge edge, const EdgeIndex& watched);
    template <size_t fixed_width>
    std::span<const ShortPoint> prepare(const Cell* ours, const Cell* theirs, bool strict,
                                        Cell* gains, ShortPoint* out) const;
    void reserve(size_t rows_changed);
    size_t list_news(size_t changed);
    Literals literals_of(size_t count, const EdgeIndex& watched);

    const bool has_avx2;
    EdgeMatrix rows;  // of successors, and then of predecessors

    // A row is saved when it first changes in an epoch, which is a stay at one level.
    uint64_t epoch = 0;
    Vector<uint64_t> saved_in;  // by row
    TableVector<Cell> saved_cells;
    Vector<uint32_t> saved_rows;
    size_t saved = 0;
    Vector<size_t> level_starts;  // in `saved_rows`

    // Room for `add`.
    TableVector<Cell> gains;
    Vector<ShortPoint> earlier;
    Vector<ShortPoint> later;
    TableVector<Cell> changed_cells;
    Vector<uint32_t> changed_places;  // of those cells in the matrix
    Vector<News> news;
    Vector<Literal> implied;
};

}  // namespace qcalc::order
