// Approximate minimum degree on the quotient graph (Amestoy, Davis and Duff 1996): the clique that
// an elimination leaves is stored once, as a list, so the work is about the size of the result.
#include <cmath>

#include "sparse/degree_queue.hpp"
#include "sparse/graph.hpp"

namespace qcalc {
namespace {

// A clique is identified by the pivot whose elimination left it. Two variables that are not yet
// eliminated are adjacent if one is in the other's `adjacent` list, or if they share a clique.
class MinimumDegree {
  public:
    MinimumDegree(const Graph& graph, size_t max_edges, Poll& poll)
        : n(graph.variables()), max_edges(std::min(max_edges, Graph::max_edges)), poll(poll),
          left(n), adjacent(n), cliques_of(n), clique(n), joined(n, no_variable),
          counted(n, no_variable), degree(n), outside(n), done(n), is_hub(n) {
        // As in the paper, variables of very high degree are set aside and come last.
        const size_t hub_degree = 16 + 10 * std::sqrt(n);
        std::vector<Variable> hubs;
        for (Variable u = 0; u < n; ++u) {
            const auto neighbours = graph.neighbours(u);
            if (neighbours.size() > hub_degree) {
                is_hub[u] = true;
                connect(u, hubs);
                hubs.push_back(u);
            } else {
                adjacent[u].assign(neighbours.begin(), neighbours.end());
                enqueue(u, neighbours.size());
            }
        }
    }

    Graph run() {
        while (!queue.empty()) {
            const auto [pivot, queued_degree] = queue.pop();
            if (done[pivot] || queued_degree != degree[pivot]) continue;
            eliminate(pivot);
            if (clique[pivot].size() == left) {
                connect_all(clique[pivot]);
                break;
            }
            count_outsiders(pivot);
            for (Variable v : clique[pivot])
                if (!is_hub[v]) update(v, pivot);
        }
        for (Variable u = 0; u < n; ++u)
            if (!done[u]) order.push_back(u);  // these form a clique
        Graph chordal(n, {sources, targets});
        chordal.elimination_order = std::move(order);
        return chordal;
    }

  private:
    using List = std::vector<Variable>;

    void enqueue(Variable u, size_t new_degree) {
        degree[u] = new_degree;
        queue.push(u, new_degree);
    }

    void connect(Variable u, std::span<const Variable> others) {
        if (sources.size() + others.size() > max_edges) throw std::bad_alloc();
        sources.resize(sources.size() + others.size(), u);
        targets.append(others.data(), others.size());
    }

    void connect_all(const List& members) {
        for (size_t i = 0; i < members.size(); ++i) {
            poll.spend(i);
            connect(members[i], std::span(members).first(i));
        }
    }

    // The pivot's neighbours become its clique, which absorbs those that the pivot was in.
    void eliminate(Variable pivot) {
        done[pivot] = true;
        order.push_back(pivot);
        joined[pivot] = pivot;
        --left;
        gather(pivot, std::exchange(adjacent[pivot], {}));
        for (Variable c : std::exchange(cliques_of[pivot], {}))
            gather(pivot, std::exchange(clique[c], {}));
        connect(pivot, clique[pivot]);
    }

    void gather(Variable pivot, const List& neighbours) {
        for (Variable v : neighbours) {
            if (joined[v] == pivot) continue;
            joined[v] = pivot;
            clique[pivot].push_back(v);
        }
    }

    // Sets `outside` for each clique that meets the new one.
    void count_outsiders(Variable pivot) {
        for (Variable v : clique[pivot]) {
            for (Variable c : cliques_of[v]) {
                if (counted[c] != pivot) outside[c] = clique[c].size();
                counted[c] = pivot;
                if (outside[c] > 0) --outside[c];
            }
        }
    }

    // Drops what the new clique covers from a member's lists, and bounds its degree.
    void update(Variable v, Variable pivot) {
        poll.spend(8 * (adjacent[v].size() + cliques_of[v].size()));
        std::erase_if(adjacent[v], [&](Variable w) { return joined[w] == pivot; });
        size_t bound = adjacent[v].size() + clique[pivot].size() - 1;
        for (Variable c : cliques_of[v]) {
            bound += outside[c];
            if (outside[c] == 0) clique[c] = List();  // absorbed
        }
        std::erase_if(cliques_of[v], [&](Variable c) { return outside[c] == 0; });
        cliques_of[v].push_back(pivot);
        enqueue(v, std::min(bound, left));
    }

    const size_t n;
    const size_t max_edges;
    Poll& poll;
    size_t left;  // variables not yet eliminated
    std::vector<List> adjacent;
    std::vector<List> cliques_of;
    std::vector<List> clique;
    List order;    // of elimination
    List joined;   // by variable: the last pivot whose clique it joined
    List counted;  // by clique: the pivot that `outside` is for
    std::vector<size_t> degree;
    std::vector<size_t> outside;  // by clique: its members that the newest clique lacks
    std::vector<bool> done;
    std::vector<bool> is_hub;
    DegreeQueue queue;
    TableVector<Variable> sources;  // the edges of the result
    TableVector<Variable> targets;
};

}  // namespace

Graph triangulate(const Graph& graph, size_t max_edges, Poll& poll) {
    return MinimumDegree(graph, max_edges, poll).run();
}

}  // namespace qcalc
