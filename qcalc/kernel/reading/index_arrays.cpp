#include "reading/index_arrays.hpp"

#include <algorithm>
#include <numeric>
#include <unordered_map>
#include <vector>

namespace qcalc {
namespace {

// `successors` holds one more than the new number of each variable, and at first 0.
template <class Table>
Compacted compact_with(Table successors, Column sources, Column targets, size_t count) {
    Compacted result;
    auto renumbered = [&](Variable u) {
        require(u < count, "variable out of range");
        uint32_t& successor = successors[u];
        if (successor == 0) {
            result.used.push_back(u);
            successor = result.used.size();
        }
        return successor - 1;
    };
    for (size_t row = 0; row < sources.size(); ++row) {
        result.sources.push_back(renumbered(sources[row]));
        result.targets.push_back(renumbered(targets[row]));
    }
    return result;
}

}  // namespace

Vector<uint8_t> gather(Bytes table, size_t width, Column positions) {
    require(width > 0, "an item takes at least one byte");
    Vector<uint8_t> found(positions.size() * width);
    const size_t count = table.size() / width;
    for (size_t i = 0; i < positions.size(); ++i) {
        require(positions[i] < count, "position out of range");
        std::copy_n(&table[positions[i] * width], width, &found[i * width]);
    }
    return found;
}

Vector<uint32_t> stable_order(Column keys) {
    Vector<uint32_t> rows(keys.size());
    std::iota(rows.begin(), rows.end(), 0);
    std::ranges::stable_sort(rows, std::less(), [&](uint32_t row) { return keys[row]; });
    return rows;
}

Vector<uint32_t> first_rows(Column sources, Column targets, Column kinds) {
    const size_t count = sources.size();
    require(targets.size() == count && kinds.size() == count, "the arrays differ in length");
    Vector<SortKey> keyed;
    for (uint64_t row = 0; row < count; ++row)
        keyed.push_back(
            {uint64_t(sources[row]) << 32 | targets[row], uint64_t(kinds[row]) << 32 | row});
    sort_ascending(keyed);
    std::vector<bool> is_repeat(count);
    for (size_t i = 1; i < count; ++i) {
        const auto [ends, rest] = keyed[i];
        if (ends == keyed[i - 1].first && rest >> 32 == keyed[i - 1].second >> 32)
            is_repeat[uint32_t(rest)] = true;
    }
    Vector<uint32_t> rows;
    for (uint32_t row = 0; row < count; ++row)
        if (!is_repeat[row]) rows.push_back(row);
    return rows;
}

// A file may have many small networks, and each must not pay for the names of all.
Compacted compact(Column sources, Column targets, size_t count) {
    constexpr size_t cleared_per_hash = 200;  // array entries cleared in the time of one look-up
    require(sources.size() == targets.size(), "the arrays differ in length");
    if (count <= cleared_per_hash * sources.size())
        return compact_with(Vector<uint32_t>(count), sources, targets, count);
    return compact_with(std::unordered_map<Variable, uint32_t>(), sources, targets, count);
}

}  // namespace qcalc
