#include "walk/walk.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

namespace qcalc {
namespace {

constexpr size_t max_axes = 4;  // no calculus can have as many base relations as five make
// Weights are capped so that the costs of a variable's constraints add up within `Placer::Cost`.
constexpr int max_weight = 32;
// All weights drop by one after a number of increases, which is a factor times the root of the
// number of edges. Fewer increases leave the walk stuck, and more make it erratic. The best factor
// differs from network to network, so it sweeps down this range again and again.
constexpr double slowest_decay = 1.7;
constexpr double quickest_decay = 0.9;
constexpr uint64_t sweep_steps_per_edge = 100;
// Points drift into clumps, and a random place in a gap should be as likely between any two.
constexpr uint64_t steps_between_spreads = 300;
constexpr int64_t work_per_step = 10'000;

}  // namespace

Walk::Walk(size_t variables, const Constraints& constraints, std::vector<int> base_of_code,
           uint32_t seed, Poll& poll)
    : width(constraints.width), base_of_code(std::move(base_of_code)), incident(variables),
      random(seed + 1) {
    size_t codes = 1;
    for (; codes < this->base_of_code.size(); codes *= relation_count)
        digit_values.insert(digit_values.begin(), codes);
    require(codes == this->base_of_code.size() && codes > 1, "expected a base for each code");
    require(digit_values.size() <= max_axes, "too many axes");
    for (int base : this->base_of_code) require(size_t(base) < 8 * width, "base out of range");
    constraints.check(variables, width);

    for (size_t i = 0; i < constraints.size(); ++i) {
        poll.spend(codes);
        const Edge edge{constraints.sources[i], constraints.targets[i]};
        if (edge.source == edge.target) continue;
        for (Variable u : {edge.source, edge.target}) {
            require(incident[u].size() < max_degree, "a variable has too many constraints");
            incident[u].push_back(edges.size());
        }
        edges.push_back(edge);
        add_distances(&constraints.labels[i * width]);
    }
    for (size_t i = 0; i < variables * digit_values.size(); ++i) {
        const Point one = 1 + random() % (Placer::point_limit - 2);
        const Point other = 1 + random() % (Placer::point_limit - 2);
        places.push_back({std::min(one, other), std::max(one, other) + 1});
    }
    for (uint32_t e = 0; e < edges.size(); ++e) update(e);
}

bool Walk::run(uint64_t more, Poll& poll) {
    for (; more > 0 && !violated.empty(); --more) {
        poll.spend(work_per_step);
        step();
        ++steps;
        if (steps % std::max<uint64_t>(steps_between_spreads, incident.size()) != 0) continue;
        for (size_t axis = 0; axis < digit_values.size(); ++axis) spread(axis);
    }
    return violated.empty();
}

ConstraintList Walk::relations() const {
    ConstraintList list(width);
    for (const Edge& edge : edges) {
        const int base = base_of_code[edge.code];
        std::vector<uint8_t> label(width);
        label[base / 8] = 1 << (base % 8);
        list.add(edge.source, edge.target, label);
    }
    return list;
}

// A move changes one axis, so a code that is right on more of them has to cost less.
void Walk::add_distances(const uint8_t* label) {
    const size_t start = distances.size();
    for (int base : base_of_code) {
        const bool is_allowed = label[base / 8] >> (base % 8) & 1;
        distances.push_back(is_allowed ? 0 : digit_values.size());
    }
    const auto own = std::span(distances).subspan(start);
    for (size_t value : digit_values) {
        for (size_t first = 0; first < own.size(); ++first) {
            if (first / value % relation_count != 0) continue;
            uint8_t nearest = own[first];
            for (size_t relation = 0; relation < relation_count; ++relation)
                nearest = std::min(nearest, own[first + relation * value]);
            for (size_t relation = 0; relation < relation_count; ++relation) {
                uint8_t& distance = own[first + relation * value];
                distance = std::min<uint8_t>(distance, nearest + 1);
            }
        }
    }
}

void Walk::step() {
    const uint32_t e = violated[random() % violated.size()];
    std::optional<Move> best;
    for (size_t axis = 0; axis < digit_values.size(); ++axis) {
        for (Variable u : {edges[e].source, edges[e].target}) {
            const Move move = best_move(u, axis);
            const bool wins_tie = best && move.gain == best->gain && random() % 2 == 0;
            if (!best || move.gain > best->gain || wins_tie) best = move;
        }
    }
    apply(*best);
    if (best->gain == 0) add_weight(e);
}

// Staying is one of the places, so the best move gains 0 or more.
Walk::Move Walk::best_move(Variable u, size_t axis) {
    const size_t value = digit_values[axis];
    int present_cost = 0;
    neighbours.resize(incident[u].size());
    for (size_t i = 0; i < incident[u].size(); ++i) {
        const uint32_t e = incident[u][i];
        const Edge& edge = edges[e];
        const bool is_source = edge.source == u;
        const uint8_t* by_relation =
            distances_of(e) + edge.code - edge.code / value % relation_count * value;
        neighbours[i].interval = place(is_source ? edge.target : edge.source, axis);
        for (int relation = 0; relation < relation_count; ++relation) {
            const int stated = is_source ? relation : converse_of(relation);
            neighbours[i].costs[relation] = edge.weight * by_relation[stated * value];
        }
        present_cost += edge.weight * distances_of(e)[edge.code];
    }
    const auto [interval, cost] = placer.cheapest(neighbours, random);
    return {u, axis, interval, present_cost - cost};
}

void Walk::apply(const Move& move) {
    if (move.interval.start == move.interval.end) return spread(move.axis);
    place(move.variable, move.axis) = move.interval;
    for (uint32_t e : incident[move.variable]) update(e);
}

void Walk::update(uint32_t e) {
    Edge& edge = edges[e];
    edge.code = 0;
    for (size_t axis = 0; axis < digit_values.size(); ++axis)
        edge.code = edge.code * relation_count +
                    relation_of(place(edge.source, axis), place(edge.target, axis));
    const bool is_violated = distances_of(e)[edge.code] > 0;
    if (is_violated == (edge.position != satisfied)) return;
    if (is_violated) {
        edge.position = violated.size();
        violated.push_back(e);
        return;
    }
    violated[edge.position] = violated.back();
    edges[violated.back()].position = edge.position;
    violated.pop_back();
    edge.position = satisfied;
}

void Walk::add_weight(uint32_t e) {
    if (edges[e].weight == 1) heavy.push_back(e);
    edges[e].weight = std::min(edges[e].weight + 1, max_weight);
    ++increases;
    const uint64_t sweep = sweep_steps_per_edge * edges.size();
    const double decay_period =
        std::lerp(slowest_decay, quickest_decay, double(steps % sweep) / sweep);
    if (increases >= decay_period * std::sqrt(edges.size())) decay_weights();
}

void Walk::decay_weights() {
    increases = 0;
    for (uint32_t e : heavy) --edges[e].weight;
    std::erase_if(heavy, [&](uint32_t e) { return edges[e].weight == 1; });
}

// Makes all gaps equal, and keeps the order.
void Walk::spread(size_t axis) {
    std::vector<Point> points;
    for (Variable u = 0; u < incident.size(); ++u)
        points.insert(points.end(), {place(u, axis).start, place(u, axis).end});
    std::ranges::sort(points);
    const Point gap = Placer::point_limit / (points.size() + 1);
    auto moved = [&](Point p) {
        return Point(gap * (1 + std::ranges::lower_bound(points, p) - points.begin()));
    };
    for (Variable u = 0; u < incident.size(); ++u)
        place(u, axis) = {moved(place(u, axis).start), moved(place(u, axis).end)};
}

}  // namespace qcalc
