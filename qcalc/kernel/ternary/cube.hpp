// Labels on all ordered triples of variables, kept closed, with a trail to undo changes.
#pragma once

#include <array>

#include "closure/edge_queue.hpp"
#include "labels/algebra.hpp"

namespace qcalc {

using Cell = uint32_t;
using Corners = std::array<Variable, 3>;

// Closed means that R(a, b, d) ⊆ R(a, b, c) ∘ R(b, c, d) for all distinct a, b, c and d, and that
// each order of a triple lies within the permuted label of every other. A permutation may give a
// set, so all six orders are stored.
//
// The labels R(a, b, :) are a row, and composition revises a whole row at a time. Invariants: the
// orders of each triple agree, and each composition that does not hold has an operand in a queued
// row.
template <class L>
class Cube final : public CubeBase {
  public:
    struct Change {
        Cell cell;
        L before;
    };

    // `permuted` has the inverse of each base relation, then the shortcuts, then the homings. The
    // algebra's converses are not used.
    Cube(const Algebra<L>& algebra, Vector<L> permuted, size_t variables, Poll& poll)
        : algebra(algebra), variables(variables), stride(padded(variables)),
          permuted(std::move(permuted)), revision(stride, algebra.size),
          columns((stride + block - 1) / block), queue(variables * variables) {
        require(this->permuted.size() == permutations.size() * algebra.size,
                "expected three permutations of each base relation");
        for (size_t d = 0; d < variables; ++d) columns[d / block] |= bit(d % block);
        // Padding, and a triple with a repeated variable, hold the empty label.
        labels.reserve(variables * variables * stride);
        for (Cell cell = 0; cell < variables * variables * stride; ++cell) {
            poll.spend(L::work);
            labels.push_back(is_triple(corners_of(cell)) ? algebra.universal : algebra.none);
        }
        for (Cell cell = 0; cell < labels.size() && !refuted; ++cell) {
            if (!is_triple(corners_of(cell))) continue;
            poll.spend(L::work);
            queue.push(cell / stride, 0);
            refuted = !permute(corners_of(cell));
        }
    }

    const Algebra<L>& algebra;
    const size_t variables;
    TableVector<L> labels;  // by cell
    Vector<Change> trail;

    Corners corners_of(Cell cell) const {
        const Cell row = cell / stride;
        return {Variable(row / variables), Variable(row % variables), Variable(cell % stride)};
    }

    void add(Column corners, Bytes packed) override {
        const Vector<L> stated = algebra.read_all(packed);
        require(corners.size() == 3 * stated.size(), "the arrays differ in length");
        for (size_t i = 0; i < stated.size(); ++i) {
            const Corners triple = checked(&corners[3 * i]);
            if (!refuted) refuted = !restrict(triple, stated[i]);
        }
    }

    // Intersects the label of a triple with any label. Returns false if that empties one of its
    // orders; that change is then the last on the trail.
    bool restrict(const Corners& triple, const L& label) {
        const Cell cell = cell_of(triple);
        if (labels[cell].within(label)) return true;
        if (recording) trail.push_back({cell, labels[cell]});
        labels[cell] &= label;
        if (labels[cell].empty()) return false;
        queue.push(cell / stride, 0);
        return permute(triple);
    }

    bool assume_packed(Variable a, Variable b, Variable c, Bytes label, Poll& poll) override {
        return assume({a, b, c}, algebra.read_one(label), poll);
    }
    bool assume(const Corners& triple, const L& label, Poll& poll) {
        recording = true;
        if (refuted) return false;
        return restrict(checked(triple.data()), label) && propagate(poll);
    }

    size_t mark() const override { return trail.size(); }

    void undo(size_t mark) override {
        if (trail.size() <= mark) return;
        queue.clear();
        while (trail.size() > mark) {
            labels[trail.back().cell] = trail.back().before;
            trail.pop_back();
        }
    }

    bool propagate(Poll& poll) override {
        const int64_t row_work = L::narrow ? stride : int64_t(stride) * algebra.size;
        while (true) {
            poll.spend(2 * variables * row_work);
            const Arc row = queue.pop();
            if (row == no_arc) return true;
            const Variable p = row / variables;
            const Variable q = row % variables;
            for (Variable other = 0; other < variables; ++other) {
                if (other == p || other == q) continue;
                if (!revise(p, q, other)) return false;  // the row holds the left operand
                if (!revise(other, p, q)) return false;  // the row is the right operand
            }
        }
    }

    Vector<uint8_t> labels_of(Column corners) const override {
        require(corners.size() % 3 == 0, "expected whole triples");
        Vector<uint8_t> found;
        for (size_t i = 0; i < corners.size(); i += 3)
            algebra.write(labels[cell_of(checked(&corners[i]))], found);
        return found;
    }

    bool is_atomic() const override {
        return std::ranges::all_of(labels, [](const L& label) { return label.count() <= 1; });
    }

  private:
    static constexpr size_t max_cube_variables = 1200;  // padded, its cells fit in 31 bits
    // The order of the corners under inverse, shortcut and homing.
    static constexpr std::array<std::array<int, 3>, 3> permutations{
        {{1, 0, 2}, {0, 2, 1}, {1, 2, 0}}};

    // The length of a row.
    static size_t padded(size_t variables) {
        require(variables <= max_cube_variables, "too many variables for a cube");
        return Revision<L>::padded(variables);
    }

    Cell cell_of(const Corners& triple) const {
        const auto& [a, b, c] = triple;
        return (a * variables + b) * stride + c;
    }

    bool is_triple(const Corners& triple) const {
        const auto& [a, b, c] = triple;
        return a < variables && b < variables && c < variables && a != b && b != c && a != c;
    }

    Corners checked(const Variable* corners) const {
        const Corners triple{corners[0], corners[1], corners[2]};
        require(is_triple(triple), "expected three distinct variables");
        return triple;
    }

    // Passes a triple's label to its other orders. Each nested call narrows one, so this ends.
    bool permute(const Corners& triple) {
        for (size_t p = 0; p < permutations.size(); ++p) {
            L allowed = algebra.none;
            labels[cell_of(triple)].each([&](int b) { allowed |= permuted[p * algebra.size + b]; });
            const auto& [first, second, third] = permutations[p];
            if (!restrict({triple[first], triple[second], triple[third]}, allowed)) return false;
        }
        return true;
    }

    // R(a, b, :) &= R(a, b, c) ∘ R(b, c, :)
    bool revise(Variable a, Variable b, Variable c) {
        ++revisions;
        const L* via = &labels[cell_of({b, c, 0})];
        const L* row = &labels[cell_of({a, b, 0})];
        revision.clear();
        algebra.revise(row[c], {via, row, columns.data()}, revision);
        return revision.each([&](Variable d, const L& label) {
            return d == c || restrict({a, b, d}, label);  // (b, c, c) is no triple
        });
    }

    const size_t stride;
    const Vector<L> permuted;
    Revision<L> revision;
    Vector<uint64_t> columns;  // a bit for each column that is no padding
    EdgeQueue queue;           // of rows, all of one rank
};

}  // namespace qcalc
