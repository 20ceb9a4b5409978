// The operations of one calculus on labels. Immutable, and shared between threads.
#pragma once

#include <functional>
#include <mutex>
#include <optional>
#include <type_traits>

#include "interfaces.hpp"
#include "labels/byte_sums.hpp"
#include "labels/narrow_composer.hpp"
#include "labels/nibble_composer.hpp"
#include "labels/product_composer.hpp"
#include "labels/wide_composer.hpp"

namespace qcalc {

// The algebra relies on two laws: converse is an involution, and (r ∘ s)˘ = s˘ ∘ r˘.
template <class L>
class Algebra {
  public:
    static constexpr int ranks = 64;  // so that a queue needs one word for those it holds

    explicit Algebra(const AlgebraSpec& spec)
        : size(checked_size(spec)), width((size + 7) / 8), none(L::none(size)),
          universal(L::all(size)), identity(read_one(spec.identity)), absorbing(spec.absorbing),
          sorted(spec.sorted), converses(spec.converses), weights(spec.weights),
          sum_weights(size, [&](int b) { return weights[b]; }),
          composer(size, read_table(spec), spec.instructions) {
        supports = read_all(spec.supports);
        require(supports.size() % size == 0, "expected as many supports for each base relation");
        if constexpr (L::fixed) converse_of = {size, [&](int b) { return base(converses[b]); }};
        if constexpr (is_wide) {
            if (!spec.factors.empty())
                product.emplace(size, spec.factors, !spec.table.empty(), spec.instructions);
        }
        total_weight = sum_weights(universal);
        if constexpr (L::narrow) tabulate();
    }

    const int size;      // base relations
    const size_t width;  // bytes of a label outside the kernel
    const L none;
    const L universal;
    const L identity;
    const bool absorbing;  // the universal label restricts no neighbour, beyond its sorts
    const bool sorted;     // the identity has a base relation for each of several sorts

    L base(int b) const {
        L label = none;
        label.insert(b);
        return label;
    }

    L compose(const L& left, const L& right) const {
        if constexpr (is_wide) {
            if (product && product->composes(left, right))
                return product->compose(left, right, universal);
        }
        return composer.compose(left, right);
    }

    // Adds to `out` the columns where row & (left ∘ via) differs from row.
    void revise(const L& left, const RowPair<L>& row, Revision<L>& out) const {
        if constexpr (is_wide) {
            const L* skipped = absorbing && !sorted ? &universal : nullptr;
            if (product && product->revises()) return product->revise(left, row, skipped, out);
        }
        composer.revise(left, row, out);
    }

    // Whether c in a ∘ b always means a in c ∘ b˘, as in a relation algebra. Then one composition
    // tells which base relations on one side of a triangle allow a label on another.
    bool obeys_cycle_law() const {
        std::call_once(cycle_law_checked, [&] { is_cyclic = check_cycle_law(); });
        return is_cyclic;
    }

    // The base relations b for which b˘ ∘ b is universal.
    L saturating_bases() const {
        L saturating = none;
        if constexpr (is_wide) return saturating;  // too costly to find, and too rare in a label
        for (int b = 0; b < size; ++b)
            if (compose(base(converses[b]), base(b)) == universal) saturating.insert(b);
        return saturating;
    }

    L converse(const L& label) const {
        if constexpr (L::narrow) return label_info[label.index()].converse;
        return permute(label);
    }

    // Applies the interdependencies to a biconstraint. The result is empty if any component is.
    L refine(const L& label) const {
        if (supports.empty()) return label;
        if constexpr (L::narrow) return refined[label.index()];
        return supported(label);
    }

    // The lower its weight, the more a label restricts its neighbours.
    int weight(const L& label) const {
        if constexpr (L::narrow) return label_weights[label.index()];
        return sum_weights(label);
    }
    // The least restricting base relation of a label that is not empty.
    int heaviest(const L& label) const {
        int best = label.first();
        label.each([&](int b) {
            if (weights[b] > weights[best]) best = b;
        });
        return best;
    }
    // The weight, scaled to [0, ranks).
    int rank(const L& label) const {
        if constexpr (L::narrow) return label_info[label.index()].rank;
        return scale(sum_weights(label));
    }

    // From 0 to 1: how much a label allows when composed with each base relation.
    float looseness(const L& label) const {
        int64_t allowed = 0;
        for (int b = 0; b < size; ++b) {
            allowed += weight(compose(label, base(b)));
            allowed += weight(compose(base(b), label));
        }
        return allowed / (2.f * size * total_weight);
    }

