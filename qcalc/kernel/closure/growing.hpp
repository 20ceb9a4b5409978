// Algebraic closure on the complete graph that stores only the labels that are not universal.
#pragma once

#include "labels/algebra.hpp"
#include "sparse/edge_map.hpp"

namespace qcalc {

// Computes the labels that `Matrix` does, in memory proportional to their number. The algebra must
// be absorbing, so that a triangle with an unconstrained side has nothing to tell.
template <class L>
class GrowingClosure final : public GrowingClosureBase {
  public:
    GrowingClosure(const Algebra<L>& algebra, size_t variables)
        : algebra(algebra), variables(variables), edges(0) {
        require(algebra.absorbing, "the universal label must not restrict its neighbours");
        require(!algebra.sorted, "sorts need loops, which are not stored");
        require(variables <= max_variables, "too many variables");
    }

    const Algebra<L>& algebra;

    uint64_t count_reached(const Constraints& constraints, uint64_t limit,
                           Poll& poll) const override {
        Vector<Neighbours> stated(variables);
        constraints.each(algebra, variables, [&](Variable u, Variable v, const L& label) {
            poll.spend(work_per_lookup);
            add_neighbour(stated[u], label, v);
            add_neighbour(stated[v], algebra.converse(label), u);
        });
        Vector<Variable> reached_from(variables, no_variable);
        uint64_t arcs = 0;
        for (Variable source = 0; source < variables && arcs / 2 <= limit; ++source)
            arcs += count_reached_from(source, stated, reached_from, poll);
        return arcs / 2;
    }

    Growth close(const Constraints& constraints, uint64_t max_edges, Poll& poll) override {
        require(revised.empty(), "closure runs once");
        revised.resize(variables);
        bool possible = true;
        constraints.each(algebra, variables, [&](Variable u, Variable v, const L& label) {
            poll.spend(work_per_lookup);
            possible &= u == v ? algebra.identity.within(label) : constrain(u, v, label);
        });
        // Any two edges in `revised` that share a variable have been composed, and each label is
        // either there or in `pending`.
        while (possible) {
            if (edges.size() > max_edges) return Growth::too_large;
            const auto [u, v, label] = next_pending();
            if (u == no_variable) return Growth::closed;
            const L back = algebra.converse(label);
            possible = revise(u, label, v, poll) && revise(v, back, u, poll);
            add_neighbour(revised[u], label, v);
            add_neighbour(revised[v], back, u);
            ++revisions;
        }
        return Growth::refuted;
    }

    ConstraintList constraints() const override { return edges.in_order(algebra); }

  private:
    using Edge = typename EdgeMap<L>::Slot;
    static constexpr int64_t work_per_lookup = L::narrow ? 32 : 1024;

    // A hub's neighbours mostly share a few labels, and most compositions are universal. Grouped
    // by label, all those neighbours are passed over in one step.
    struct Group {
        L label;
        Vector<Variable> members;
    };
    using Neighbours = Vector<Group>;

    static void add_neighbour(Neighbours& neighbours, const L& label, Variable member) {
        for (Group& group : neighbours)
            if (group.label == label) return group.members.push_back(member);
        neighbours.push_back({label, Vector<Variable>(1, member)});
    }

    size_t count_reached_from(Variable source, const Vector<Neighbours>& stated,
                              Vector<Variable>& reached_from, Poll& poll) const {
        struct Path {
            Variable end;
            L label;
        };
        Vector<Path> reached;
        reached.push_back({source, algebra.identity});
        reached_from[source] = source;
        for (size_t next = 0; next < reached.size(); ++next) {
            const auto [v, so_far] = reached[next];
            for (const Group& group : stated[v]) {
                poll.spend(work_per_lookup);
                const L label = algebra.compose(so_far, group.label);
                if (label == algebra.universal) continue;
                poll.spend(group.members.size());
                for (Variable w : group.members) {
                    if (reached_from[w] == source) continue;
                    reached_from[w] = source;
                    reached.push_back({w, label});
                }
            }
        }
        return reached.size() - 1;
    }

    // Composes `left`, from u to v, with each revised label from v on. Returns false on a conflict.
    bool revise(Variable u, const L& left, Variable v, Poll& poll) {
        for (const Group& group : revised[v]) {
            poll.spend(work_per_lookup);
            const L allowed = algebra.compose(left, group.label);
            if (allowed == algebra.universal) continue;
            poll.spend(work_per_lookup * group.members.size());
            for (Variable w : group.members)
                if (w != u && !constrain(u, w, allowed)) return false;
        }
        return true;
    }

    // Returns false if the pair is left with no base relation.
    bool constrain(Variable u, Variable v, const L& allowed) {
        if (u > v) return constrain(v, u, algebra.converse(allowed));
        Edge& slot = edges.find(u, v);
        const L& before = slot.used() ? slot.label : algebra.universal;
        if (before.within(allowed)) return true;
        const Edge narrowed{u, v, before & allowed};
        edges.store(slot, narrowed);
        pending[algebra.rank(narrowed.label)].push_back(narrowed);
        return !narrowed.label.empty();
    }

    // Pops the pending edge with the most restricting label. An entry is stale if its label has
    // been narrowed since. With none left, the result is an unused slot.
    Edge next_pending() {
        for (auto& rank : pending) {
            while (!rank.empty()) {
                const Edge edge = std::move(rank.back());
                rank.pop_back();
                if (edges.find(edge.u, edge.v).label == edge.label) return edge;
            }
        }
        return {};
    }

    const size_t variables;
    EdgeMap<L> edges;
    Vector<Neighbours> revised;                           // by variable
    std::array<Vector<Edge>, Algebra<L>::ranks> pending;  // by the rank of the label
};

}  // namespace qcalc
