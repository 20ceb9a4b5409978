#include "valued/insertion.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numeric>

namespace qcalc {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();
// The node limit of the search for one variable's place. One descent to a leaf takes a node for
// each variable.
constexpr size_t nodes_per_variable = 12;
constexpr size_t max_shaken = 8;  // variables at once
// Sums of the same costs in another order differ by less, and must not count as a gain.
constexpr double least_gain = 1e-6;

}  // namespace

Insertion::Insertion(const Slots& slots)
    : slots(slots), n(slots.variables), rows(n * n, free_row),
      costs((2 * slots.size() + 1) * slots.bases),
      allowed(2 * slots.size() + 1, low_bits(slots.bases)), matrix(n * n), levels(n + 1), trial(n) {
    for (size_t s = 0; s < slots.size(); ++s) {
        rows[slots.sources[s] * n + slots.targets[s]] = 2 * s + 1;
        rows[slots.targets[s] * n + slots.sources[s]] = 2 * s + 2;
    }
}

void Insertion::set_costs(std::span<const float> by_slot) {
    slots.require_row_for_each(by_slot);
    auto set = [&](size_t row, int base, float cost) {
        require(cost >= 0, "a cost is negative, or no number");
        costs[row * slots.bases + base] = cost;
        allowed[row] &= ~bit(base);
        if (std::isfinite(cost)) allowed[row] |= bit(base);
    };
    for (size_t s = 0; s < slots.size(); ++s) {
        for (size_t b = 0; b < slots.bases; ++b) {
            set(2 * s + 1, b, by_slot[s * slots.bases + b]);
            set(2 * s + 2, slots.converses[b], by_slot[s * slots.bases + b]);
        }
    }
}

bool Insertion::build(Poll& poll) {
    std::vector<Variable> order(n);
    std::iota(order.begin(), order.end(), 0);
    std::ranges::shuffle(order, random);
    placed.clear();
    return std::ranges::all_of(order, [&](Variable v) { return place(v, infinity, poll); });
}

void Insertion::start_from(std::span<const uint8_t> scenario) {
    require(scenario.size() == n * n, "the scenario has the wrong size");
    for (uint8_t base : scenario) require(base < slots.bases, "no such relation");
    matrix.assign(scenario.begin(), scenario.end());
    placed.resize(n);
    std::iota(placed.begin(), placed.end(), 0);
}

void Insertion::descend(Poll& poll) {
    require_all_placed();
    size_t unmoved = 0;
    for (Variable v = 0; unmoved < n; v = (v + 1) % n) {
        std::erase(placed, v);
        if (place(v, cost_of(v) * (1 - least_gain), poll)) {
            unmoved = 0;
        } else {
            placed.push_back(v);
            ++unmoved;
        }
    }
}

void Insertion::shake(size_t times, Poll& poll) {
    require_all_placed();
    if (n < 2) return;
    for (size_t time = 0; time < times; ++time) {
        std::vector<Variable> order = placed;
        std::ranges::shuffle(order, random);
        const size_t count = std::min(n, 2 + random() % (max_shaken - 1));
        const std::span<const Variable> shaken(order.data(), count);
        const std::vector<uint8_t> before = matrix;
        double budget = 0;
        for (Variable v : shaken) {
            std::erase(placed, v);
            budget += cost_of(v);
        }
        budget = budget * (1 + least_gain) + std::numeric_limits<float>::min();  // a tie is welcome
        for (Variable v : shaken) {
            if (!place(v, budget, poll)) break;
            budget -= best_cost;
        }
        if (placed.size() < n) {
            matrix = before;
            placed = order;
        }
    }
}

Vector<uint8_t> Insertion::relations() const {
    require_all_placed();
    Vector<uint8_t> found;
    for (size_t s = 0; s < slots.size(); ++s)
        found.push_back(matrix[slots.sources[s] * n + slots.targets[s]]);
    return found;
}

// Gives v the cheapest place below the ceiling that a short search finds. If there is none, v stays
// out, and the matrix as it was.
bool Insertion::place(Variable v, double ceiling, Poll& poll) {
    Options& options = levels[0];
    options.clear();
    for (Variable w : placed) {
        const uint32_t row = rows[v * n + w];
        options.push_back({w, row, allowed[row], least_cost(row, allowed[row])});
    }
    // As in quicksort, a random pivot splits the others well.
    std::ranges::shuffle(options, random);
    std::ranges::stable_partition(options, [](const Option& o) { return o.row != free_row; });
    best_cost = ceiling;
    nodes_left = nodes_per_variable * n;
    if (ceiling > 0) branch_and_bound(0, 0, poll);
    if (best_cost >= ceiling) return false;
    for (Variable w : placed) {
        matrix[v * n + w] = best[w];
        matrix[w * n + v] = slots.converses[best[w]];
    }
    placed.push_back(v);
    return true;
}

// Branch and bound. `spent` is the cost of the relations in `trial`, with which all that
// `levels[depth]` offers agree.
void Insertion::branch_and_bound(size_t depth, double spent, Poll& poll) {
    const Options& options = levels[depth];
    if (options.empty()) {
        if (spent >= best_cost) return;
        best_cost = spent;
        best = trial;
        return;
    }
    if (nodes_left == 0) return;
    --nodes_left;
    // Choices that cost come first, since they move the bound.
    auto is_choice = [](const Option& o) {
        return o.row != free_row && !std::has_single_bit(o.domain);
    };
    const auto choice = std::ranges::find_if(options, is_choice);
    const Option& pivot = choice == options.end() ? options.front() : *choice;
    const float* const pivot_costs = &costs[pivot.row * slots.bases];

    std::array<std::pair<double, int>, Slots::max_bases> branches;
    size_t count = 0;
    Options& rest = levels[depth + 1];
    for (int base : BitsOf(pivot.domain)) {
        poll.spend(options.size());
        branches[count] = {spent + pivot_costs[base] + narrow(options, pivot, base, rest), base};
        ++count;
    }
    std::sort(branches.begin(), branches.begin() + count);
    for (const auto& [bound, base] : std::span(branches).first(count)) {
        if (bound >= best_cost) return;
        if (count > 1) narrow(options, pivot, base, rest);
        trial[pivot.other] = base;
        branch_and_bound(depth + 1, spent + pivot_costs[base], poll);
    }
}

// Fills `rest` with the other options, once the pivot has `base`. Returns their least cost.
double Insertion::narrow(const Options& options, const Option& pivot, int base,
                         Options& rest) const {
    const uint8_t* const from_pivot = &matrix[pivot.other * n];
    double sum = 0;
    rest.clear();
    for (Option option : options) {
        if (option.other == pivot.other) continue;
        const Bases domain = option.domain & slots.third(base, from_pivot[option.other]);
        if (!domain) return infinity;
        if (domain != option.domain) {
            option.domain = domain;
            option.cost = least_cost(option.row, domain);
        }
        sum += option.cost;
        rest.push_back(option);
    }
    return sum;
}

float Insertion::least_cost(uint32_t row, Bases domain) const {
    float least = infinity;
    for (int b : BitsOf(domain)) least = std::min(least, costs[row * slots.bases + b]);
    return least;
}

// The cost of the relations that the removed variable v last had to the placed ones.
double Insertion::cost_of(Variable v) const {
    double sum = 0;
    for (Variable w : placed) sum += costs[rows[v * n + w] * slots.bases + matrix[v * n + w]];
    return sum;
}

void Insertion::require_all_placed() const {
    require(placed.size() == n, "a variable is not placed");
}

}  // namespace qcalc
