// Holds each set of vector instructions against the plain code, with no Python. .ci/other-builds
// compiles it for ARM, where the tests cannot run.
#include <cstdio>
#include <random>

#include "labels/narrow_composer.hpp"

namespace {

using namespace qcalc;

std::mt19937_64 random_bits(0);

// Sparse, so that compositions are seldom universal.
template <class L>
Vector<L> random_labels(size_t count, int size) {
    Vector<L> labels;
    for (size_t i = 0; i < count; ++i)
        labels.push_back(L::at(random_bits() & random_bits() & random_bits() & low_bits(size)));
    return labels;
}

// Each changed column, and then its label.
template <class L>
std::vector<size_t> changes(const NarrowComposer<L>& composer, L left, const RowPair<L>& rows,
                            size_t length) {
    Revision<L> revision(length, 1);
    composer.revise(left, rows, revision);
    std::vector<size_t> found;
    revision.each([&](size_t column, L label) {
        found.insert(found.end(), {column, label.index()});
        return true;
    });
    return found;
}

std::vector<Plane> random_planes(size_t count, int size) {
    std::vector<Plane> planes(count);
    for (Plane& plane : planes)
        for (uint16_t& cell : plane.cells) cell = random_labels<Label16>(1, size)[0].index();
    return planes;
}

// Two cells, whose planes are followed by an unused one and by their union.
bool cells_agree(const NarrowComposer<Label16>& vectors, const NarrowComposer<Label16>& plain,
                 int size) {
    const size_t columns = 1 + random_bits() % plane_columns;
    const PlaneUnion both{0, 1};
    const uint32_t sources[] = {0, 3, 3, 1};
    const uint32_t order[] = {1, 0};
    const Plane lefts = random_planes(1, size)[0];
    const auto given = random_planes(6, size);
    auto outcome = [&](const NarrowComposer<Label16>& composer) {
        auto planes = given;
        std::vector<uint64_t> found{composer.revise_cells(
            {2, columns, &both, 1, sources, order, lefts.cells, &planes[0], &planes[4]})};
        for (size_t c : {4, 5})
            found.insert(found.end(), planes[c].cells, planes[c].cells + columns);
        return found;
    };
    return outcome(vectors) == outcome(plain);
}

template <class L>
bool agrees(const std::string& instructions, int size) {
    const auto table = random_labels<L>(size * size, size);
    const NarrowComposer<L> vectors(size, table, instructions);
    const NarrowComposer<L> plain(size, table, "portable");
    size_t changed = 0;
    for (const L left : random_labels<L>(300, size)) {
        const size_t length = block * (1 + random_bits() % 3);
        const auto via = random_labels<L>(length, size);
        const auto row = random_labels<L>(length, size);
        const uint64_t wanted[] = {~uint64_t(0), random_bits(), random_bits()};
        const RowPair<L> rows{via.data(), row.data(), wanted};
        const auto expected = changes(plain, left, rows, length);
        if (changes(vectors, left, rows, length) != expected) return false;
        changed += expected.size();
        if constexpr (sizeof(L) == 2) {
            if (!cells_agree(vectors, plain, size)) return false;
        }
    }
    return changed > 0;
}

}  // namespace

// The arguments name the instruction sets.
int main(int count, char** arguments) {
    bool all_agree = count > 1;
    for (int i = 1; i < count; ++i) {
        bool agreed = agrees<Label8>(arguments[i], 3) && agrees<Label8>(arguments[i], 8);
        for (int size : {9, 13, 16}) agreed = agreed && agrees<Label16>(arguments[i], size);
        std::printf("%s %s with the plain code\n", arguments[i], agreed ? "agrees" : "DISAGREES");
        all_agree &= agreed;
    }
    return all_agree ? 0 : 1;
}
