// Sorting for the whole kernel. Each use of std::sort would be compiled for every type of label.
#pragma once

#include <cstdint>
#include <span>
#include <utility>

namespace qcalc {

using SortKey = std::pair<uint64_t, uint64_t>;

void sort_ascending(std::span<uint32_t> numbers);
void sort_ascending(std::span<SortKey> keys);

}  // namespace qcalc
