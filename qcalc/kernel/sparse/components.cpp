// Biconnected components, by Hopcroft and Tarjan's depth-first search (1973).
#include "sparse/graph.hpp"

namespace qcalc {
namespace {

// The search keeps a stack of its own, since a path may have millions of variables.
class ComponentSearch {
  public:
    explicit ComponentSearch(const Graph& graph)
        : component(graph.heads.size()), graph(graph), depth(graph.variables(), unvisited),
          low(graph.variables()) {
        for (Variable root = 0; root < graph.variables(); ++root) {
            if (depth[root] != unvisited) continue;
            enter(root);
            while (!path.empty()) step();
        }
    }

    std::vector<uint32_t> component;  // by arc

  private:
    static constexpr uint32_t unvisited = 0;

    struct Frame {
        Variable u;
        Arc next;
        size_t mark;  // the length of `open` before the arc to u
    };

    struct OpenArc {
        Variable tail;
        Arc arc;
    };

    void enter(Variable u) {
        path.push_back({u, graph.starts[u], open.size()});
        depth[u] = path.size();
        low[u] = depth[u];
    }

    void step() {
        const Variable u = path.back().u;
        const Arc arc = path.back().next;
        if (arc == graph.starts[u + 1]) {
            leave();
            return;
        }
        ++path.back().next;
        const Variable v = graph.heads[arc];
        if (depth[v] == unvisited) {
            enter(v);
            open.push_back({u, arc});
        } else if (depth[v] + 1 < depth[u]) {  // back to an ancestor above the parent
            open.push_back({u, arc});
            low[u] = std::min(low[u], depth[v]);
        }
    }

    void leave() {
        const Frame finished = path.back();
        path.pop_back();
        if (path.empty()) return;
        const Variable parent = path.back().u;
        low[parent] = std::min(low[parent], low[finished.u]);
        if (low[finished.u] < depth[parent]) return;
        // Nothing below reaches past the parent, so the arcs opened since are one component.
        for (const auto& [tail, arc] : std::span(open).subspan(finished.mark)) {
            component[arc] = count;
            component[graph.arc(graph.heads[arc], tail)] = count;
        }
        open.resize(finished.mark);
        ++count;
    }

    const Graph& graph;
    std::vector<uint32_t> depth;
    std::vector<uint32_t> low;  // the least depth that a variable's subtree has an arc to
    std::vector<Frame> path;
    std::vector<OpenArc> open;  // visited, and in no component yet
    uint32_t count = 0;
};

}  // namespace

void each_component(size_t variables, const Constraints& constraints,
                    const std::function<void(size_t, const ConstraintList&)>& visit) {
    const auto& [sources, targets, labels, width] = constraints;
    constraints.check(variables, width);
    const Graph graph(variables, constraints);
    const std::vector<uint32_t> component = ComponentSearch(graph).component;

    Vector<SortKey> order;  // each constraint, after its component
    for (size_t i = 0; i < constraints.size(); ++i) {
        require(sources[i] != targets[i], "a loop is in no component");
        order.push_back({component[graph.arc(sources[i], targets[i])], i});
    }
    sort_ascending(order);

    std::vector<Variable> local(variables);  // a variable's number in a component
    std::vector<uint32_t> numbered_in(variables, no_variable);  // the component that `local` is for
    auto at = order.begin();
    while (at != order.end()) {
        const uint32_t current = at->first;
        Variable size = 0;
        auto number = [&](Variable u) {
            if (numbered_in[u] != current) {
                numbered_in[u] = current;
                local[u] = size++;
            }
            return local[u];
        };
        ConstraintList list(width);
        for (; at != order.end() && at->first == current; ++at) {
            const size_t i = at->second;
            const Variable source = number(sources[i]);
            const Variable target = number(targets[i]);
            list.add(source, target, labels.subspan(i * width, width));
        }
        visit(size, list);
    }
}

}  // namespace qcalc