    L read(const uint8_t* bytes) const {
        L label = none;
        std::memcpy(label.words.data(), bytes, known_width());
        return label & universal;
    }
    Vector<L> read_all(Bytes bytes) const {
        require(bytes.size() % width == 0, "labels are cut short");
        Vector<L> labels(bytes.size() / width);
        for (size_t i = 0; i < labels.size(); ++i) labels[i] = read(&bytes[i * width]);
        return labels;
    }
    L read_one(Bytes bytes) const {
        require(bytes.size() == width, "expected one label");
        return read(bytes.data());
    }
    Bytes bytes_of(const L& label) const {
        return {reinterpret_cast<const uint8_t*>(label.words.data()), known_width()};
    }
    void write(const L& label, Vector<uint8_t>& out) const {
        for (uint8_t byte : bytes_of(label)) out.push_back(byte);
    }

  private:
    static constexpr int max_total_weight = 1 << 30;  // two can be added as `int`

    static constexpr bool is_wide = !L::narrow && !L::medium;
    using Composer =
        std::conditional_t<L::narrow, NarrowComposer<L>,
                           std::conditional_t<L::medium, NibbleComposer<L>, WideComposer<L>>>;

    struct LabelInfo {
        L converse;
        uint8_t rank;
    };

    // Equals `width`, but is a constant for narrow labels.
    size_t known_width() const { return L::narrow ? sizeof(L) : width; }

    void tabulate() {
        for (size_t i = 0; i <= universal.index(); ++i) {
            const L label = L::at(i);
            label_weights.push_back(sum_weights(label));
            label_info.push_back({permute(label), uint8_t(scale(label_weights[i]))});
            if (!supports.empty()) refined.push_back(supported(label));
        }
    }

    static int checked_size(const AlgebraSpec& spec) {
        const int size = spec.converses.size();
        const int bits = L::none(size).words.size() * L::word_bits;
        const bool has_spare_byte = size <= bits - 8;
        require(0 < size && size <= bits && !(L::narrow && has_spare_byte), "wrong label width");
        require(spec.weights.size() == size_t(size), "expected a weight for each base relation");
        for (int b = 0; b < size; ++b) {
            const int c = spec.converses[b];
            require(0 <= c && c < size && spec.converses[c] == b, "converse is no involution");
            const int weight = spec.weights[b];
            require(0 < weight && weight < max_total_weight / size, "weight out of range");
        }
        return size;
    }

    Vector<L> read_table(const AlgebraSpec& spec) const {
        const bool has_table = spec.factors.empty() || L::fixed;
        const size_t entries = has_table ? size_t(size) * size : 0;
        require(spec.table.size() == width * entries, "the table has the wrong size");
        return read_all(spec.table);
    }

    bool check_cycle_law() const {
        if constexpr (is_wide) {
            if (product) return product->obeys_cycle_law(converses);
        }
        for (int b = 0; b < size; ++b) {
            Vector<L> back;  // c ∘ b˘, for each c
            for (int c = 0; c < size; ++c) back.push_back(compose(base(c), base(converses[b])));
            for (int a = 0; a < size; ++a) {
                auto violates = [&](int c) { return !back[c].has(a); };
                if (compose(base(a), base(b)).find(violates) >= 0) return false;
            }
        }
        return true;
    }

    // Removes base relations that lack a support, until all that are left have theirs.
    L supported(L label) const {
        const size_t count = supports.size() / size;
        L before = none;
        while (before != label) {
            before = label;
            before.each([&](int b) {
                for (size_t i = 0; i < count; ++i)
                    if (!label.meets(supports[b * count + i])) label -= base(b);
            });
        }
        return label;
    }

    L permute(const L& label) const {
        if constexpr (L::fixed) return converse_of(label);
        // Most labels are nearly empty or nearly full, and only the exceptions need to be moved.
        const bool is_large = 2 * label.count() > size;
        L moved = none;
        (is_large ? universal - label : label).each([&](int b) { moved.insert(converses[b]); });
        return is_large ? universal - moved : moved;
    }

    int scale(int weight) const { return int64_t(weight) * (ranks - 1) / total_weight; }

    std::vector<int> converses;
    std::vector<int> weights;
    ByteSums<int, std::plus<>> sum_weights;
    ByteSums<L, std::bit_or<>> converse_of;  // if labels have a fixed length
    int total_weight;
    Vector<L> supports;
    std::optional<ProductComposer<L>> product;
    mutable std::once_flag cycle_law_checked;
    mutable bool is_cyclic = false;
    // Tables by narrow label. Every change of a label reads `label_info`, so that is kept small.
    Vector<LabelInfo> label_info;
    Vector<int> label_weights;
    Vector<L> refined;
    Composer composer;
};

}  // namespace qcalc
