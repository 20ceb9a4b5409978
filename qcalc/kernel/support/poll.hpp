// The one way in which long loops are stopped.
#pragma once

#include <chrono>
#include <cstdint>
#include <functional>

namespace qcalc {

// Calls `check` now and then, which throws to stop the work, or returns the seconds until it is due
// again. Loops call `spend` only where their state is consistent, so stopped work can be resumed.
class Poll {
  public:
    std::function<double()> check;

    // One unit of `work` is about one label of a row looked at. Estimates may be rough: they only
    // set how often the clock is read.
    void spend(int64_t work) {
        credit -= work;
        if (credit < 0) [[unlikely]]
            read_clock();
    }

  private:
    using Clock = std::chrono::steady_clock;
    // This much work takes some tens of microseconds, beside which reading the clock costs nothing.
    static constexpr int64_t work_between_readings = 1 << 16;

    [[gnu::cold, gnu::noinline]] void read_clock() {
        credit = work_between_readings;
        if (Clock::now() < due) return;
        const std::chrono::duration<double> pause(check());
        due = Clock::now() + std::chrono::duration_cast<Clock::duration>(pause);
    }

    int64_t credit = work_between_readings;
    Clock::time_point due;
};

}  // namespace qcalc
