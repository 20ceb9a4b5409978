// Atoms by their part in recent conflicts (VSIDS; Moskewicz et al. 2001).
#pragma once

#include "order/trail.hpp"

namespace qcalc::order {

class ActivityHeap {
  public:
    // Empties the heap. Activities are kept.
    void start_over(size_t atoms) {
        for (const Atom atom : heap) places[atom] = absent;
        heap.clear();
        places.resize(atoms, absent);
        activities.resize(atoms);
    }

    bool empty() const { return heap.empty(); }
    float activity(Atom atom) const { return activities[atom] / increment; }

    void insert(Atom atom) {
        if (places[atom] != absent) return;
        heap.push_back(atom);
        move_up(heap.size() - 1);
    }

    Atom pop_most_active() {
        const Atom top = heap[0];
        const Atom last = heap.back();
        heap.pop_back();
        places[top] = absent;
        if (!heap.empty()) move_down_from_top(last);
        return top;
    }

    // `amount` is in units of one current conflict.
    void bump(Atom atom, float amount = 1) {
        activities[atom] += amount * increment;
        if (places[atom] != absent) move_up(places[atom]);
    }

    // Raising the increment decays all activities at once.
    void decay(float factor) {
        increment /= factor;
        if (increment < max_increment) return;
        // Subnormal numbers would be slow.
        for (float& activity : activities) activity = activity < 1e-15f ? 0 : activity / increment;
        increment = 1;
    }

  private:
    static constexpr uint32_t absent = ~uint32_t(0);
    static constexpr float max_increment = 1e20f;

    void put(Atom atom, size_t place) {
        heap[place] = atom;
        places[atom] = place;
    }

    void move_up(size_t place) {
        const Atom atom = heap[place];
        for (; place > 0 && activities[heap[(place - 1) / 2]] < activities[atom];
             place = (place - 1) / 2)
            put(heap[(place - 1) / 2], place);
        put(atom, place);
    }

    void move_down_from_top(Atom atom) {
        size_t place = 0;
        for (size_t child = 1; child < heap.size(); child = 2 * place + 1) {
            if (child + 1 < heap.size())
                child += activities[heap[child + 1]] > activities[heap[child]];
            if (activities[heap[child]] <= activities[atom]) break;
            put(heap[child], place);
            place = child;
        }
        put(atom, place);
    }

    Vector<Atom> heap;
    Vector<uint32_t> places;   // by atom
    Vector<float> activities;  // by atom
    float increment = 1;
};

}  // namespace qcalc::order
