// Passes items, such as learnt clauses, from each of several threads to all the others.
#pragma once

#include <algorithm>
#include <mutex>

#include "support/vector.hpp"

namespace qcalc {

template <class Item>
class Mailbox {
  public:
    void send(const void* sender, Item item) {
        const std::lock_guard lock(mutex);
        if (letters.size() < capacity) letters.push_back({});
        letters[sent++ % capacity] = {sender, std::move(item)};
    }

    // Returns the items that others have sent since `cursor`, and advances it.
    Vector<Item> receive(const void* receiver, size_t& cursor) {
        const std::lock_guard lock(mutex);
        Vector<Item> found;
        for (cursor = std::max(cursor, sent - letters.size()); cursor < sent; ++cursor) {
            const Letter& letter = letters[cursor % capacity];
            if (letter.sender != receiver) found.push_back(letter.item);
        }
        return found;
    }

  private:
    struct Letter {
        const void* sender;
        Item item;
    };

    // The capacity bounds the memory. A solver that falls so far behind would soon drop the older
    // clauses anyway.
    static constexpr size_t capacity = 10000;

    std::mutex mutex;
    Vector<Letter> letters;  // a ring buffer
    size_t sent = 0;
};

}  // namespace qcalc
