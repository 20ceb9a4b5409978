// Which vector instructions can be used here.
#pragma once

#include <string>
#include <vector>

#include "rows/routines.hpp"

namespace qcalc {

// The instruction sets of both this build and this processor, best first. The last is "portable".
std::vector<std::string> instruction_sets();

RowRoutines row_routines(const std::string& instructions, int base_relations);

}  // namespace qcalc
