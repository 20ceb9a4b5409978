// Most of a search's time is spent here, and mispredicted branches would be most of that. So the
// loops write each result first, and then count it only if it is one.
#include "order/reachability.hpp"

#include <array>

#include "order/instructions.hpp"

namespace qcalc::order {
namespace {

using EightPoints [[gnu::vector_size(16)]] = uint16_t;

// For each byte, the positions of its set bits.
constexpr auto positions_in_byte = [] {
    std::array<std::array<uint16_t, 8>, 256> table{};
    for (unsigned byte = 0; byte < table.size(); ++byte)
        for (uint16_t b = 0, count = 0; b < 8; ++b)
            if (byte >> b & 1) table[byte][count++] = b;
    return table;
}();

// Lists the set bits of a word, counting from `first`. May write eight places too many.
inline uint16_t* list_bits(uint64_t word, uint16_t first, uint16_t* out) {
    EightPoints offset = EightPoints{} + first;
    for (int i = 0; i < 8; ++i, word >>= 8, offset += 8) {
        EightPoints positions;
        std::memcpy(&positions, &positions_in_byte[uint8_t(word)], sizeof positions);
        positions += offset;
        std::memcpy(out, &positions, sizeof positions);
        out += std::popcount(uint8_t(word));
    }
    return out;
}

// Counts the points that one row has weakly, less those of another if one is given.
inline uint32_t count_weak(const Cell* ours, const Cell* theirs, size_t width) {
    uint32_t count = 0;
    for (size_t c = 0; c < width; ++c)
        for (int w = 0; w < 2; ++w)
            count += std::popcount(ours[c].bits[w] & (theirs ? ~theirs[c].bits[w] : ~uint64_t(0)));
    return count;
}

}  // namespace

Reachability::Reachability(size_t points, bool has_avx2)
    : points(points), has_avx2(has_avx2), rows(2 * points, points), saved_in(2 * points),
      gains(4 * rows.width), earlier(points + 8), later(points + 8) {
    start_over();
}

void Reachability::start_over() {
    rows.clear();
    for (Point p = 0; p < points; ++p) {
        rows.flip({p, p, false});
        rows.flip({Point(points + p), p, false});
    }
    saved = 0;
    level_starts.clear();
    std::ranges::fill(saved_in, epoch);  // level 0 is never taken back
}

uint32_t Reachability::rank(Point point) const {
    return count_weak(predecessors(point), nullptr, rows.width);
}

inline float Reachability::impact_anywhere(Edge edge) const {
    return float(count_weak(predecessors(edge.from), predecessors(edge.to), rows.width)) *
           count_weak(rows.row(edge.to), rows.row(edge.from), rows.width);
}

QCALC_WITH_AVX2 float Reachability::impact_with_avx2(Edge edge) const {
    return impact_anywhere(edge);
}

float Reachability::impact(Edge edge) const {
    return has_avx2 ? impact_with_avx2(edge) : impact_anywhere(edge);
}

void Reachability::open_level() {
    level_starts.push_back(saved);
    ++epoch;
}

void Reachability::backjump(uint32_t level) {
    const size_t width = rows.width;
    for (size_t i = saved; i-- > level_starts[level];) {
        Cell* row = rows.row(saved_rows[i]);
        for (size_t c = 0; c < width; ++c) row[c].bits = saved_cells[i * width + c].bits;
    }
    saved = level_starts[level];
    level_starts.truncate(level);
    ++epoch;
    if (level == 0) std::ranges::fill(saved_in, epoch);
}

// `ours` is the row of one end of a new edge that looks away from the edge, and `theirs` is the
// other end's row in that direction. Returns the points that the other end gains. `gains` gets two
// rows to add on the other side: for points that may coincide with the other end, and for those
// that cannot.
template <size_t fixed_width>
std::span<const uint16_t> Reachability::prepare(const Cell* ours, const Cell* theirs, bool strict,
                                                Cell* gains, ShortPoint* out) const {
    const size_t width = fixed_width ? fixed_width : rows.width;
    ShortPoint* end = out;
    for (size_t c = 0; c < width; ++c) {
        const Cell::Bits& own = ours[c].bits;
        const Cell::Bits all_strict = {own[0], own[1], own[0], own[1]};
        gains[c].bits = strict ? all_strict : own;
        gains[width + c].bits = all_strict;
        const Cell::Bits lacking = gains[c].bits & ~theirs[c].bits;
        for (size_t w = 0; w < 2; ++w) {
            const size_t first = c * Cell::points + 64 * w;
            const uint64_t word = lacking[w] | lacking[w + 2];
            if (fixed_width ? first < points : word != 0) end = list_bits(word, first, end);
        }
    }
    return {out, end};
}

inline void Reachability::reserve(size_t rows_changed) {
    if (const size_t room = saved + rows_changed + 1; room > saved_rows.size()) {
        saved_cells.resize(room * rows.width);
        saved_rows.resize(room);
    }
    if (const size_t room = rows_changed * rows.width + 1; room > changed_places.size()) {
        changed_cells.resize(room);
        changed_places.resize(room);
        news.resize(std::max(room * Cell::words, news.size()));
    }
}

template <class Processor, size_t fixed_width>
Literals Reachability::add_at_width(Edge edge, const EdgeIndex& watched) {
    const size_t width = fixed_width ? fixed_width : rows.width;
    Cell* const successors = rows.row(0);
    Cell* const predecessors = successors + points * width;
    Cell* const gains_of_later = gains.data();
    Cell* const gains_of_earlier = gains_of_later + 2 * width;
    const auto earlier_points =
        prepare<fixed_width>(predecessors + edge.from * width, predecessors + edge.to * width,
                             edge.strict, gains_of_later, earlier.data());
    const auto later_points =
        prepare<fixed_width>(successors + edge.to * width, successors + edge.from * width,
                             edge.strict, gains_of_earlier, later.data());
    reserve(earlier_points.size() + later_points.size());

    // Widens the rows of some points, which lie beyond one end of the edge.
    size_t saved_count = saved;
    auto widen = [&, cells = saved_cells.data(), numbers = saved_rows.data(),
                  epochs = saved_in.data(), now = epoch](auto listed, size_t first_row, Point end,
                                                         const Cell* gains, auto notice) {
        const size_t strict_word = Cell::word_of(end, true);
        for (const size_t point : listed) {
            const size_t number = first_row + point;
            Cell* const row = successors + number * width;
            const Cell* const gain = gains + width * (words_of(row)[strict_word] >> end % 64 & 1);
            Cell* const copy = cells + saved_count * width;
            numbers[saved_count] = number;
            saved_count += std::exchange(epochs[number], now) != now;
            for (size_t c = 0; c < width; ++c) {
                const Cell::Bits old = row[c].bits;
                const Cell::Bits gained = gain[c].bits;
                copy[c].bits = old;
                row[c].bits = old | gained;
                notice(point * width + c, Cell{gained & ~old});
            }
        }
    };
    widen(later_points, points, edge.to, gains_of_later, [](size_t, const Cell&) {});
    size_t changed = 0;
    auto notice = [&, wanted = watched.edges.row(0), cells = changed_cells.data(),
                   places = changed_places.data()](size_t place, const Cell& gained) {
        const Cell found{gained.bits & wanted[place].bits};
        cells[changed].bits = found.bits;
        places[changed] = place;
        changed += Processor::occupied_words(found) != 0;
    };
    widen(earlier_points, 0, edge.from, gains_of_earlier, notice);
    saved = saved_count;
    return literals_of(list_news(changed), watched);
}

// Lists the words of the changed cells that are not 0, and returns their number.
inline size_t Reachability::list_news(size_t changed) {
    size_t count = 0;
    News* const list = news.data();
    for (size_t i = 0; i < changed; ++i) {
        const size_t first_slot = changed_places[i] * Cell::words;
        const Cell::Word* const words = words_of(&changed_cells[i]);
        for (size_t w = 0; w < Cell::words; ++w) {
            const uint64_t bits = words[w];
            list[count] = {bits, first_slot + w};
            count += bits != 0;
        }
    }
    return count;
}

// Takes one bit of each word of the news. A word with further bits goes to the back of the list.
inline Literals Reachability::literals_of(size_t count, const EdgeIndex& watched) {
    if (const size_t room = 64 * count + 1; room > implied.size()) {
        implied.resize(room);
        news.resize(std::max(room, news.size()));
    }
    News* const list = news.data();
    Literal* const out = implied.data();
    for (size_t i = 0; i < count; ++i) {
        const auto [bits, slot] = list[i];
        out[i] = watched.literal_at(slot, bits);
        list[count] = {bits & (bits - 1), slot};
        count += (bits & (bits - 1)) != 0;
    }
    return {out, count};
}

template <class Processor>
Literals Reachability::add_on(Edge edge, const EdgeIndex& watched) {
    if (rows.width == 1) return add_at_width<Processor, 1>(edge, watched);
    if (rows.width == 2) return add_at_width<Processor, 2>(edge, watched);
    if (rows.width == 3) return add_at_width<Processor, 3>(edge, watched);
    if (rows.width == 4) return add_at_width<Processor, 4>(edge, watched);
    return add_at_width<Processor, 0>(edge, watched);
}

QCALC_WITH_AVX2 Literals Reachability::add_with_avx2(Edge edge, const EdgeIndex& watched) {
    return add_on<Avx2>(edge, watched);
}

Literals Reachability::add(Edge edge, const EdgeIndex& watched) {
    QCALC_ASSERT(!implies(edge.negation()));
    return has_avx2 ? add_with_avx2(edge, watched) : add_on<AnyProcessor>(edge, watched);
}

}  // namespace qcalc::order
