#include "reading/plain_statements.hpp"

#include <algorithm>
#include <array>
#include <functional>

namespace qcalc {
namespace {

// A test of characters, which passes those above the blank that are not listed.
class CharFilter {
  public:
    constexpr explicit CharFilter(std::string_view excluded) {
        std::fill(passes.begin() + ' ' + 1, passes.end(), true);
        for (char c : excluded) passes[uint8_t(c)] = false;
    }
    bool operator()(char c) const { return passes[uint8_t(c)]; }

  private:
    std::array<bool, 256> passes{};
};

// Offers each line to take_line(line, number), until it declines one. Returns the length taken.
template <class TakeLine>
size_t take_lines(std::string_view text, uint32_t number, TakeLine take_line) {
    Cursor cursor(text);
    while (!cursor.at_end()) {
        Cursor next = cursor;
        if (!take_line(next.take_line(), number)) break;
        cursor = next;
        ++number;
    }
    return text.size() - cursor.rest.size();
}

// .qcn

// Whether a word may have one of Unicode's spaces, which separate words as a blank does.
bool may_have_wide_space(std::string_view word) {
    if (std::ranges::none_of(word, [](char c) { return c & 0x80; })) return false;
    constexpr std::string_view starts[] = {"\xC2\x85", "\xC2\xA0",     "\xE1\x9A\x80",
                                           "\xE2\x80", "\xE2\x81\x9F", "\xE3\x80\x80"};
    return std::ranges::any_of(starts, [&](auto start) { return word.find(start) != word.npos; });
}

// Takes a plain word and the blanks after it. If none stands here, the result is empty.
std::string_view take_word(Cursor& cursor) {
    static constexpr CharFilter is_ordinary("|{}()\"#");
    Cursor next = cursor;
    if (next.take('"')) {
        next.take_while([](char c) { return c != '"' && c != '\\'; });
        if (!next.take('"')) return {};
    } else if (may_have_wide_space(next.take_while(std::cref(is_ordinary)))) {
        return {};
    }
    const std::string_view word = next.since(cursor);
    cursor = next;
    cursor.skip_blanks();
    return word;
}

struct Words {
    size_t count = 0;
    std::string_view last;
};

Words take_words(Cursor& cursor) {
    Words words;
    for (auto word = take_word(cursor); !word.empty(); word = take_word(cursor))
        words = {words.count + 1, word};
    return words;
}

bool take_sign(Cursor& cursor, char sign) {
    const bool found = cursor.take(sign);
    cursor.skip_blanks();
    return found;
}

bool at_line_end(const Cursor& line) { return line.at_end() || line.next_is('#'); }

// Takes the label and the target of a constraint. Returns the target, or an empty view on failure.
std::string_view take_label_and_target(Cursor& cursor) {
    const Words bare = take_words(cursor);
    if (!cursor.next_is('{') && !cursor.next_is('(')) return bare.count >= 2 ? bare.last : "";
    const char closing = cursor.next_is('{') ? '}' : ')';
    take_sign(cursor, cursor.rest.front());
    take_words(cursor);
    return bare.count <= 1 && take_sign(cursor, closing) ? take_word(cursor) : "";
}

bool take_qcn_line(std::string_view line, uint32_t number, std::string& kind,
                   PlainStatements& out) {
    Cursor cursor(line);
    cursor.skip_blanks();
    if (at_line_end(cursor)) return true;
    const std::string_view source = take_word(cursor);
    if (source.empty()) return false;
    const Cursor at_label = cursor;
    if (Cursor rest = cursor; source == "variable") {
        const std::string_view name = take_word(rest);
        if (!name.empty() && at_line_end(rest)) {
            out.names.intern(name);
            return true;
        }
    }
    const std::string_view target = take_label_and_target(cursor);
    if (target.empty()) return false;
    const Cursor at_notes = cursor;
    while (take_sign(cursor, '|'))
        if (take_words(cursor).count == 0) return false;
    if (!at_line_end(cursor)) return false;
    kind.assign(at_label.rest.data(), target.data());
    kind += cursor.since(at_notes);
    out.add(source, target, kind, {line, number});
    return true;
}

// Tables

// Takes one cell. Returns false if a quote leaves doubt about where it ends.
bool take_cell(Cursor& cursor, char delimiter) {
    cursor.take_while([](char c) { return c == ' '; });
    if (!cursor.next_is('"')) {
        cursor.take_while([&](char c) { return c != delimiter; });
        return true;
    }
    while (cursor.take('"')) {  // a doubled quote closes and opens again
        cursor.take_while([](char c) { return c != '"'; });
        if (!cursor.take('"')) return false;
    }
    return cursor.at_end() || cursor.next_is(delimiter);
}

bool take_row(std::string_view line, uint32_t number, TableShape shape, std::string& kind,
              PlainStatements& out) {
    const bool is_comment = line.starts_with('#') && line.find(shape.delimiter) == line.npos;
    if (line.empty() || is_comment) return true;
    Cursor cursor(line);
    std::string_view source;
    std::string_view target;
    kind.clear();
    for (size_t column = 0; column < shape.columns; ++column) {
        if (column > 0 && !cursor.take(shape.delimiter)) return false;
        const Cursor start = cursor;
        if (!take_cell(cursor, shape.delimiter)) return false;
        if (column == shape.source)
            source = cursor.since(start);
        else if (column == shape.target)
            target = cursor.since(start);
        else
            (kind += cursor.since(start)) += '\n';
    }
    if (!cursor.at_end()) return false;
    out.add(source, target, kind, {line, number});
    return true;
}

// JSON. Python decodes each distinct piece, and so finds any fault within one.

void skip_white_space(Cursor& cursor) {
    cursor.take_while([](char c) { return c == ' ' || c == '\n' || c == '\t' || c == '\r'; });
}

bool take_punctuation(Cursor& cursor, char sign) {
    skip_white_space(cursor);
    if (!cursor.take(sign)) return false;
    skip_white_space(cursor);
    return true;
}

bool take_string(Cursor& cursor) {
    if (!cursor.take('"')) return false;
    bool is_escaped = false;
    cursor.take_while([&](char c) {
        if (c == '"' && !is_escaped) return false;
        is_escaped = c == '\\' && !is_escaped;
        return true;
    });
    return cursor.take('"');
}

// Takes a string or a whole number, and the comma after it. With neither, the result is empty.
std::string_view take_json_name(Cursor& cursor) {
    const Cursor start = cursor;
    if (!cursor.next_is('"'))
        cursor.take_while([](char c) { return '0' <= c && c <= '9'; });
    else if (!take_string(cursor))
        return {};
    const std::string_view name = cursor.since(start);
    return take_punctuation(cursor, ',') ? name : "";
}

// Takes all up to and including the bracket that closes the array which the cursor is in.
bool take_rest_of_array(Cursor& cursor) {
    for (size_t depth = 1; depth > 0;) {
        cursor.take_while([](char c) { return c != '"' && c != '[' && c != ']'; });
        if (cursor.take('['))
            ++depth;
        else if (cursor.take(']'))
            --depth;
        else if (!take_string(cursor))
            return false;
    }
    return true;
}

bool take_json_entry(Cursor& cursor, PlainStatements& out) {
    const Cursor start = cursor;
    if (!take_punctuation(cursor, '[')) return false;
    const std::string_view source = take_json_name(cursor);
    const std::string_view target = take_json_name(cursor);
    const Cursor at_label = cursor;
    if (source.empty() || target.empty() || !take_rest_of_array(cursor)) return false;
    const uint32_t number = out.places.size() + 1;
    out.add(source, target, cursor.since(at_label), {cursor.since(start), number});
    return true;
}

// N-Triples

// Takes an IRI, and returns it without brackets; empty if none stands here or it has an escape.
std::string_view take_iri(Cursor& cursor) {
    static constexpr CharFilter is_allowed("<>\"{}|^`\\");
    if (!cursor.take('<')) return {};
    const std::string_view iri = cursor.take_while(std::cref(is_allowed));
    return take_sign(cursor, '>') ? iri : "";
}

bool take_triple(Cursor cursor, uint32_t number, PlainStatements& out) {
    const std::string_view subject = take_iri(cursor);
    const std::string_view property = take_iri(cursor);
    const std::string_view object = take_iri(cursor);
    if (subject.empty() || property.empty() || object.empty()) return false;
    if (!take_sign(cursor, '.') || !cursor.at_end()) return false;
    out.add(subject, object, property, {property, number});
    return true;
}

}  // namespace

size_t count_line_feeds(std::string_view text) { return std::ranges::count(text, '\n'); }

size_t scan_qcn(std::string_view text, uint32_t first_line, PlainStatements& out) {
    std::string kind;
    return take_lines(text, first_line, [&](std::string_view line, uint32_t number) {
        return take_qcn_line(line, number, kind, out);
    });
}

size_t scan_table(std::string_view text, uint32_t first_line, TableShape shape,
                  PlainStatements& out) {
    std::string kind;
    return take_lines(text, first_line, [&](std::string_view line, uint32_t number) {
        return take_row(line, number, shape, kind, out);
    });
}

size_t scan_json_array(std::string_view text, PlainStatements& out) {
    Cursor cursor(text);
    if (!take_punctuation(cursor, '[')) return 0;
    do {
        if (!take_json_entry(cursor, out)) return 0;
    } while (take_punctuation(cursor, ','));
    return cursor.take(']') ? text.size() - cursor.rest.size() : 0;
}

std::string scan_ntriples(std::string_view text, PlainStatements& out, Vector<uint32_t>& others) {
    std::string left;
    uint32_t number = 0;
    for (Cursor lines(text); !lines.at_end();) {
        const std::string_view line = lines.take_line();
        Cursor cursor(line);
        cursor.skip_blanks();
        if (at_line_end(cursor)) {
            left += line;
        } else if (!take_triple(cursor, number++, out)) {
            left += line;
            others.push_back(number - 1);
        }
        if (line.data() + line.size() != text.data() + text.size()) left += '\n';
    }
    return left;
}

}  // namespace qcalc
