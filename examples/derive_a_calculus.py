"""From a Python function to a calculus file, a solved network, and a combination."""

import qcalc


def divisibility(a: int, b: int) -> str:
    if a == b:
        return "equals"
    return "divides" if b % a == 0 else "multiple" if a % b == 0 else "neither"


derived = qcalc.derive_calculus("divisibility", range(1, 61), divisibility)
qcalc.write_calculus("divisibility.qcalc", derived)
divides = qcalc.load_calculus("divisibility.qcalc")
print("broken laws:", [check.law for check in qcalc.check_calculus(divides) if not check.holds])

network = qcalc.Network(divides)
network.add("a", "divides", "b")
network.add("b", "neither", "c")
closed = qcalc.close(network).network
assert closed is not None
print("a to c:", closed["a", "c"])

with_order = qcalc.combine(
    divides, qcalc.load_calculus("pa"), entails={"divides": "<", "multiple": ">", "equals": "="}
)
network = qcalc.Network(with_order)
network.add("a", "divides", "b")
network.add("b", "<", "c")
network.add("c", "divides", "a")
print("with order:", qcalc.solve(network).status)
