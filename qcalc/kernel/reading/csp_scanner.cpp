#include "reading/csp_scanner.hpp"

#include <algorithm>

namespace qcalc {
namespace {

// `at` points into a line that ends in a line feed. Only the last step of a line passes that, so no
// step leaves the text.

void skip_blanks(const char*& at) {
    while (*at == ' ' || *at == '\t') ++at;
}

bool take(const char*& at, char wanted) {
    skip_blanks(at);
    if (*at != wanted) return false;
    ++at;
    return true;
}

// Returns `no_variable` if no index stands here.
uint64_t read_index(const char*& at) {
    constexpr int max_digits = 10;  // of the largest variable
    skip_blanks(at);
    const char* start = at;
    uint64_t value = 0;
    for (; '0' <= *at && *at <= '9'; ++at) value = 10 * value + (*at - '0');
    return at == start || at - start > max_digits ? no_variable : value;
}

}  // namespace

void CspScanner::define(std::string_view name, Bytes value) {
    require(value.size() == label.size(), "expected one label");
    const size_t start = names.intern(name) * label.size();
    meanings.resize(names.size() * label.size());
    std::ranges::copy(value, meanings.begin() + start);
}

size_t CspScanner::scan(std::string_view text, size_t position, size_t variables,
                        ConstraintList& out) {
    require(position <= text.size() && text.ends_with('\n'), "expected whole lines");
    while (position < text.size()) {
        const char* at = &text[position];
        const uint64_t u = read_index(at);
        const uint64_t v = read_index(at);
        if (u >= variables || v >= variables || !read_label(at)) break;
        out.add(u, v, label);
        position = at - text.data();
    }
    return position;
}

// Reads the rest of the line into `label`.
inline bool CspScanner::read_label(const char*& at) {
    if (!take(at, '(')) return false;
    std::ranges::fill(label, 0);
    while (!take(at, ')')) {
        const char* start = at;
        while (uint8_t(*at) > ' ' && *at != ')') ++at;
        const uint32_t name = names.find(std::string_view(start, at));
        if (at == start || name == StringInterner::absent) return false;
        const size_t width = label.size();
        for (size_t i = 0; i < width; ++i) label[i] |= meanings[name * width + i];
    }
    return take(at, '\n');
}

}  // namespace qcalc
