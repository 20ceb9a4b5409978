// Row routines on vectors of 128 bits. NEON's table look-up does what SSSE3's byte shuffle does.
#include "rows/loops.hpp"

#ifdef QCALC_NEON
#include <arm_neon.h>
#else
#include <tmmintrin.h>
#endif

namespace qcalc {
namespace {

#ifdef QCALC_NEON
struct Bytes {
    using Vector = uint8x16_t;
    using Words = VectorPair<Vector>;

    static Vector table(const uint8_t* entries) { return vld1q_u8(entries); }
    static Vector look_up(Vector table, Vector nibbles) { return vqtbl1q_u8(table, nibbles); }
    static Vector low_nibbles(Vector bytes) { return bytes & vdupq_n_u8(15); }
    static Vector high_nibbles(Vector bytes) { return vshrq_n_u8(bytes, 4); }

    static Words to_planes(Words words) {
        return {vuzp1q_u8(words.first, words.second), vuzp2q_u8(words.first, words.second)};
    }
    static Words from_planes(Words planes) {
        return {vzip1q_u8(planes.first, planes.second), vzip2q_u8(planes.first, planes.second)};
    }

    static uint64_t different_bytes(Vector a, Vector b) { return nonzero_bytes(a ^ b); }
    static uint64_t different_words(Words a, Words b) {
        return nonzero_bytes(vpmaxq_u8(a.first ^ b.first, a.second ^ b.second));
    }

    // NEON cannot gather a bit from each byte, so each byte gets its place value and they are
    // added.
    static uint64_t nonzero_bytes(Vector bytes) {
        const Vector places = vreinterpretq_u8_u64(vdupq_n_u64(0x8040201008040201));
        const Vector bits = vtstq_u8(bytes, bytes) & places;
        return vaddv_u8(vget_low_u8(bits)) | uint64_t(vaddv_u8(vget_high_u8(bits))) << 8;
    }
};
#else
typedef long long Vector128 __attribute__((vector_size(16)));

struct Bytes {
    using Vector = Vector128;
    using Words = VectorPair<Vector>;

    static Vector table(const uint8_t* entries) { return load<Vector>(entries); }
    static Vector look_up(Vector table, Vector nibbles) { return _mm_shuffle_epi8(table, nibbles); }
    static Vector low_nibbles(Vector bytes) { return bytes & _mm_set1_epi8(15); }
    static Vector high_nibbles(Vector bytes) { return low_nibbles(_mm_srli_epi16(bytes, 4)); }

    static Words to_planes(Words words) {
        const Vector low_byte = _mm_set1_epi16(255);
        return {_mm_packus_epi16(words.first & low_byte, words.second & low_byte),
                _mm_packus_epi16(_mm_srli_epi16(words.first, 8), _mm_srli_epi16(words.second, 8))};
    }
    static Words from_planes(Words planes) {
        return {_mm_unpacklo_epi8(planes.first, planes.second),
                _mm_unpackhi_epi8(planes.first, planes.second)};
    }

    static uint64_t different_bytes(Vector a, Vector b) { return unset(_mm_cmpeq_epi8(a, b)); }
    static uint64_t different_words(Words a, Words b) {
        return unset(_mm_packs_epi16(_mm_cmpeq_epi16(a.first, b.first),
                                     _mm_cmpeq_epi16(a.second, b.second)));
    }

    static uint64_t unset(Vector flags) { return _mm_movemask_epi8(flags) ^ 0xFFFF; }
};
#endif

}  // namespace

RowRoutines bits128_routines() { return byte_routines<Bytes>(); }

}  // namespace qcalc
