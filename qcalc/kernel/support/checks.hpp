// Checks of what callers pass in, and of the kernel's own invariants.
#pragma once

#include <stdexcept>
#include <string>

namespace qcalc {

[[noreturn, gnu::cold, gnu::noinline]] inline void reject_argument(const char* message) {
    throw std::invalid_argument(message);
}

// Checks an argument. Python sees a failure as a ValueError.
inline void require(bool condition, const char* message) {
    if (!condition) reject_argument(message);
}

#ifdef QCALC_CHECKED
constexpr bool checked_build = true;
#else
constexpr bool checked_build = false;
#endif

[[noreturn]] inline void broken_invariant(const char* text, const char* file, int line) {
    throw std::logic_error(std::string(file) + ":" + std::to_string(line) + ": expected " + text);
}

}  // namespace qcalc

// Asserts an invariant. Every build compiles the condition, and only a checked one evaluates it.
#define QCALC_ASSERT(condition)                                            \
    do {                                                                   \
        if constexpr (::qcalc::checked_build) {                            \
            if (!(condition)) {                                            \
                ::qcalc::broken_invariant(#condition, __FILE__, __LINE__); \
            }                                                              \
        }                                                                  \
    } while (false)
