#include "rows.hpp"

#include <algorithm>
#include <bit>
#include <stdexcept>

#if defined(__x86_64__) && defined(__GNUC__) && !defined(QCALC_PORTABLE)
#define QCALC_X86
#include <immintrin.h>
#endif

namespace qcalc {
namespace {

#ifdef QCALC_X86
#define AVX2 __attribute__((target("avx2,bmi")))

AVX2 inline __m256i load(const void* base, size_t offset) {
    return _mm256_loadu_si256((const __m256i*)((const char*)base + offset));
}

AVX2 inline void store(void* base, size_t offset, __m256i value) {
    _mm256_storeu_si256((__m256i*)((char*)base + offset), value);
}

AVX2 inline __m256i table(const Nibbles& nibbles, int half, int nibble) {
    return _mm256_broadcastsi128_si256(_mm_load_si128((const __m128i*)nibbles.plane[half][nibble]));
}

// Looks both nibbles of each byte up, in tables[0] and tables[1].
AVX2 inline __m256i look_up(const __m256i* tables, __m256i bytes) {
    const __m256i nibble = _mm256_set1_epi8(15);
    return _mm256_shuffle_epi8(tables[0], bytes & nibble) |
           _mm256_shuffle_epi8(tables[1], _mm256_srli_epi16(bytes, 4) & nibble);
}

AVX2 inline uint32_t* list_columns(uint32_t changed, size_t first, uint32_t* columns) {
    for (; changed; changed &= changed - 1) *columns++ = first + std::countr_zero(changed);
    return columns;
}

AVX2 size_t revise8_avx2(const Nibbles& left, const Nibbles&, const void* via, const void* row,
                         size_t length, void* revised, uint32_t* columns) {
    const __m256i tables[] = {table(left, 0, 0), table(left, 0, 1)};
    uint32_t* end = columns;
    for (size_t k = 0; k < length; k += 32) {
        __m256i before = load(row, k), after = before & look_up(tables, load(via, k));
        store(revised, k, after);
        end = list_columns(~_mm256_movemask_epi8(_mm256_cmpeq_epi8(before, after)), k, end);
    }
    return end - columns;
}

// Packs 32 labels into a plane of low and one of high bytes; unpacking restores their order.
AVX2 size_t revise16_avx2(const Nibbles& low, const Nibbles& high, const void* via, const void* row,
                          size_t length, void* revised, uint32_t* columns) {
    __m256i tables[2][4];
    for (int half = 0; half < 2; ++half)
        for (int nibble = 0; nibble < 4; ++nibble)
            tables[half][nibble] = table(low, half, nibble) | table(high, half, nibble);
    const __m256i byte = _mm256_set1_epi16(255);
    uint32_t* end = columns;
    for (size_t k = 0; k < length; k += 32) {
        __m256i a = load(via, 2 * k), b = load(via, 2 * k + 32);
        __m256i lows = _mm256_packus_epi16(a & byte, b & byte);
        __m256i highs = _mm256_packus_epi16(_mm256_srli_epi16(a, 8), _mm256_srli_epi16(b, 8));
        __m256i out_low = look_up(tables[0], lows) | look_up(tables[0] + 2, highs);
        __m256i out_high = look_up(tables[1], lows) | look_up(tables[1] + 2, highs);
        __m256i before_a = load(row, 2 * k), before_b = load(row, 2 * k + 32);
        a = before_a & _mm256_unpacklo_epi8(out_low, out_high);
        b = before_b & _mm256_unpackhi_epi8(out_low, out_high);
        store(revised, 2 * k, a);
        store(revised, 2 * k + 32, b);
        __m256i same =
            _mm256_packs_epi16(_mm256_cmpeq_epi16(a, before_a), _mm256_cmpeq_epi16(b, before_b));
        end = list_columns(~_mm256_movemask_epi8(_mm256_permute4x64_epi64(same, 0xD8)), k, end);
    }
    return end - columns;
}
#endif

}  // namespace

std::vector<std::string> instruction_sets() {
    std::vector<std::string> names;
#ifdef QCALC_X86
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi")) names.push_back("avx2");
#endif
    names.push_back("portable");
    return names;
}

RowReviser row_reviser(const std::string& instructions, [[maybe_unused]] size_t label_bytes) {
    if (!std::ranges::count(instruction_sets(), instructions))
        throw std::invalid_argument("this processor cannot run " + instructions);
#ifdef QCALC_X86
    if (instructions == "avx2") return label_bytes == 1 ? revise8_avx2 : revise16_avx2;
#endif
    return nullptr;
}

}  // namespace qcalc
