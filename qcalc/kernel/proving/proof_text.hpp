// The lines of a refutation, as docs/proofs.md defines them.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

namespace qcalc {

class ProofText {
  public:
    void start_line(std::string_view keyword);
    void add_number(uint32_t number);
    // Writes a label in hexadecimal. It comes packed, with its lowest byte first.
    void add_label(std::span<const uint8_t> label);

    std::string text;  // without a last line feed
};

}  // namespace qcalc
