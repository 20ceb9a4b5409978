// The operations of one calculus on labels. Immutable, and shared between threads.
#pragma once

#include <cmath>
#include <optional>
#include <stdexcept>
#include <string>
#include <type_traits>

#include "compose.hpp"
#include "factors.hpp"

namespace qcalc {

inline void require(bool condition, const char* message) {
    if (!condition) throw std::invalid_argument(message);
}

// Labels travel as ⌈size / 8⌉ little-endian bytes each.
using Bytes = std::span<const uint8_t>;

struct AlgebraSpec {
    Bytes identity;
    std::vector<int> converses;
    Bytes table;                                 // or, for a product without one:
    std::vector<std::vector<uint64_t>> factors;  // their tables
    Bytes supports;  // for biconstraints: for each base relation, the labels it must each meet
    std::vector<int> weights;
    bool absorbing;
    std::string instructions;
};

// Relies on two laws: converse is an involution, and (r ∘ s)˘ = s˘ ∘ r˘.
template <class L>
class Algebra {
  public:
    static constexpr int ranks = 64;

    explicit Algebra(const AlgebraSpec& spec)
        : size(checked_size(spec)), width((size + 7) / 8), none(L::none(size)), universal(all()),
          identity(read_one(spec.identity)), absorbing(spec.absorbing), converses(spec.converses),
          weights(spec.weights), composer(size, read_table(spec), spec.instructions) {
        supports = read_all(spec.supports);
        require(supports.size() % size == 0, "expected as many supports for each base relation");
        if (!spec.factors.empty()) by_factors.emplace(size, read_factors(spec));
        total_weight = sum_weights(universal);
        if constexpr (L::narrow) tabulate();
    }

    const int size;
    const size_t width;
    const L none, universal, identity;
    const bool absorbing;  // composing with the universal label always gives it back

    L base(int b) const {
        L label = none;
        label.insert(b);
        return label;
    }
    L compose(const L& left, const L& right) const {
        if constexpr (!L::narrow)
            if (by_factors) return by_factors->compose(left, right, universal);
        return composer.compose(left, right);
    }
    bool revise(const L& left, const L* via, const L* row, size_t length, Revision<L>& out) const {
        if constexpr (!L::narrow)
            if (by_factors)
                return out.by_column(length, [&](size_t k) {
                    if (absorbing && via[k] == universal) return false;
                    return (out.labels[k] = by_factors->compose(left, via[k], row[k])) != row[k];
                });
        return composer.revise(left, via, row, length, out);
    }
    L converse(const L& label) const {
        if constexpr (L::narrow) return facts[label.index()].converse;
        return permute(label);
    }
    // Applies the interdependencies to a biconstraint: empty if any component then is.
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
    int base_weight(int b) const { return weights[b]; }
    // The weight, scaled to [0, ranks).
    int rank(const L& label) const {
        if constexpr (L::narrow) return facts[label.index()].rank;
        return scale(sum_weights(label));
    }

    // From 0 to 1: how much a narrow label allows when composed with each base relation.
    float laxity(const L& label) const {
        if constexpr (L::narrow) {
            auto allowed = [&](size_t b) {
                return weight(compose(label, L::at(b))) + weight(compose(L::at(b), label));
            };
            int64_t sum = 0;
            for (int b = 0; b < size; ++b) sum += allowed(size_t(1) << b);
            return sum / (2.f * size * total_weight);
        }
        return 1;
    }

    L read(const uint8_t* bytes) const {
        L label = none;
        std::memcpy(label.words.data(), bytes, L::narrow ? sizeof(L) : width);
        return label &= universal;
    }
    std::vector<L> read_all(Bytes bytes) const {
        require(bytes.size() % width == 0, "labels are cut short");
        std::vector<L> labels;
        for (size_t at = 0; at < bytes.size(); at += width) labels.push_back(read(&bytes[at]));
        return labels;
    }
    L read_one(Bytes bytes) const {
        require(bytes.size() == width, "expected one label");
        return read(bytes.data());
    }
    void write(const L& label, std::vector<uint8_t>& out) const {
        auto bytes = reinterpret_cast<const uint8_t*>(label.words.data());
        for (size_t i = 0; i < (L::narrow ? sizeof(L) : width); ++i) out.push_back(bytes[i]);
    }

  private:
    struct Facts {
        L converse;
        uint8_t rank;
    };

    void tabulate() {
        for (size_t i = 0; i <= universal.index(); ++i) {
            label_weights.push_back(sum_weights(L::at(i)));
            facts.push_back({permute(L::at(i)), uint8_t(scale(label_weights[i]))});
            if (!supports.empty()) refined.push_back(supported(L::at(i)));
        }
    }

    static int checked_size(const AlgebraSpec& spec) {
        int size = spec.converses.size(), bits = L::none(size).words.size() * L::word_bits;
        require(0 < size && size <= bits && !(L::narrow && size <= bits - 8), "wrong label width");
        require(spec.weights.size() == size_t(size), "expected a weight for each base relation");
        for (int b = 0; b < size; ++b) {
            int c = spec.converses[b];
            require(0 <= c && c < size && spec.converses[c] == b, "converse is no involution");
            require(0 < spec.weights[b] && spec.weights[b] < (1 << 30) / size,
                    "weight out of range");
        }
        return size;
    }
    L all() const {
        L label = none;
        for (int b = 0; b < size; ++b) label.insert(b);
        return label;
    }
    std::vector<L> read_table(const AlgebraSpec& spec) const {
        size_t entries = spec.factors.empty() || L::narrow ? size_t(size) * size : 0;
        require(spec.table.size() == width * entries, "the table has the wrong size");
        return read_all(spec.table);
    }
    auto read_factors(const AlgebraSpec& spec) const {
        std::vector<typename FactorComposer<L>::Factor> factors;
        int rest = size;
        for (const auto& table : spec.factors) {
            int n = std::lround(std::sqrt(table.size()));
            require(0 < n && n <= 64 && size_t(n * n) == table.size() && rest % n == 0,
                    "bad factor");
            factors.push_back({n, table});
            rest /= n;
        }
        require(rest == 1, "the factors do not multiply to the size");
        return factors;
    }
    L supported(L label) const {
        const size_t count = supports.size() / size;
        for (L before = none; before != label;)
            (before = label).each([&](int b) {
                for (size_t i = 0; i < count; ++i)
                    if (!label.meets(supports[b * count + i])) label -= base(b);
            });
        return label;
    }
    L permute(const L& label) const {
        L converse = none;
        label.each([&](int b) { converse.insert(converses[b]); });
        return converse;
    }
    int sum_weights(const L& label) const {
        int sum = 0;
        label.each([&](int b) { sum += weights[b]; });
        return sum;
    }
    int scale(int weight) const { return int64_t(weight) * (ranks - 1) / total_weight; }

    std::vector<int> converses, weights;
    int total_weight;
    std::vector<L> supports;
    std::optional<FactorComposer<L>> by_factors;
    // By label, if narrow. What every change of a label needs is kept small, and apart.
    std::vector<Facts> facts;
    std::vector<int> label_weights;
    std::vector<L> refined;
    std::conditional_t<L::narrow, NarrowComposer<L>, WideComposer<L>> composer;
};

}  // namespace qcalc
