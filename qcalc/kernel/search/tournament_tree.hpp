// The best of many scored items, kept up to date as their scores change.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>

#include "support/checks.hpp"
#include "support/vector.hpp"

namespace qcalc {

// Items are numbered from 0. A lower tier beats any score, and a lower number breaks a tie.
class TournamentTree {
  public:
    static constexpr int tiers = 3;
    static constexpr uint32_t max_items = (uint32_t(1) << 31) - 1;
    static constexpr uint32_t no_item = ~uint32_t(0);

    size_t size() const { return tree.size() / 2; }

    // Makes room for `items` items, none of which has a score yet.
    void reset(size_t items) {
        tree.clear();
        tree.resize(2 * items, absent);
    }

    void update(uint32_t item, int tier, float score) {
        QCALC_ASSERT(score >= 0);  // such floats sort as their bits do
        const Key tier_bits = Key(tiers - tier) << tier_shift;
        const Key score_bits = Key(std::bit_cast<uint32_t>(score)) << score_shift;
        set(item, tier_bits | score_bits | (max_items - item));
    }

    void remove(uint32_t item) { set(item, absent); }

    uint32_t winner() const {
        return tree.empty() || tree[root] == absent ? no_item : item_of(tree[root]);
    }

    // Calls visit(item, score) for the best few of the winner's tier, in order.
    template <class Visit>
    void each_best(size_t count, Visit visit) {
        QCALC_ASSERT(winner() != no_item);
        auto by_key = [&](size_t a, size_t b) { return tree[a] < tree[b]; };
        // A heap of the subtrees that hold the items not yet visited.
        frontier.clear();
        frontier.push_back(root);
        for (size_t visited = 0; visited < count && !frontier.empty(); ++visited) {
            std::pop_heap(frontier.begin(), frontier.end(), by_key);
            size_t node = frontier.back();
            frontier.pop_back();
            const Key key = tree[node];
            if (tier_of(key) != tier_of(tree[root])) return;
            while (node < size()) {
                node = tree[2 * node] == key ? 2 * node : 2 * node + 1;
                if (tree[sibling(node)] == absent) continue;
                frontier.push_back(sibling(node));
                std::push_heap(frontier.begin(), frontier.end(), by_key);
            }
            visit(item_of(key), score_of(key));
        }
    }

  private:
    using Key = uint64_t;  // 2 bits of tier, 31 of score and 31 of item; the larger key wins
    static constexpr int tier_shift = 62;
    static constexpr int score_shift = 31;
    static constexpr Key absent = 0;
    static constexpr size_t root = 1;

    static int tier_of(Key key) { return tiers - int(key >> tier_shift); }
    static float score_of(Key key) {
        return std::bit_cast<float>(uint32_t(key >> score_shift) & max_items);
    }
    static uint32_t item_of(Key key) { return max_items - (key & max_items); }
    static size_t sibling(size_t node) { return node ^ 1; }

    void set(uint32_t item, Key key) {
        for (size_t node = size() + item; node >= root && tree[node] != key; node /= 2) {
            tree[node] = key;
            key = std::max(key, tree[sibling(node)]);
        }
    }

    Vector<Key> tree;  // node n holds the larger key of 2n and 2n + 1; the leaves are items
    Vector<size_t> frontier;
};

}  // namespace qcalc
