// Turns a proof log into a refutation, with only the steps that its conclusion needs.
#pragma once

#include "labels/widening.hpp"
#include "proving/proof_log.hpp"
#include "proving/proof_text.hpp"

namespace qcalc {

// Replays the inferences that hold outright until a label is empty, and then undoes them from the
// last to the first. A change is kept if a later step needs one of the base relations that it
// removed to be gone. A lemma that a kept step uses is replayed and undone in the same way, when
// its turn comes.
template <class L>
class ProofTrimmer {
    using Entry = typename ProofLog<L>::Entry;

  public:
    explicit ProofTrimmer(const ProofLog<L>& log)
        : log(log), graph(log.graph), algebra(graph.algebra), widening(algebra), labels(log.given),
          needed(labels.size(), algebra.none), numbers(log.entries.size(), unused) {}

    // The log must contain a refutation.
    std::string refutation(Poll& poll) {
        Arc empty = no_arc;
        graph.each_edge([&](Variable, Variable, Arc edge) {
            if (labels[edge].empty()) empty = edge;
        });
        Vector<size_t> marks;  // by entry, the length of the trail before it
        for (const Entry& entry : log.entries) {
            if (empty != no_arc) break;
            marks.push_back(trail.size());
            if (entry.clause.empty()) empty = replay(entry, poll);
        }
        conclude(empty);
        for (; !marks.empty(); marks.pop_back()) {
            const uint32_t entry = marks.size() - 1;
            trim_back_to(marks.back(), poll);
            if (numbers[entry] != unused) prove(entry, poll);
        }
        return write_text(poll);
    }

  private:
    static constexpr uint32_t unused = 0;
    static constexpr uint32_t used = 1;  // until the lemmas are numbered

    struct Change {
        Inference inference;  // `decided` is the cause of what a lemma assumes
        L before;
    };

    enum class Kind : uint8_t { lemma, step, empty };

    struct Line {
        Kind kind;
        Inference inference;  // of a lemma just the cause, and of an empty label just the edge
        L removed;
    };

    // A side of a triangle, in the direction in which it is composed.
    struct Side {
        Arc edge;
        bool reversed;
        L label;
    };

    Side side(Variable from, Variable to) const {
        const Arc edge = graph.arc(std::min(from, to), std::max(from, to));
        return {edge, to < from, oriented(labels[edge], to < from)};
    }
    L oriented(const L& label, bool reversed) const {
        return reversed ? algebra.converse(label) : label;
    }
    std::pair<Side, Side> sides_of(const Inference& inference) const {
        const auto [u, v] = graph.ends(inference.edge);
        return {side(u, inference.cause), side(inference.cause, v)};
    }

    // The forward pass.

    // Replays an entry. Returns the edge that it empties, or `no_arc`.
    Arc replay(const Entry& entry, Poll& poll) {
        for (const Literal<L>& literal : entry.clause) {
            const L denial = algebra.universal - literal.bases;
            if (!restrict({literal.edge, decided}, denial)) return literal.edge;
        }
        for (const Inference& inference : entry.inferences) {
            poll.spend(algebra.size * L::work);
            if (!restrict(inference, allowed_by(inference))) return inference.edge;
        }
        return no_arc;
    }

    L allowed_by(const Inference& inference) const {
        if (inference.is_by_lemma()) {
            return find_literal(log.entries[inference.lemma()].clause, inference.edge)->bases;
        }
        const auto [left, right] = sides_of(inference);
        return algebra.compose(left.label, right.label);
    }

    // Returns false if the label is then empty.
    bool restrict(const Inference& inference, const L& allowed) {
        L& label = labels[inference.edge];
        if (label.within(allowed)) return true;
        trail.push_back({inference, label});
        label &= allowed;
        return !label.empty();
    }

    // The backward pass.

    void conclude(Arc empty) {
        if (empty == no_arc) throw std::logic_error("the log leads to no empty label");
        lines.push_back({Kind::empty, {empty, decided}, algebra.none});
        needed[empty] = algebra.universal;
    }

    void prove(uint32_t lemma, Poll& poll) {
        const size_t mark = trail.size();
        conclude(replay(log.entries[lemma], poll));
        trim_back_to(mark, poll);
        lines.push_back({Kind::lemma, {no_arc, Inference::first_lemma + lemma}, algebra.none});
    }

    void trim_back_to(size_t mark, Poll& poll) {
        for (; trail.size() > mark; trail.pop_back()) {
            poll.spend(algebra.size * L::work);
            const auto& [inference, before] = trail.back();
            const L removed = (before - labels[inference.edge]) & needed[inference.edge];
            labels[inference.edge] = before;
            needed[inference.edge] = needed[inference.edge] - removed;
            if (removed.empty() || inference.cause == decided) continue;
            lines.push_back({Kind::step, inference, removed});
            if (inference.is_by_lemma())
                need_other_literals(inference);
            else
                need_sides(inference, removed);
        }
    }

    void need_other_literals(const Inference& inference) {
        numbers[inference.lemma()] = used;
        for (const Literal<L>& literal : log.entries[inference.lemma()].clause)
            if (literal.edge != inference.edge) needed[literal.edge] |= literal.bases;
    }

    // What is given costs no step, so the sides are widened no further than that.
    void need_sides(const Inference& inference, const L& removed) {
        auto given = [&](const Side& side) {
            return oriented(log.given[side.edge], side.reversed);
        };
        auto [left, right] = sides_of(inference);
        left.label = widening.of_left(left.label, given(left), right.label, removed);
        right.label = widening.of_right(left.label, right.label, given(right), removed);
        for (const Side* side : {&left, &right})
            needed[side->edge] |= oriented(algebra.universal - side->label, side->reversed);
    }

    // Writing.

    std::string write_text(Poll& poll) {
        uint32_t lemmas = 0;
        for (uint32_t& number : numbers)
            if (number != unused) number = ++lemmas;
        for (; !lines.empty(); lines.pop_back()) {
            poll.spend(16 * L::work);
            write(lines.back());
        }
        return std::move(proof.text);
    }

    void write(const Line& line) {
        const Inference& inference = line.inference;
        if (line.kind == Kind::lemma) {
            proof.start_line("lemma");
            proof.add_number(numbers[inference.lemma()]);
            for (const Literal<L>& literal : log.entries[inference.lemma()].clause) {
                write_ends(literal.edge);
                proof.add_label(algebra.bytes_of(literal.bases));
            }
        } else if (line.kind == Kind::empty) {
            proof.start_line("empty");
            write_ends(inference.edge);
        } else if (inference.is_by_lemma()) {
            proof.start_line("use");
            write_ends(inference.edge);
            proof.add_number(numbers[inference.lemma()]);
        } else {
            proof.start_line("via");
            write_ends(inference.edge);
            proof.add_number(inference.cause);
            proof.add_label(algebra.bytes_of(line.removed));
        }
    }

    void write_ends(Arc edge) {
        const auto [u, v] = graph.ends(edge);
        proof.add_number(u);
        proof.add_number(v);
    }

    const ProofLog<L>& log;
    const Closure<L>& graph;
    const Algebra<L>& algebra;
    const Widening<L> widening;
    TableVector<L> labels;  // by edge; the reverse arcs are not kept up
    TableVector<L> needed;  // by edge, the base relations that a kept step needs to be gone
    Vector<Change> trail;
    Vector<uint32_t> numbers;  // by entry
    Vector<Line> lines;        // the last first
    ProofText proof;
};

}  // namespace qcalc
