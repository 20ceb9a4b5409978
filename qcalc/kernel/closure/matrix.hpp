// Algebraic closure a whole row of the matrix at a time, on the complete graph or a dense one.
#pragma once

#include "closure/closure.hpp"
#include "closure/deferred_edges.hpp"
#include "sparse/graph.hpp"

namespace qcalc {

template <class L>
class Matrix final : public Closure<L> {
    using Closure<L>::algebra;
    using Closure<L>::labels;
    using Closure<L>::queue;
    using Closure<L>::variables;

  public:
    Matrix(const Algebra<L>& algebra, size_t variables, Poll& poll)
        : Closure<L>(algebra, variables, variables * padded(variables), poll),
          stride(padded(variables)), length(Revision<L>::padded(variables)),
          revision(length, algebra.size), blocks((length + block - 1) / block),
          adjacent(variables * blocks), total_weight(algebra.weight(algebra.universal)) {
        for (Variable u = 0; u < variables; ++u) {
            labels[arc(u, u)] = algebra.identity;
            for (size_t b = 0; b * block < variables; ++b)
                adjacent[u * blocks + b] = low_bits(std::min(block, variables - b * block));
            if (!algebra.sorted) disconnect(u, u);
            // The padding holds the empty label, which no revision changes.
            for (Variable v = variables; v < stride; ++v) labels[arc(u, v)] = algebra.none;
        }
        if (variables >= min_loose_variables && !algebra.sorted &&
            !algebra.saturating_bases().empty())
            deferred.emplace(algebra, variables);
        this->queue_universal_edges();
    }

    // Pairs outside the graph stay universal, which an absorbing algebra ignores.
    Matrix(const Algebra<L>& algebra, const Graph& graph, Poll& poll)
        : Matrix(algebra, graph.variables(), poll) {
        require(algebra.absorbing, "the universal label must not restrict its neighbours");
        adjacent = Vector<uint64_t>(adjacent.size());
        for (Variable u = 0; u < variables; ++u) {
            if (algebra.sorted) connect(u, u);
            for (Variable v : graph.neighbours(u)) connect(u, v);
        }
    }

    Arc arc(Variable u, Variable v) const override { return u * stride + v; }
    std::pair<Variable, Variable> ends(Arc arc) const override {
        return {arc / stride, arc % stride};
    }
    void each_edge(const std::function<void(Variable, Variable, Arc)>& visit) const override {
        for (Variable u = 0; u < variables; ++u) {
            for (size_t b = u / block; b < blocks; ++b) {
                for (int position : BitsOf(adjacent[u * blocks + b])) {
                    const Variable v = b * block + position;
                    if (v >= u) visit(u, v, arc(u, v));
                }
            }
        }
    }

    bool propagate(Poll& poll) override {
        const bool is_first_closure = deferred && !this->recording && this->has_usual_queue();
        if (!(is_first_closure ? revise_tight_first(poll) : revise_queued(poll))) return false;
        QCALC_ASSERT(this->is_closed());
        return true;
    }

    float impact(Arc edge, const L& part) override {
        float sum = 0;
        const auto [u, v] = ends(edge);
        each_narrowed(u, part, v, [&](Variable from, Variable, Variable w, const L& label) {
            sum += tightness(label) - tightness(labels[arc(from, w)]);
            return true;
        });
        return sum;
    }

    [[gnu::flatten]] float probe(Arc edge, const L& part, int revisions) override {
        constexpr float impact_of_conflict = 1000;  // from 100 to 10,000 do as well
        if constexpr (!L::narrow) return 0;         // too costly for wide labels
        const size_t mark = this->trail.size();
        const auto [u, v] = ends(edge);
        bool possible = this->narrow(edge, arc(v, u), part, decided);
        for (int i = 0; possible && i < revisions; ++i) {
            const Arc next = queue.pop();
            if (next == no_arc) break;
            possible = revise(next);
        }
        float sum = 0;
        for (size_t end = this->trail.size(); end > mark; --end) {
            const auto& change = this->trail[end - 1];
            sum += tightness(labels[change.edge]) - tightness(change.before);
            labels[change.edge] = change.before;  // for an earlier change of the same edge
        }
        this->undo(mark);
        return possible ? sum : impact_of_conflict;
    }

  private:
    static constexpr size_t max_matrix_variables = 65000;     // padded, its arcs fit in 32 bits
    static constexpr size_t min_loose_variables = 2 * block;  // shorter rows gain nothing

