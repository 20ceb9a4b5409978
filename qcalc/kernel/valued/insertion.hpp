// Local search for a cheap scenario: take a variable out, and put it back where it costs least.
#pragma once

#include <random>

#include "support/poll.hpp"
#include "valued/slots.hpp"

namespace qcalc {

// Holds a base relation for each pair of the variables that are placed, closed on every triangle.
// Loops are left out. A base relation of infinite cost is never taken.
class Insertion {
  public:
    explicit Insertion(const Slots& slots);

    // The table of costs has a row for each slot.
    void set_costs(std::span<const float> by_slot);

    // Places all variables afresh, in a random order. Returns false if one fits nowhere.
    bool build(Poll& poll);

    // Takes over a closed scenario: the base relation of every ordered pair, row by row.
    void start_from(std::span<const uint8_t> scenario);

    // Moves single variables until none gains. All variables must be placed.
    void descend(Poll& poll);

    // Removes and reinserts a few variables, `times` times, and keeps each outcome that is no
    // worse. All variables must be placed.
    void shake(size_t times, Poll& poll);

    // The base relation of each slot; that of a loop means nothing. All variables must be placed.
    Vector<uint8_t> relations() const;

  private:
    // The relations that the variable being placed may still have to another.
    struct Option {
        Variable other;
        uint32_t row;  // of `costs`
        Bases domain;
        float cost;  // the least in the domain
    };
    using Options = std::vector<Option>;

    static constexpr uint32_t free_row = 0;  // for the pairs that are no slot

    bool place(Variable v, double ceiling, Poll& poll);
    void branch_and_bound(size_t depth, double spent, Poll& poll);
    double narrow(const Options& options, const Option& pivot, int base, Options& rest) const;
    float least_cost(uint32_t row, Bases domain) const;
    double cost_of(Variable v) const;
    void require_all_placed() const;

    const Slots& slots;
    const size_t n;
    std::vector<uint32_t> rows;   // by ordered pair
    std::vector<float> costs;     // a row for each slot, and one for its converse
    std::vector<Bases> allowed;   // by row
    std::vector<uint8_t> matrix;  // by ordered pair
    std::vector<Variable> placed;
    std::mt19937 random;

    // The search for one variable's place.
    std::vector<Options> levels;
    std::vector<uint8_t> trial;  // by other variable
    std::vector<uint8_t> best;
    double best_cost = 0;
    size_t nodes_left = 0;
};

}  // namespace qcalc
