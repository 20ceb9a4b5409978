// The fast paths of the readers whose variables have names. They only cut text into pieces: Python
// gives each distinct piece its meaning, reads whatever is not plain, and words every error.
#pragma once

#include <vector>

#include "reading/string_interner.hpp"

namespace qcalc {

// Each statement is two names and a kind, which is all the rest of its text.
struct PlainStatements {
    // The first statement of a kind.
    struct Sample {
        std::string_view text;
        uint32_t place;
    };

    StringInterner names;
    StringInterner kinds;
    std::vector<Sample> samples;  // by kind
    // By statement.
    Vector<uint32_t> sources;
    Vector<uint32_t> targets;
    Vector<uint32_t> kind_numbers;
    Vector<uint32_t> places;  // its line, or its number

    void add(std::string_view source, std::string_view target, std::string_view kind,
             Sample whole) {
        sources.push_back(names.intern(source));
        targets.push_back(names.intern(target));
        kind_numbers.push_back(kinds.intern(kind));
        places.push_back(whole.place);
        if (samples.size() < kinds.size()) samples.push_back(whole);
    }
};

// The text not yet read.
class Cursor {
  public:
    explicit Cursor(std::string_view text) : rest(text) {}

    std::string_view rest;

    bool at_end() const { return rest.empty(); }
    bool next_is(char c) const { return !rest.empty() && rest.front() == c; }

    bool take(char c) {
        if (!next_is(c)) return false;
        rest.remove_prefix(1);
        return true;
    }

    template <class Test>
    std::string_view take_while(Test test) {
        size_t length = 0;
        while (length < rest.size() && test(rest[length])) ++length;
        const std::string_view taken = rest.substr(0, length);
        rest.remove_prefix(length);
        return taken;
    }

    // Takes the line feed too, but does not return it.
    std::string_view take_line() {
        const std::string_view line = rest.substr(0, rest.find('\n'));
        rest.remove_prefix(line.size());
        take('\n');
        return line;
    }

    void skip_blanks() {
        take_while([](char c) { return c == ' ' || c == '\t'; });
    }

    // What has been taken since the cursor was `earlier`.
    std::string_view since(const Cursor& earlier) const {
        return earlier.rest.substr(0, earlier.rest.size() - rest.size());
    }
};

size_t count_line_feeds(std::string_view text);

// `scan_qcn`, `scan_table` and `scan_json_array` take what is plain from the start of the text, and
// return its length.

// Takes the constraints, `variable` lines and comments of a .qcn file. Names keep their quotes.
size_t scan_qcn(std::string_view text, uint32_t first_line, PlainStatements& out);

struct TableShape {
    char delimiter;
    size_t columns;
    size_t source;
    size_t target;
};

// Takes one-line rows that have a cell for each column. Names are whole cells, with any quotes.
size_t scan_table(std::string_view text, uint32_t first_line, TableShape shape,
                  PlainStatements& out);

// Takes a whole JSON array of [name, name, …], or nothing. Names stay in JSON, and places count
// from 1.
size_t scan_json_array(std::string_view text, PlainStatements& out);

// Takes the lines of N-Triples that are three IRIs, and returns the text with those lines empty. A
// kind is a property, and places count the triples from 0. `others` gets those of the other lines.
std::string scan_ntriples(std::string_view text, PlainStatements& out, Vector<uint32_t>& others);

}  // namespace qcalc
