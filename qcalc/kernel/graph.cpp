#include "graph.hpp"

#include <numeric>

namespace qcalc {

Graph::Graph(size_t variables, std::span<const Variable> sources,
             std::span<const Variable> targets) {
    require(variables < decided && sources.size() == targets.size() && sources.size() < no_arc / 2,
            "bad graph");
    starts.resize(variables + 1);
    for (size_t i = 0; i < sources.size(); ++i) {
        require(sources[i] < variables && targets[i] < variables, "variable out of range");
        ++starts[sources[i]], ++starts[targets[i]];
    }
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    std::vector<Variable> unsorted(starts.back());
    for (size_t i = 0; i < sources.size(); ++i) {
        unsorted[--starts[sources[i]]] = targets[i];
        unsorted[--starts[targets[i]]] = sources[i];
    }
    // Writing each arc the other way round, tail by tail, sorts the lists.
    heads.resize(starts.back());
    std::vector<Arc> ends = starts;
    for (Variable u = 0; u < variables; ++u)
        for (Arc arc = starts[u]; arc < starts[u + 1]; ++arc) heads[ends[unsorted[arc]]++] = u;
    Arc kept = 0;
    for (Variable u = 0; u < variables; ++u) {
        auto first = heads.begin() + starts[u], last = heads.begin() + ends[u];
        last = std::remove(first, std::unique(first, last), u);
        for (starts[u] = kept; first != last; ++first) heads[kept++] = *first;
    }
    heads.resize(starts.back() = kept);
}

// Approximate minimum degree on the quotient graph (Amestoy, Davis and Duff 1996): the clique that
// an elimination leaves is stored once, as a list, so the work is about the size of the result.
// As there, variables of very high degree are set aside and come last.
Graph triangulate(const Graph& graph, size_t max_edges, Poll& poll) {
    const size_t n = graph.variables(), hub_degree = 16 + 10 * std::sqrt(n);
    std::vector<std::vector<Variable>> plain(n), cliques_of(n), clique(n);
    std::vector<Variable> hubs, sources, targets, seen(n, no_arc), counted(n, no_arc);
    std::vector<size_t> degree(n), outside(n);
    std::vector<bool> done(n), hub(n);
    DegreeQueue queue;
    auto connect = [&](Variable u, Variable v) {
        if (sources.size() >= std::min<size_t>(max_edges, no_arc / 2 - 1)) throw std::bad_alloc();
        sources.push_back(u), targets.push_back(v);
    };
    for (Variable u = 0; u < n; ++u) {
        auto around = graph.neighbours(u);
        if ((hub[u] = around.size() > hub_degree)) {
            for (Variable other : hubs) connect(u, other);
            hubs.push_back(u);
        } else {
            plain[u].assign(around.begin(), around.end());
            queue.push(u, degree[u] = around.size());
        }
    }
    Variable p;
    for (size_t d, left = n; queue.pop(p, d);) {
        if (done[p] || d != degree[p]) continue;
        done[p] = true, seen[p] = p, --left;
        auto gather = [&](std::vector<Variable>& list) {
            for (Variable v : std::exchange(list, {}))
                if (std::exchange(seen[v], p) != p) clique[p].push_back(v), connect(p, v);
        };
        gather(plain[p]);
        for (Variable c : std::exchange(cliques_of[p], {})) gather(clique[c]);
        if (clique[p].size() == left) {  // all that remain are now adjacent
            for (size_t i = 0; i < left; poll.spend(i++))
                for (size_t j = 0; j < i; ++j) connect(clique[p][i], clique[p][j]);
            break;
        }
        // outside[c] becomes the number of members of clique c that the new clique lacks.
        for (Variable v : clique[p])
            for (Variable c : cliques_of[v]) {
                if (std::exchange(counted[c], p) != p) outside[c] = clique[c].size();
                outside[c] -= outside[c] > 0;
            }
        for (Variable v : clique[p]) {
            if (hub[v]) continue;
            poll.spend(8 * (plain[v].size() + cliques_of[v].size()));
            std::erase_if(plain[v], [&](Variable w) { return seen[w] == p; });
            size_t bound = plain[v].size() + clique[p].size() - 1;
            std::erase_if(cliques_of[v], [&](Variable c) {
                bound += outside[c];
                if (!outside[c]) clique[c] = std::vector<Variable>();  // absorbed
                return !outside[c];
            });
            cliques_of[v].push_back(p);
            queue.push(v, degree[v] = std::min(bound, left));
        }
    }
    return Graph(n, sources, targets);
}

// Hopcroft and Tarjan's depth-first search, with its own stack.
std::vector<uint32_t> biconnected_components(const Graph& graph) {
    struct Frame {
        Variable u;
        Arc next;
        size_t mark;  // of `open`, before the arc to u
    };
    std::vector<uint32_t> component(graph.heads.size()), depth(graph.variables()), low(depth);
    std::vector<std::pair<Variable, Arc>> open;
    std::vector<Frame> path;
    uint32_t count = 0;
    for (Variable root = 0; root < graph.variables(); ++root) {
        if (depth[root]) continue;
        depth[root] = low[root] = 1;
        for (path.push_back({root, graph.starts[root], 0}); !path.empty();) {
            auto [u, arc, mark] = path.back();
            if (arc < graph.starts[u + 1]) {
                ++path.back().next;
                Variable v = graph.heads[arc];
                if (!depth[v]) {
                    path.push_back({v, graph.starts[v], open.size()});
                    open.push_back({u, arc});
                    depth[v] = low[v] = path.size();
                } else if (depth[v] + 1 < depth[u]) {
                    open.push_back({u, arc});
                    low[u] = std::min(low[u], depth[v]);
                }
                continue;
            }
            path.pop_back();
            if (path.empty()) break;
            Variable parent = path.back().u;
            low[parent] = std::min(low[parent], low[u]);
            if (low[u] < depth[parent]) continue;
            for (; open.size() > mark; open.pop_back()) {
                auto [tail, edge] = open.back();
                component[edge] = component[graph.arc(graph.heads[edge], tail)] = count;
            }
            ++count;
        }
    }
    return component;
}

void each_component(size_t variables, const Constraints& constraints, size_t width,
                    const std::function<void(size_t, const ConstraintList&)>& visit) {
    const auto& [sources, targets, labels] = constraints;
    require(labels.size() == sources.size() * width, "the arrays differ in length");
    const Graph graph(variables, sources, targets);
    const auto component = biconnected_components(graph);
    std::vector<std::pair<uint32_t, uint32_t>> order;
    for (size_t i = 0; i < sources.size(); ++i) {
        require(sources[i] != targets[i], "a loop is in no component");
        order.push_back({component[graph.arc(sources[i], targets[i])], i});
    }
    std::ranges::sort(order);
    std::vector<Variable> local(variables), owner(variables, no_arc);
    for (auto at = order.begin(); at != order.end();) {
        const uint32_t current = at->first;
        ConstraintList list;
        Variable size = 0;
        auto number = [&](Variable u) {
            return std::exchange(owner[u], current) == current ? local[u] : local[u] = size++;
        };
        for (; at != order.end() && at->first == current; ++at) {
            list.sources.push_back(number(sources[at->second]));
            list.targets.push_back(number(targets[at->second]));
            std::ranges::copy(labels.subspan(at->second * width, width),
                              std::back_inserter(list.labels));
        }
        visit(size, list);
    }
}

}  // namespace qcalc
