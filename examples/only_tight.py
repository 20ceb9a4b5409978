"""What the tight combination of RCC8 and size can say, and prune, that the loose one cannot."""

import qcalc

calculus = qcalc.load_calculus("rcc8_qs")

print("Apart and smaller, or touching and of equal size:")
mixed = qcalc.Network(calculus)
mixed.add("a", "DC,< EC,=", "b")
print("  tight:", qcalc.solve(mixed).status)
try:
    qcalc.solve(mixed, method="bipath")
except qcalc.QcalcError as error:
    print("  loose:", error)

print("If a is a tangential part of b or b of a, and b overlaps the larger c, can a be both")
print("apart from c and larger than it?")
chain = qcalc.Network(calculus)
chain.add("a", "TPP TPPI", "b")
chain.add("b", "PO", "c")
chain.add("b", "<", "c")
for name, method in [("tight", "auto"), ("loose", "bipath")]:
    closed = qcalc.close(chain, method=method).network
    assert closed is not None
    print(f"  {name} closure:", "cannot tell" if "DC,>" in closed["a", "c"] else "no")
