#include "support/sort.hpp"

#include <algorithm>

namespace qcalc {

void sort_ascending(std::span<uint32_t> numbers) { std::sort(numbers.begin(), numbers.end()); }
void sort_ascending(std::span<SortKey> keys) { std::sort(keys.begin(), keys.end()); }

}  // namespace qcalc
