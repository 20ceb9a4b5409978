// Row routines with AVX2.
#include <immintrin.h>

#include "rows/loops.hpp"

namespace qcalc {
namespace {

typedef long long Vector256 __attribute__((vector_size(32)));

// Shuffles, packing and unpacking all work within each half of a vector.
struct Bytes {
    using Vector = Vector256;
    using Words = VectorPair<Vector>;

    static Vector table(const uint8_t* entries) {
        return _mm256_broadcastsi128_si256(
            _mm_loadu_si128(reinterpret_cast<const __m128i*>(entries)));
    }
    static Vector look_up(Vector table, Vector nibbles) {
        return _mm256_shuffle_epi8(table, nibbles);
    }
    static Vector low_nibbles(Vector bytes) { return bytes & _mm256_set1_epi8(15); }
    static Vector high_nibbles(Vector bytes) { return low_nibbles(_mm256_srli_epi16(bytes, 4)); }

    static Words to_planes(Words words) {
        const Vector low_byte = _mm256_set1_epi16(255);
        return {_mm256_packus_epi16(words.first & low_byte, words.second & low_byte),
                _mm256_packus_epi16(_mm256_srli_epi16(words.first, 8),
                                    _mm256_srli_epi16(words.second, 8))};
    }
    static Words from_planes(Words planes) {
        return {_mm256_unpacklo_epi8(planes.first, planes.second),
                _mm256_unpackhi_epi8(planes.first, planes.second)};
    }

    static uint64_t different_bytes(Vector a, Vector b) { return unset(_mm256_cmpeq_epi8(a, b)); }
    static uint64_t different_words(Words a, Words b) {
        constexpr int swap_middle_quarters = 0b11'01'10'00;
        const Vector equal = _mm256_packs_epi16(_mm256_cmpeq_epi16(a.first, b.first),
                                                _mm256_cmpeq_epi16(a.second, b.second));
        return unset(_mm256_permute4x64_epi64(equal, swap_middle_quarters));
    }

    static uint64_t unset(Vector flags) { return ~uint32_t(_mm256_movemask_epi8(flags)); }
};

}  // namespace

RowRoutines avx2_routines() { return byte_routines<Bytes>(); }

}  // namespace qcalc
