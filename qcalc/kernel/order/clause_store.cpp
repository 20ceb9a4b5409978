#include "order/clause_store.hpp"

namespace qcalc::order {

ClauseRef ClauseStore::add(Literals literals, Basis basis, uint32_t glue, uint32_t now) {
    if (words.size() > Reason::max_value) throw std::bad_alloc();
    const ClauseRef ref = words.size();
    words.resize(ref + header_words);
    (*this)[ref] = {uint32_t(literals.size()), uint32_t(basis.size()), glue, now};
    words.append(literals.data(), literals.size());
    words.append(basis.data(), basis.size());
    refs.push_back(ref);
    return ref;
}

void ClauseStore::watch(ClauseRef ref) {
    const Literals literals = (*this)[ref].literals();
    watches[literals[0]].push_back({literals[1], ref});
    watches[literals[1]].push_back({literals[0], ref});
}

void ClauseStore::unwatch_all(size_t atoms) {
    watches.resize(2 * atoms);
    for (const ClauseRef ref : refs) {
        const Literals literals = (*this)[ref].literals();
        if (literals.size() < 2) continue;
        watches[literals[0]].clear();
        watches[literals[1]].clear();
    }
}

void ClauseStore::keep(const Vector<ClauseRef>& kept) {
    refs.clear();
    size_t end = 0;
    for (const ClauseRef ref : kept) {
        const size_t length = header_words + (*this)[ref].size + (*this)[ref].basis_size;
        std::memmove(&words[end], &words[ref], length * sizeof(uint32_t));
        refs.push_back(end);
        end += length;
    }
    words.truncate(end);
}

}  // namespace qcalc::order
