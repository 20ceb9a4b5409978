"""Load a calculus, state some facts, and ask what follows."""

import qcalc

allen = qcalc.load_calculus("allen")

morning = qcalc.Network(allen)
morning.add("newspaper", "during starts finishes equals", "breakfast")
morning.add("breakfast", "before meets", "walk")
morning.add("walk", "meets", "work")

closed = qcalc.close(morning).network
assert closed is not None
print("newspaper to work:", closed["newspaper", "work"])

result = qcalc.solve(morning, scenario=True)
print("verdict:", result.status)
assert result.network is not None
qcalc.verify_scenario(morning, result.network)
for constraint in result.network:
    print(" ", constraint.source, *constraint.relation, constraint.target)

morning.add("newspaper", "during", "work")
print("with the paper read at work:", qcalc.solve(morning).status)
