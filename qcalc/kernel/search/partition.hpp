// Decompositions of narrow labels into disjoint members of a split set.
#pragma once

#include "labels/exact_weights.hpp"

namespace qcalc {

// Finds the partitions with the fewest parts and, among those, the least restricting (Renz and
// Nebel 2001, section 3): the heaviest part has the greatest exact weight, then the next, and so
// on.
template <class L>
class Partitions {
  public:
    // The members must include each base relation.
    Partitions(const Algebra<L>& algebra, const Vector<L>& members)
        : members(members), weights(exact_weights(algebra)), table(weights.size()) {}

    // The parts of a label, least restricting first.
    Vector<L> of(L label) {
        Vector<L> parts;
        while (!label.empty()) {
            parts.push_back(best(label).part);
            label -= parts.back();
        }
        std::stable_sort(parts.begin(), parts.end(), [&](const L& a, const L& b) {
            return weights[a.index()] > weights[b.index()];
        });
        return parts;
    }

  private:
    struct Best {
        L part;  // that which has the label's first base relation
        int parts;
        uint64_t weights;  // how many parts have each weight, as hexadecimal digits
    };

    const Best& best(const L& label) {
        Best& found = table[label.index()];
        if (found.parts > 0 || label.empty()) return found;
        for (const L& member : members) {
            if (!member.has(label.first()) || !member.within(label)) continue;
            const Best& rest = best(label - member);
            const uint64_t digit = bit(4 * (weights[member.index()] - 1));
            const Best other{member, rest.parts + 1, rest.weights + digit};
            const bool has_fewer = found.parts == 0 || other.parts < found.parts;
            if (has_fewer || (other.parts == found.parts && other.weights > found.weights))
                found = other;
        }
        require(found.parts > 0, "a base relation is missing");
        return found;
    }

    const Vector<L>& members;
    const Vector<uint8_t> weights;
    Vector<Best> table;  // by label; filled when first asked
};

}  // namespace qcalc
