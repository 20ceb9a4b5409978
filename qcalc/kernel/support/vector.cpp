#include "support/vector.hpp"

#include <algorithm>
#include <array>
#include <atomic>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace qcalc {
namespace {

constexpr size_t max_bytes = size_t(1) << 62;  // leaves room for rounding up
constexpr size_t cache_line = 64;
constexpr size_t huge_page = 2 << 20;
// From this size on, a table outgrows what the first-level cache of addresses covers.
constexpr size_t large = 256 << 10;

// The system clears each page that it gives, which took a tenth of the time of a file of many
// networks. So a few freed tables of one or two pages are kept: 30 MB at most. A checked build
// keeps none, so that sanitizers see each table freed.
using Shelf = std::array<std::atomic<void*>, 5>;
std::array<Shelf, checked_build ? 0 : 2> shelves;  // by the number of pages, from 1

size_t pages_for(size_t bytes) { return (bytes + huge_page - 1) / huge_page; }

}  // namespace

void* allocate(size_t count, size_t item_bytes, bool is_table) {
    size_t bytes;
    if (__builtin_mul_overflow(count, item_bytes, &bytes) || bytes > max_bytes)
        throw std::bad_alloc();
    if (!is_table) return operator new(bytes);
    if (bytes < large) return operator new(bytes, std::align_val_t(cache_line));
    const size_t pages = pages_for(bytes);
    if (pages <= shelves.size()) {
        for (auto& place : shelves[pages - 1])
            if (void* kept = place.exchange(nullptr)) return kept;
    }
    void* memory = operator new(pages * huge_page, std::align_val_t(huge_page));
#ifdef MADV_HUGEPAGE
    madvise(memory, pages * huge_page, MADV_HUGEPAGE);
#endif
    return memory;
}

void deallocate(void* memory, size_t bytes, bool is_table) noexcept {
    if (!is_table) return operator delete(memory);
    if (bytes < large) return operator delete(memory, std::align_val_t(cache_line));
    const size_t pages = pages_for(bytes);
    if (pages <= shelves.size()) {
        for (auto& place : shelves[pages - 1]) {
            void* empty = nullptr;
            if (place.compare_exchange_strong(empty, memory)) return;
        }
    }
    operator delete(memory, std::align_val_t(huge_page));
}

void fill_memory(void* begin, void* end, const void* item, size_t item_bytes) {
    constexpr size_t cached_bytes = 8
                                    << 10;  // a pattern of this size stays in the first-level cache
    auto* out = static_cast<char*>(begin);
    const auto* in = static_cast<const char*>(item);
    const size_t bytes = static_cast<char*>(end) - out;
    if (std::all_of(in, in + item_bytes, [&](char byte) { return byte == *in; })) {
        std::memset(out, *in, bytes);
        return;
    }
    std::memcpy(out, in, item_bytes);
    for (size_t filled = item_bytes, pattern = 0; filled < bytes; filled += pattern) {
        if (pattern < cached_bytes) pattern = filled;
        std::memcpy(out + filled, out, std::min(pattern, bytes - filled));
    }
}

void sort_ascending(Vector<uint32_t>& numbers) { std::sort(numbers.begin(), numbers.end()); }
void sort_ascending(Vector<SortKey>& keys) { std::sort(keys.begin(), keys.end()); }

}  // namespace qcalc
