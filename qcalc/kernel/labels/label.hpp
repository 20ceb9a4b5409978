// A label is a set of base relations, one bit each.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <type_traits>

#include "support/bits.hpp"
#include "support/vector.hpp"

namespace qcalc {

static_assert(std::endian::native == std::endian::little, "labels arrive as little-endian bytes");

template <class Words>
struct Label {
    using Word = typename Words::value_type;
    static constexpr int word_bits = 8 * sizeof(Word);
    // Narrow labels index tables directly and are revised by vector instructions.
    static constexpr bool narrow = word_bits <= 16;
    // Medium labels are revised by vector instructions too, through tables made for each row.
    static constexpr bool medium = !narrow && sizeof(Words) <= 16;
    static constexpr bool fixed = std::is_trivially_copyable_v<Words>;  // in length
    // For `Poll`: what it costs to fetch one label and to work on it.
    static constexpr int64_t work = narrow ? 16 : 1024;

    Words words{};

    // The empty label of a calculus with `size` base relations.
    static Label none(int size) {
        Label label;
        if constexpr (!fixed) label.words.resize((size + word_bits - 1) / word_bits);
        return label;
    }

    static Label all(int size) {
        Label label = none(size);
        for (int b = 0; b < size; ++b) label.insert(b);
        return label;
    }

    // Conversions between a narrow label and its index in a table.
    size_t index() const { return words[0]; }
    static Label at(size_t index) { return {{Word(index)}}; }

    bool has(int base) const { return (words[base / word_bits] >> (base % word_bits)) & 1; }
    void insert(int base) { words[base / word_bits] |= Word(1) << (base % word_bits); }

    // The base relations from `start` on, as a number. One read gives a word less `start` % 8 bits.
    Word window(size_t start) const {
        const size_t last = (words.size() - 1) * sizeof(Word);
        const size_t byte = std::min(start / 8, last);
        Word value;
        std::memcpy(&value, reinterpret_cast<const char*>(words.data()) + byte, sizeof value);
        return value >> (start - 8 * byte);
    }
    void erase_field(size_t start, Word value) {
        const size_t word = start / word_bits;
        const size_t shift = start % word_bits;
        words[word] &= ~(value << shift);
        if (word + 1 < words.size()) words[word + 1] &= ~(value >> 1 >> (word_bits - 1 - shift));
    }

    Label& operator|=(const Label& other) {
        for (size_t i = 0; i < words.size(); ++i) words[i] |= other.words[i];
        return *this;
    }
    Label& operator&=(const Label& other) {
        for (size_t i = 0; i < words.size(); ++i) words[i] &= other.words[i];
        return *this;
    }
    Label& operator-=(const Label& other) {
        for (size_t i = 0; i < words.size(); ++i) words[i] &= ~other.words[i];
        return *this;
    }
    friend Label operator|(Label a, const Label& b) { return a |= b; }
    friend Label operator&(Label a, const Label& b) { return a &= b; }
    friend Label operator-(Label a, const Label& b) { return a -= b; }

    // The comparisons look at every word, since a branch for each costs more than it saves.
    bool meets(const Label& other) const {
        Word common = 0;
        for (size_t i = 0; i < words.size(); ++i) common |= words[i] & other.words[i];
        return common;
    }
    bool within(const Label& other) const {
        Word outside = 0;
        for (size_t i = 0; i < words.size(); ++i) outside |= words[i] & ~other.words[i];
        return !outside;
    }
    bool operator==(const Label& other) const {
        Word different = 0;
        for (size_t i = 0; i < words.size(); ++i) different |= words[i] ^ other.words[i];
        return !different;
    }
    bool empty() const { return !meets(*this); }
    int count() const {
        int total = 0;
        for (Word word : words) total += std::popcount(word);
        return total;
    }

    // The first base relation that passes `test`, or -1.
    template <class Test>
    int find(Test test) const {
        for (size_t i = 0; i < words.size(); ++i) {
            for (int position : BitsOf(words[i])) {
                const int base = int(i) * word_bits + position;
                if (test(base)) return base;
            }
        }
        return -1;
    }
    int first() const {
        return find([](int) { return true; });
    }
    template <class Visit>
    void each(Visit visit) const {
        for (size_t i = 0; i < words.size(); ++i)
            for (int position : BitsOf(words[i])) visit(int(i) * word_bits + position);
    }
};

using Label8 = Label<std::array<uint8_t, 1>>;
using Label16 = Label<std::array<uint16_t, 1>>;
using Label32 = Label<std::array<uint32_t, 1>>;
using Label128 = Label<std::array<uint64_t, 2>>;
using Label256 = Label<std::array<uint64_t, 4>>;
using LabelAny = Label<Vector<uint64_t>>;

}  // namespace qcalc
