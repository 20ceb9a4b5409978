// The one place that instantiates the kernel's templates for a type of label.
#pragma once

#include "closure/chordal.hpp"
#include "closure/growing.hpp"
#include "closure/matrix.hpp"
#include "learning/learner.hpp"
#include "proving/proof_trimmer.hpp"
#include "search/enumerator.hpp"
#include "sparse/elimination.hpp"
#include "ternary/cube_search.hpp"

namespace qcalc {

template <class L>
class Factory final : public FactoryBase {
  public:
    explicit Factory(const AlgebraSpec& spec) : algebra(spec) {}

    Vector<uint8_t> exact_weights() const override { return qcalc::exact_weights(algebra); }

    Ptr<SplitBase> split(Bytes field, const std::vector<Bytes>& families) const override {
        return Ptr<SplitBase>(new Split<L>(algebra, field, families));
    }
    Ptr<ClosureBase> complete_matrix(size_t variables, Poll& poll) const override {
        return Ptr<ClosureBase>(new Matrix<L>(algebra, variables, poll));
    }
    Ptr<ClosureBase> matrix(const Graph& graph, Poll& poll) const override {
        return Ptr<ClosureBase>(new Matrix<L>(algebra, graph, poll));
    }
    Ptr<ClosureBase> chordal(const Graph& graph, Poll& poll) const override {
        return Ptr<ClosureBase>(new Chordal<L>(algebra, graph, poll));
    }
    Ptr<GrowingClosureBase> growing_closure(size_t variables) const override {
        return Ptr<GrowingClosureBase>(new GrowingClosure<L>(algebra, variables));
    }
    Ptr<EliminationBase> elimination(size_t variables, Bytes distributive,
                                     const std::vector<Variable>& kept,
                                     bool tracing) const override {
        return Ptr<EliminationBase>(
            new Elimination<L>(algebra, variables, algebra.read_all(distributive), kept, tracing));
    }
    Ptr<AgendaBase> agenda(ClosureBase& closure) const override {
        return Ptr<AgendaBase>(new Agenda<L>(downcast<Closure<L>>(closure)));
    }
    Ptr<Search> backtrack(AgendaBase& agenda, Order order) const override {
        return Ptr<Search>(new Backtrack<L>(downcast<Agenda<L>>(agenda), order));
    }
    Ptr<EnumeratorBase> enumerator(AgendaBase& rest, const Constraints& pairs,
                                   bool closure_suffices) const override {
        return Ptr<EnumeratorBase>(
            new Enumerator<L>(downcast<Agenda<L>>(rest), pairs, closure_suffices));
    }
    Ptr<LearnerBase> learner(AgendaBase& agenda, uint32_t style) const override {
        return Ptr<LearnerBase>(new Learner<L>(downcast<Agenda<L>>(agenda), style));
    }
    Ptr<ExchangeBase> exchange(ClosureBase& closure) const override {
        return Ptr<ExchangeBase>(new ClauseExchange<L>(downcast<Closure<L>>(closure)));
    }
    Ptr<ProofLogBase> proof_log(ClosureBase& closure) const override {
        return Ptr<ProofLogBase>(new ProofLog<L>(downcast<Closure<L>>(closure)));
    }
    Ptr<CubeBase> cube(Bytes permuted, size_t variables, Poll& poll) const override {
        return Ptr<CubeBase>(new Cube<L>(algebra, algebra.read_all(permuted), variables, poll));
    }
    Ptr<Search> cube_search(CubeBase& cube) const override {
        return Ptr<Search>(new CubeSearch<L>(downcast<Cube<L>>(cube)));
    }

  private:
    const Algebra<L> algebra;
};

template <class L>
std::unique_ptr<FactoryBase> make_factory(const AlgebraSpec& spec) {
    return std::unique_ptr<FactoryBase>(new Factory<L>(spec));
}

}  // namespace qcalc
