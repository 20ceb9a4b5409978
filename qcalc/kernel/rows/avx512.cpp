// Row routines with AVX-512, whose permutations look up words and double words too.

// GCC 12 warns of the deliberately undefined values in its own header.
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC diagnostic ignored "-Wuninitialized"
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif

#include <immintrin.h>

#include "rows/loops.hpp"

namespace qcalc {
namespace {

typedef long long Vector __attribute__((vector_size(64)));

struct Bytes {
    using Vector = qcalc::Vector;

    static Vector table(const uint8_t* entries) {
        return _mm512_broadcast_i32x4(_mm_loadu_si128(reinterpret_cast<const __m128i*>(entries)));
    }
    static Vector look_up(Vector table, Vector nibbles) {
        return _mm512_shuffle_epi8(table, nibbles);
    }
    static Vector low_nibbles(Vector bytes) { return bytes & _mm512_set1_epi8(15); }
    static Vector high_nibbles(Vector bytes) { return low_nibbles(_mm512_srli_epi16(bytes, 4)); }
    static uint64_t different_bytes(Vector a, Vector b) { return _mm512_cmpneq_epi8_mask(a, b); }
};

// A word permutation looks up five bits at once, so three cover 15 base relations.
class FivesTable {
  public:
    using Batch = Vector;
    static constexpr size_t labels = 32;
    static constexpr int max_base_relations = 15;

    FivesTable(const Lookup& low, const Lookup& high) {
        for (int q = 0; q < 3; ++q)
            tables[q] = load<Vector>(low.fives[q]) | load<Vector>(high.fives[q]);
    }

    Batch operator()(Batch others) const {
        return _mm512_permutexvar_epi16(others, tables[0]) |
               _mm512_permutexvar_epi16(_mm512_srli_epi16(others, 5), tables[1]) |
               _mm512_permutexvar_epi16(_mm512_srli_epi16(others, 10), tables[2]);
    }
    static uint64_t different(Batch a, Batch b) { return _mm512_cmpneq_epi16_mask(a, b); }

  private:
    Vector tables[3];
};

// A table for labels that take `stride` double words, of which the base relations fill `planes`. A
// plane is the same double word of 16 labels; a permutation looks one nibble of it up, for one
// plane of the result.
template <size_t stride, size_t planes>
class NibbleTable {
  public:
    NibbleTable(const void* const* parts, size_t count, int base_relations)
        : nibbles((base_relations + 3) / 4) {
        alignas(Vector) uint32_t images[32 * planes][stride];  // left ∘ b, for each b
        constexpr size_t at_once = nibble_block * sizeof images[0] / sizeof(Vector);
        for (size_t b = 0; b < 4 * nibbles; b += nibble_block) {
            const size_t offset = b * sizeof images[0];
            Vector all[at_once] = {};
            for (size_t i = 0; i < count; ++i)
                for (size_t j = 0; j < at_once; ++j)
                    all[j] |= load<Vector>(parts[i], offset + j * sizeof(Vector));
            for (size_t j = 0; j < at_once; ++j) store(images, offset + j * sizeof(Vector), all[j]);
        }
        constexpr __mmask16 values_with_bit[] = {0xAAAA, 0xCCCC, 0xF0F0, 0xFF00};
        for (size_t q = 0; q < nibbles; ++q) {
            for (size_t p = 0; p < planes; ++p) {
                Vector table{};
                for (size_t i = 0; i < 4; ++i) {
                    const Vector image = _mm512_set1_epi32(images[4 * q + i][p]);
                    table = _mm512_mask_or_epi32(table, values_with_bit[i], table, image);
                }
                tables[q][p] = table;
            }
        }
    }

    // Returns a bit for each of the 16 columns that changes.
    uint64_t revise(const char* via, const char* row, char* revised) const {
        Vector allowed[planes] = {};
        for (size_t source = 0; source < planes; ++source) {
            Vector pieces = plane(via, source);
            const size_t end = source + 1 == planes ? nibbles : 8 * (source + 1);
            for (size_t q = 8 * source; q < end; ++q) {
                for (size_t p = 0; p < planes; ++p)
                    allowed[p] |= _mm512_permutexvar_epi32(pieces, tables[q][p]);
                pieces = _mm512_srli_epi32(pieces, 4);
            }
        }
        Vector lost{};
        for (size_t p = 0; p < planes; ++p) {
            const Vector before = plane(row, p);
            lost |= before & ~allowed[p];
            allowed[p] &= before;
        }
        const uint64_t different = _mm512_test_epi32_mask(lost, lost);
        write(allowed, different, revised);
        return different;
    }

  private:
    static Vector plane(const char* labels, size_t p) {
        if constexpr (stride == 1) return load<Vector>(labels);
        const Vector firsts = _mm512_set_epi32(28, 24, 20, 16, 12, 8, 4, 0,  //
                                               28, 24, 20, 16, 12, 8, 4, 0);
        const Vector places = _mm512_add_epi32(firsts, _mm512_set1_epi32(p));
        auto of_eight = [&](size_t offset) {
            const Vector next = load<Vector>(labels, offset + sizeof(Vector));
            return _mm512_permutex2var_epi32(load<Vector>(labels, offset), places, next);
        };
        return _mm512_mask_blend_epi32(0xFF00, of_eight(0), of_eight(2 * sizeof(Vector)));
    }

    // The double words beyond the planes are zero already.
    static void write(const Vector* result, uint64_t columns, char* revised) {
        if constexpr (stride == 1) return store(revised, 0, result[0]);
        if (!columns) return;
        uint32_t words[planes][nibble_block];
        for (size_t p = 0; p < planes; ++p) store(words[p], 0, result[p]);
        for (; columns; columns &= columns - 1) {
            const size_t k = __builtin_ctzll(columns);
            for (size_t p = 0; p < planes; ++p) store(revised, 4 * (stride * k + p), words[p][k]);
        }
    }

    const size_t nibbles;
    Vector tables[8 * planes][planes];
};

template <size_t stride, size_t planes>
Changed* revise_by_nibbles(const void* const* parts, size_t count, int base_relations,
                           const RowTask& given, Changed* changed) {
    const NibbleTable<stride, planes> table(parts, count, base_relations);
    const RowTask task = given;
    for (size_t first = 0; first < task.length; first += nibble_block) {
        const size_t offset = 4 * stride * first;
        const uint64_t different = table.revise(static_cast<const char*>(task.via) + offset,
                                                static_cast<const char*>(task.row) + offset,
                                                static_cast<char*>(task.revised) + offset);
        const uint64_t wanted = task.wanted[first / block] >> (first % block);
        changed = report(different & wanted, task.offset + first, changed);
    }
    return changed;
}

NibbleReviser reviser_of_128(int base_relations) {
    if (base_relations <= 64) return revise_by_nibbles<4, 2>;
    return base_relations <= 96 ? revise_by_nibbles<4, 3> : revise_by_nibbles<4, 4>;
}

}  // namespace

RowRoutines avx512_routines(int base_relations) {
    RowRoutines routines = avx2_routines();
    routines.revise8 = revise_narrow<ByteTable<Bytes>>;
    if (base_relations <= FivesTable::max_base_relations) {
        routines.revise16 = revise_narrow<FivesTable>;
        routines.revise_cells = revise_cell_batch<FivesTable>;
    }
    routines.revise32 = revise_by_nibbles<1, 1>;
    routines.revise128 = reviser_of_128(base_relations);
    return routines;
}

}  // namespace qcalc
