// The vector of the code that is compiled for each type of label. It is the part of std::vector
// that the kernel needs, and far cheaper to compile. Growth is never inlined, which keeps
// `push_back` small enough to be inlined into the inner loops.
#pragma once

#include <cstdint>
#include <cstring>
#include <new>
#include <type_traits>
#include <utility>

#include "support/checks.hpp"

namespace qcalc {

// Memory for a table starts on a cache line, since a vector load that straddles two costs double.
// Large tables ask for huge pages, without which most of their time goes to translating addresses.
void* allocate(size_t count, size_t item_bytes, bool is_table);
void deallocate(void* memory, size_t bytes, bool is_table) noexcept;
void fill_memory(void* begin, void* end, const void* item, size_t item_bytes);

template <class T, bool is_table = false>
class Vector {
  public:
    using value_type = T;

    Vector() = default;
    explicit Vector(size_t count, const T& value = T()) { resize(count, value); }
    Vector(const Vector& other) { append(other.first, other.size()); }
    Vector(Vector&& other) noexcept { swap(other); }
    ~Vector() {
        clear();
        if (first) deallocate(first, (limit - first) * sizeof(T), is_table);
    }

    Vector& operator=(const Vector& other) {
        if (this == &other) return *this;
        clear();
        append(other.first, other.size());
        return *this;
    }
    Vector& operator=(Vector&& other) noexcept {
        swap(other);
        return *this;
    }
    void swap(Vector& other) noexcept {
        std::swap(first, other.first);
        std::swap(last, other.last);
        std::swap(limit, other.limit);
    }

    size_t size() const { return last - first; }
    bool empty() const { return last == first; }
    T* data() { return first; }
    T* begin() { return first; }
    T* end() { return last; }
    T& operator[](size_t i) { return *at(i); }
    T& back() { return *at(size() - 1); }
    const T* data() const { return first; }
    const T* begin() const { return first; }
    const T* end() const { return last; }
    const T& operator[](size_t i) const { return *at(i); }
    const T& back() const { return *at(size() - 1); }

    void push_back(T item) {
        if (last == limit) [[unlikely]]
            grow();
        new (last) T(std::move(item));
        ++last;
    }
    void pop_back() { truncate(size() - 1); }
    void clear() { truncate(0); }

    void truncate(size_t count) {
        QCALC_ASSERT(count <= size());
        T* const kept_end = first + count;
        for (T* item = kept_end; item != last; ++item) item->~T();
        last = kept_end;
    }

    // Adds copies of items that lie outside this vector.
    [[gnu::noinline]] void append(const T* items, size_t count) {
        if (count > size_t(limit - last)) reserve(size() + count);
        if constexpr (std::is_trivially_copyable_v<T>) {
            if (count) std::memcpy(last, items, count * sizeof(T));
            last += count;
        } else {
            for (size_t i = 0; i < count; ++i) push_back(items[i]);
        }
    }

    [[gnu::noinline]] void resize(size_t count, T value = T()) {
        if (count <= size()) return truncate(count);
        if (count > size_t(limit - first)) reserve(count);
        if constexpr (std::is_trivially_copyable_v<T>) {
            fill_memory(last, first + count, &value, sizeof(T));
            last = first + count;
        } else {
            while (size() < count) push_back(value);
        }
    }

    // Moves the items to new memory with room for at least `count`, and for twice their number.
    [[gnu::noinline]] void reserve(size_t count) {
        if (count < 2 * size()) count = 2 * size();
        Vector larger;
        larger.first = static_cast<T*>(allocate(count, sizeof(T), is_table));
        larger.last = larger.first;
        larger.limit = larger.first + count;
        if constexpr (std::is_trivially_copyable_v<T>)
            larger.append(first, size());
        else
            for (T& item : *this) new (larger.last++) T(std::move(item));
        swap(larger);
    }

    template <class Test>
    void erase_if(Test test) {
        size_t kept = 0;
        for (T& item : *this)
            if (!test(item)) std::swap(first[kept++], item);
        truncate(kept);
    }

  private:
    [[gnu::noinline]] void grow() { reserve(size() + 1); }

    T* at(size_t i) const {
        QCALC_ASSERT(i < size());
        return first + i;
    }

    T* first = nullptr;
    T* last = nullptr;
    T* limit = nullptr;
};

// For large tables that are read at random, and for items that must be aligned.
template <class T>
using TableVector = Vector<T, true>;

// Each use of std::sort would be compiled for every type of label.
using SortKey = std::pair<uint64_t, uint64_t>;
void sort_ascending(Vector<uint32_t>& numbers);
void sort_ascending(Vector<SortKey>& keys);

inline void prefetch(const void* address) { __builtin_prefetch(address); }

}  // namespace qcalc