    // The distance between rows.
    static size_t padded(size_t variables) {
        require(variables <= max_matrix_variables, "too many variables for a matrix");
        if (!L::narrow) return Revision<L>::padded(variables);
        size_t blocks = (variables + block - 1) / block;
        // An odd number of blocks spreads a column over all cache sets. Short rows fit anyway.
        if (blocks > 4) blocks |= 1;
        return blocks * block;
    }

    bool is_in_graph(Arc edge) const override {
        const auto [u, v] = ends(edge);
        return v < variables && (adjacent[u * blocks + v / block] & bit(v % block));
    }

    void connect(Variable u, Variable v) { adjacent[u * blocks + v / block] |= bit(v % block); }
    void disconnect(Variable u, Variable v) { adjacent[u * blocks + v / block] &= ~bit(v % block); }

    RowPair<L> row_through(Variable u, Variable v) const {
        return {&labels[arc(v, 0)], &labels[arc(u, 0)], &adjacent[u * blocks]};
    }

    // Supposing that the arc from u to v had `label`, calls visit(from, via, w, narrowed) for each
    // M[from, w] that the path through the other end would narrow, until it returns false.
    template <class Visit>
    bool each_narrowed(Variable u, const L& label, Variable v, Visit visit) {
        revision.clear();
        algebra.revise(label, row_through(u, v), revision);
        algebra.revise(algebra.converse(label), row_through(v, u), revision);
        return revision.each([&](size_t column, const L& narrowed) {
            const Variable in_second_row = -Variable(column >= length);  // a mask, and no branch
            const Variable from = u ^ ((u ^ v) & in_second_row);
            const Variable via = u ^ v ^ from;
            const Variable w = column - (length & in_second_row);
            // Without sorts, (u, v, v) is no triangle.
            return !this->is_edge(via, w) || visit(from, via, w, narrowed);
        });
    }

    int64_t row_work() const { return L::narrow ? length : int64_t(length) * algebra.size; }

    float tightness(const L& label) const { return total_weight / (1 + algebra.weight(label)); }

    // M[u, :] &= M[u, v] ∘ M[v, :], and the same from v. Both rows are worked out before either
    // changes, which with sorts can touch a cell of the other.
    bool revise(Arc edge) {
        auto apply = [&](Variable u, Variable via, Variable w, const L& label) {
            if (algebra.sorted) return this->restrict(arc(u, w), arc(w, u), label, via);
            return this->narrow(arc(u, w), arc(w, u), label, via);
        };
        ++this->revisions;
        const auto [u, v] = ends(edge);
        return each_narrowed(u, labels[edge], v, apply);
    }

    // A hard search spends most of its time here and in `probe`, so their inlining is not left to
    // what remains of the compiler's budget.
    [[gnu::flatten]] bool revise_queued(Poll& poll) {
        while (true) {
            poll.spend(row_work());
            const Arc edge = queue.pop();
            if (edge == no_arc) return true;
            if (!revise(edge)) return false;
        }
    }

    // Reaches the closure of `revise_queued`, but defers loose edges and keeps no trail. Each
    // triangle that is not closed has an edge that is either queued or deferred.
    bool revise_tight_first(Poll& poll) {
        auto apply = [&](Variable u, Variable via, Variable w, const L& subset) {
            const L label = algebra.refine(subset);
            if (!deferred->is_loose(label)) return this->narrow(arc(u, w), arc(w, u), subset, via);
            labels[arc(u, w)] = label;
            labels[arc(w, u)] = algebra.converse(label);
            deferred->defer(u, w);
            return true;
        };
        size_t rows = 1;
        while (true) {
            poll.spend(rows * row_work());
            rows = 1;
            if (const Arc edge = queue.pop(); edge != no_arc) {
                const auto [u, v] = ends(edge);
                if (!each_narrowed(u, labels[edge], v, apply)) return false;
                ++this->revisions;
                continue;
            }
            const Variable v = deferred->pop();
            if (v == no_arc) return true;
            for (Variable u : deferred->take_rows(v, &labels[arc(v, 0)])) {
                revision.clear();
                algebra.revise(labels[arc(u, v)], row_through(u, v), revision);
                auto apply_here = [&](Variable w, const L& label) {
                    return w == v || apply(u, v, w, label);
                };
                if (!revision.each(apply_here)) return false;
                ++rows;
            }
            this->revisions += rows / 2;
        }
    }

    const uint32_t stride;  // from one row to the next
    const uint32_t length;  // of the part of a row that is revised
    Revision<L> revision;
    const size_t blocks;        // in a row
    Vector<uint64_t> adjacent;  // a bit for each arc of the graph
    std::optional<DeferredEdges<L>> deferred;
    const float total_weight;
};

}  // namespace qcalc
