// The one way in which long loops are stopped.
#pragma once

#include <chrono>
#include <cstdint>
#include <functional>

namespace qcalc {

// Calls `check` now and then. It throws to stop the work, or returns the seconds until it is due
// again. Loops call `spend` only where their state is whole, so stopped work can be resumed.
class Poll {
  public:
    explicit Poll(std::function<double()> check) : check(std::move(check)) {}

    // One unit of `work` is about one label looked at.
    void spend(int64_t work) {
        if ((credit -= work) < 0) [[unlikely]]
            read_clock();
    }

  private:
    using Clock = std::chrono::steady_clock;

    void read_clock() {
        credit = 1 << 16;
        if (Clock::now() < due) return;
        std::chrono::duration<double> pause(check());
        due = Clock::now() + std::chrono::duration_cast<Clock::duration>(pause);
    }

    std::function<double()> check;
    int64_t credit = 1 << 16;
    Clock::time_point due;
};

}  // namespace qcalc
