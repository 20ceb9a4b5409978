#include "labels/factor_composer.hpp"

#include <algorithm>
#include <cmath>

#include "support/checks.hpp"

namespace qcalc {
namespace {

using Slice = std::span<const Factor::Mask>;

struct Group {
    Slice slice;
    Factor::Mask bases;  // the base relations that have this slice
};

// The distinct non-empty slices.
std::vector<Group> group(Slice cells, size_t length) {
    std::vector<Group> groups;
    for (size_t b = 0; b * length < cells.size(); ++b) {
        const Slice slice = cells.subspan(b * length, length);
        if (std::ranges::all_of(slice, [](auto mask) { return !mask; })) continue;
        const auto same = std::ranges::find_if(
            groups, [&](const Group& group) { return std::ranges::equal(group.slice, slice); });
        if (same == groups.end())
            groups.push_back({slice, bit(b)});
        else
            same->bases |= bit(b);
    }
    return groups;
}

}  // namespace

Factor::Factor(const std::vector<Mask>& table) : size(std::lround(std::sqrt(table.size()))) {
    require(0 < size && size <= max_size && size_t(size * size) == table.size(), "bad factor");
    by_byte.resize(size * 8 * 256);
    for (int a = 0; a < size; ++a)
        for (int b = 0; b < size; ++b)
            for (int byte = 0; byte < 256; ++byte)
                if (byte & bit(b % 8)) by_byte[slot(a, b / 8, byte)] |= table[a * size + b] & all();
}

FactorComposer::FactorComposer(int size, const std::vector<std::vector<Mask>>& tables)
    : size(size), factors(tables.begin(), tables.end()) {
    int rest = size;
    for (const Factor& factor : factors) {
        require(rest % factor.size == 0, "bad factor");
        rest /= factor.size;
    }
    require(rest == 1, "the factors do not multiply to the size");
}

void FactorComposer::narrow(Slice left, Slice right, std::span<Mask> label) const {
    Cells product = unpack(label);
    for (Mask& cell : product) cell ^= last().all();  // what is not in the label counts as found
    compose_from(0, unpack(left), unpack(right), product);
    for (size_t i = 0; i < product.size(); ++i) {
        const Mask lost = product[i] ^ last().all();
        const size_t word = i * last().size / 64;
        const size_t shift = i * last().size % 64;
        label[word] &= ~(lost << shift);
        if (shift + last().size > 64) label[word + 1] &= ~(lost >> (64 - shift));
    }
}

bool FactorComposer::obeys_cycle_law(const std::vector<int>& converses) const {
    int place = size;  // of a factor, in the number of a tuple
    for (const Factor& factor : factors) {
        place /= factor.size;
        for (int b = 0; b < factor.size; ++b) {
            const int converse = converses[b * place] / place % factor.size;
            for (int a = 0; a < factor.size; ++a)
                for (int c : BitsOf(factor.compose(bit(a), bit(b))))
                    if (!(factor.compose(bit(c), bit(converse)) & bit(a))) return false;
        }
    }
    return true;
}

FactorComposer::Cells FactorComposer::unpack(Slice words) const {
    const size_t length = last().size;
    Cells cells(size / length);
    for (size_t i = 0; i < cells.size(); ++i) {
        const size_t word = i * length / 64;
        const size_t shift = i * length % 64;
        Mask cell = words[word] >> shift;
        if (shift + length > 64) cell |= words[word + 1] << (64 - shift);
        cells[i] = cell & low_bits(length);
    }
    return cells;
}

// out |= left ∘ right, in the product of the factors from `f` on.
void FactorComposer::compose_from(size_t f, Slice left, Slice right, Cells& out) const {
    if (f + 1 == factors.size()) {
        out[0] |= last().compose(left[0], right[0]);
        return;
    }
    const size_t length = left.size() / factors[f].size;
    auto out_slice = [&](int b) { return std::span(out).subspan(b * length, length); };
    auto is_full = [&](int b) {
        return std::ranges::all_of(out_slice(b), [&](Mask m) { return m == last().all(); });
    };
    Mask open = 0;  // the slices of `out` that can still gain
    for (int b = 0; b < factors[f].size; ++b)
        if (!is_full(b)) open |= bit(b);

    const std::vector<Group> rights = group(right, length);
    Cells inner(length);
    for (const Group& from_left : group(left, length)) {
        for (const Group& from_right : rights) {
            if (!open) return;
            const Mask reached = factors[f].compose(from_left.bases, from_right.bases) & open;
            if (!reached) continue;
            // What all the slices reached already have need not be looked for.
            std::ranges::fill(inner, last().all());
            for (int b : BitsOf(reached))
                for (size_t i = 0; i < length; ++i) inner[i] &= out_slice(b)[i];
            compose_from(f + 1, from_left.slice, from_right.slice, inner);
            for (int b : BitsOf(reached)) {
                for (size_t i = 0; i < length; ++i) out_slice(b)[i] |= inner[i];
                if (is_full(b)) open ^= bit(b);
            }
        }
    }
}

}  // namespace qcalc
