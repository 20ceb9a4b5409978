// Atoms, their literals, and the trail of those that are true.
#pragma once

#include <cstdint>
#include <span>

#include "support/vector.hpp"

namespace qcalc::order {

// The literal 2a says that the atom a holds, and 2a + 1 that it does not.
using Atom = uint32_t;
using Literal = uint32_t;
using Literals = std::span<const Literal>;
constexpr Literal no_literal = ~Literal(0);

constexpr Atom atom_of(Literal literal) { return literal / 2; }
constexpr Literal positive(Atom atom) { return 2 * atom; }
constexpr Literal negation(Literal literal) { return literal ^ 1; }

// The place of a clause in its store.
using ClauseRef = uint32_t;

// Why a literal is true: a decision, a clause, or a path through the edge asserted at some time.
class Reason {
  public:
    static constexpr uint32_t max_value = (uint32_t(1) << 31) - 2;

    static Reason decision() { return Reason(~uint32_t(0)); }
    static Reason by_clause(ClauseRef clause) { return Reason(clause); }
    static Reason by_path(uint32_t time) { return Reason(path_flag | time); }

    bool is_decision() const { return code == ~uint32_t(0); }
    bool is_clause() const { return !(code & path_flag); }
    ClauseRef clause() const { return code; }
    uint32_t time() const { return code & ~path_flag; }

  private:
    static constexpr uint32_t path_flag = uint32_t(1) << 31;

    explicit Reason(uint32_t code) : code(code) {}

    uint32_t code;
};

// A literal that is false, though it has a reason. Only the empty clause has `no_literal`.
struct Conflict {
    Literal literal;
    Reason reason;
};

class Trail {
  public:
    struct Step {
        uint32_t level = 0;
        uint32_t position = 0;
        Reason reason = Reason::decision();
        bool is_explained = false;  // its path has been found since it was assigned
    };

    // Takes back all literals, those of level 0 too.
    void start_over(size_t atoms) {
        truncate(0);
        level_starts.clear();
        values.resize(2 * atoms);
        steps.resize(atoms);
        literals.resize(atoms);
    }

    size_t size() const { return count; }
    Literal operator[](size_t position) const { return literals[position]; }
    uint32_t level() const { return level_starts.size(); }
    size_t start_of(uint32_t level) const { return level_starts[level - 1]; }

    bool is_true(Literal literal) const { return values[literal] == Value::yes; }
    bool is_false(Literal literal) const { return values[literal] == Value::no; }
    bool is_open(Literal literal) const { return values[literal] == Value::open; }

    // These hold for assigned atoms.
    Step& step(Atom atom) { return steps[atom]; }
    const Step& step(Atom atom) const { return steps[atom]; }
    uint32_t level_of(Literal literal) const { return steps[atom_of(literal)].level; }
    Literal true_literal(Atom atom) const { return positive(atom) + is_false(positive(atom)); }

    void assign(Literal literal, Reason reason) {
        suppose(literal);
        steps[atom_of(literal)] = {level(), uint32_t(count), reason, false};
        literals[count++] = literal;
    }

    // Makes a literal true without putting it on the trail, for a look ahead.
    void suppose(Literal literal) {
        QCALC_ASSERT(is_open(literal));
        values[literal] = Value::yes;
        values[negation(literal)] = Value::no;
    }
    void forget(Literal literal) { values[literal] = values[negation(literal)] = Value::open; }

    void open_level() { level_starts.push_back(count); }

    // Takes back the levels above this one, of which there must be some.
    void backjump(uint32_t level) {
        truncate(level_starts[level]);
        level_starts.truncate(level);
    }

  private:
    // Unlike a char, an enum aliases nothing, so the loops keep their pointers in registers.
    enum class Value : uint8_t { open, yes, no };

    void truncate(size_t length) {
        for (size_t i = length; i < count; ++i) forget(literals[i]);
        count = length;
    }

    Vector<Value> values;  // by literal
    Vector<Step> steps;    // by atom
    Vector<Literal> literals;
    size_t count = 0;
    Vector<uint32_t> level_starts;
};

}  // namespace qcalc::order
