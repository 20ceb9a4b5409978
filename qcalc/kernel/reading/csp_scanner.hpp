// The fast path of the .csp reader. It takes plain lines `i j ( R S )` and stops at any other,
// which Python then reads or reports.
#pragma once

#include <vector>

#include "labels/constraints.hpp"
#include "reading/string_interner.hpp"

namespace qcalc {

class CspScanner {
  public:
    explicit CspScanner(size_t width) : label(width) {}

    size_t width() const { return label.size(); }

    void define(std::string_view name, Bytes value);

    // Reads whole lines from `position` on, and returns the position of the first one left.
    size_t scan(std::string_view text, size_t position, size_t variables, ConstraintList& out);

  private:
    bool read_label(const char*& at);

    StringInterner names;
    std::vector<uint8_t> meanings;  // a label for each name
    std::vector<uint8_t> label;
};

}  // namespace qcalc
