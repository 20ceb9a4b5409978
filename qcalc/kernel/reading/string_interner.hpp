// Numbers pieces of text in the order in which they first come up.
#pragma once

#include <bit>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "support/vector.hpp"

namespace qcalc {

class StringInterner {
  public:
    static constexpr uint32_t absent = ~uint32_t(0);

    size_t size() const { return starts.size() - 1; }

    std::string_view operator[](uint32_t number) const {
        return std::string_view(texts).substr(starts[number], starts[number + 1] - starts[number]);
    }

    uint32_t find(std::string_view text) const { return slots[slot_of(text, Key(text))].number; }

    uint32_t intern(std::string_view text) {
        const Key key(text);
        Slot& slot = slots[slot_of(text, key)];
        if (slot.number != absent) return slot.number;
        slot = {key.bits, key.length, uint32_t(size())};
        texts += text;
        starts.push_back(texts.size());
        if (2 * size() > slots.size()) grow();
        return size() - 1;
    }

  private:
    // A key is a short text itself, or the hash of a longer one, so most look-ups read one slot.
    struct Key {
        static constexpr size_t max_short = 8;

        explicit Key(std::string_view text) : length(text.size()) {
            if (text.size() > max_short) {
                bits = std::hash<std::string_view>()(text);
                return;
            }
            for (char c : text) bits = bits << 8 | uint8_t(c);
        }

        uint64_t bits = 0;
        uint32_t length = 0;
    };

    struct Slot {
        uint64_t bits = 0;
        uint32_t length = 0;
        uint32_t number = absent;
    };

    size_t home(uint64_t bits) const {
        constexpr uint64_t golden = 0x9E3779B97F4A7C15;
        return bits * golden >> (64 - std::countr_zero(slots.size()));
    }
    size_t after(size_t i) const { return (i + 1) & (slots.size() - 1); }

    // The slot that holds the text, or else the free slot that it would get.
    size_t slot_of(std::string_view text, Key key) const {
        for (size_t i = home(key.bits);; i = after(i)) {
            const Slot& slot = slots[i];
            if (slot.number == absent) return i;
            if (slot.bits != key.bits || slot.length != key.length) continue;
            if (text.size() <= Key::max_short || (*this)[slot.number] == text) return i;
        }
    }

    void grow() {
        const auto old = std::exchange(slots, TableVector<Slot>(2 * slots.size()));
        for (const Slot& slot : old) {
            if (slot.number == absent) continue;
            size_t i = home(slot.bits);
            while (slots[i].number != absent) i = after(i);
            slots[i] = slot;
        }
    }

    std::string texts;  // end to end
    std::vector<size_t> starts{0};
    TableVector<Slot> slots = TableVector<Slot>(64);  // a power of two
};

}  // namespace qcalc
