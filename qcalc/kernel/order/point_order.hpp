// The theory of the search: each atom says that one point lies strictly before another.
#pragma once

#include <optional>
#include <unordered_map>

#include "order/reachability.hpp"

namespace qcalc::order {

// The search knows atoms by their numbers alone. All that they mean is in this class, which tells
// what follows from true literals, and why. An atom is a difference constraint with the bound 0.
class PointOrder {
  public:
    PointOrder(size_t points, bool has_avx2);

    size_t atoms() const { return edges.size() / 2; }
    // The literal of an edge between two distinct points. Its atom may be new.
    Literal literal_of(Edge edge);
    Edge edge_of(Literal literal) const { return edges[literal]; }
    const Reachability& closure() const { return reachability; }

    // Takes back all edges. Only the `live` atoms are assigned or asserted from now on.
    void start_over(std::span<const Atom> live);

    // Adds the edge of a true literal, and assigns all literals that it implies.
    std::optional<Conflict> assert_literal(Literal literal, Trail& trail);

    // Gives the clause behind an implied literal: that literal, and the negations of the edges of a
    // shortest path that implied it at the time.
    void explain(Literal implied, uint32_t time, Vector<Literal>& clause);

    void open_level();
    void backjump(uint32_t level);

  private:
    // A path is sought among states: 2p at the point p while a strict edge is still needed, and
    // 2p + 1 once none is.
    using State = uint32_t;
    struct Arrival {
        uint64_t search = 0;
        State from = 0;
        Literal by = 0;
    };

    void explain_with_avx2(Literal implied, uint32_t time, Vector<Literal>& clause);
    template <class Processor>
    void explain_on(Literal implied, uint32_t time, Vector<Literal>& clause);
    template <class Processor>
    bool add_path(Edge wanted, uint32_t time, Vector<Literal>& clause);
    Literal last_step(State state, Point goal, uint32_t time) const;

    const bool has_avx2;
    std::unordered_map<uint64_t, Atom> atom_by_ends;
    Vector<Edge> edges;  // by literal
    EdgeIndex live_edges;
    Reachability reachability;

    // The edges that were not implied when they were added. A time is a position in `history`.
    EdgeMatrix asserted;
    Vector<Literal> history;
    Vector<uint32_t> times;  // by atom
    Vector<uint32_t> level_starts;

    uint64_t searches = 0;
    Vector<Arrival> arrivals;  // by state
    Vector<State> queue;
};

}  // namespace qcalc::order
