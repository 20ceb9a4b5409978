#include "labels/cell_plan.hpp"

#include <map>

namespace qcalc {
namespace {

using Mask = Factor::Mask;
using Box = std::vector<Mask>;  // a set of cells: a label of each outer factor

size_t size_of(const Box& box) {
    size_t cells = 1;
    for (Mask side : box) cells *= std::popcount(side);
    return cells;
}

// For all a and c, the base relations b with c in a ∘ b, at [a * size + c].
std::vector<Mask> quotients_of(const Factor& factor) {
    std::vector<Mask> quotients(factor.size * factor.size);
    for (int a = 0; a < factor.size; ++a)
        for (int b = 0; b < factor.size; ++b)
            for (int c : BitsOf(factor.compose(bit(a), bit(b))))
                quotients[a * factor.size + c] |= bit(b);
    return quotients;
}

// Saturating pairs only spare work, so a few of them will do.
std::vector<SaturatingPair> find_saturating_pairs(const std::vector<Factor>& factors) {
    constexpr size_t max_pairs = 64;
    std::vector<SaturatingPair> pairs{{0, 0}};
    for (const Factor& factor : factors) {
        std::vector<SaturatingPair> longer;
        for (const auto [left, right] : pairs)
            for (int a = 0; a < factor.size; ++a)
                for (int b = 0; b < factor.size && longer.size() < max_pairs; ++b)
                    if (factor.compose(bit(a), bit(b)) == factor.all())
                        longer.push_back({left * factor.size + a, right * factor.size + b});
        pairs = std::move(longer);
    }
    return pairs;
}

Vector<Label16> table_of(const Factor& factor) {
    Vector<Label16> table;
    for (int a = 0; a < factor.size; ++a)
        for (int b = 0; b < factor.size; ++b)
            table.push_back(Label16::at(factor.compose(bit(a), bit(b))));
    return table;
}

class Planner {
  public:
    Planner(std::span<const Factor> outer, CellPlan& plan) : outer(outer), plan(plan) {
        for (const Factor& factor : outer) quotients.push_back(quotients_of(factor));
    }

    // The cells b with c in a ∘ b.
    Box quotient(size_t a, size_t c) const {
        Box box(outer.size());
        for (size_t f = outer.size(); f > 0; --f) {
            const size_t size = outer[f - 1].size;
            box[f - 1] = quotients[f - 1][a % size * size + c % size];
            a /= size;
            c /= size;
        }
        return box;
    }

    // Returns the plane for the union of `cells`, and plans that union if it is new.
    uint32_t plane_of(const Box& cells) {
        if (size_of(cells) == 0) return plan.cells;
        if (const auto found = known.find(cells); found != known.end()) return found->second;
        const auto several = std::ranges::find_if_not(cells, std::has_single_bit<Mask>);
        const uint32_t plane =
            several == cells.end() ? only_cell(cells) : join(cells, several - cells.begin());
        known.emplace(cells, plane);
        return plane;
    }

  private:
    uint32_t only_cell(const Box& cells) const {
        uint32_t cell = 0;
        for (size_t f = 0; f < outer.size(); ++f)
            cell = cell * outer[f].size + std::countr_zero(cells[f]);
        return cell;
    }

    // Plans `cells` as the union of two parts, cut in factor f. The first part is the largest
    // quotient that fits, since those are needed anyway.
    uint32_t join(const Box& cells, size_t f) {
        Box first = cells;
        first[f] = bit(std::countr_zero(cells[f]));
        for (Mask mask : quotients[f]) {
            if (mask == cells[f] || mask & ~cells[f]) continue;
            const int gain = std::popcount(mask) - std::popcount(first[f]);
            if (gain > 0 || (gain == 0 && mask < first[f])) first[f] = mask;
        }
        Box second = cells;
        second[f] &= ~first[f];
        const PlaneUnion both{plane_of(first), plane_of(second)};
        plan.unions.push_back(both);
        return plan.planes() - 1;
    }

    std::span<const Factor> outer;
    CellPlan& plan;
    std::vector<std::vector<Mask>> quotients;  // by factor
    std::map<Box, uint32_t> known;             // the plane of each box
};

}  // namespace

CellPlan::CellPlan(const std::vector<Factor>& factors, const std::string& instructions)
    : cell_bits(factors.back().size),
      last_factor(cell_bits, table_of(factors.back()), instructions),
      saturating_pairs(find_saturating_pairs(factors)) {
    const auto outer = std::span(factors).first(factors.size() - 1);
    for (const Factor& factor : outer) cells *= factor.size;
    Planner planner(outer, *this);
    Vector<SortKey> by_reach;
    for (size_t a = 0; a < cells; ++a) {
        size_t reach = 0;
        for (size_t c = 0; c < cells; ++c) {
            const Box quotient = planner.quotient(a, c);
            sources.push_back(planner.plane_of(quotient));
            reach += size_of(quotient);
        }
        by_reach.push_back({~reach, a});
    }
    sort_ascending(by_reach);
    for (const auto& [key, a] : by_reach) order.push_back(a);
}

}  // namespace qcalc
