"""Find and repair the error in the timeline of an invented life, and draw both."""

from pathlib import Path

import qcalc

[life] = qcalc.read_networks(Path(__file__).with_name("biography.csv"))

explanation = qcalc.explain(life)
print(f"The sources are {explanation.status}:")
for statement in explanation.network or ():
    print(f"  {statement.source} {statement.relation} {statement.target} ({statement.name})")
for step in explanation.steps:
    print(" ", step)
qcalc.draw(life, "conflict.png")

# The weights say how far each source is trusted.
repair = qcalc.repair(life)
assert repair.repaired is not None
print("Drop:", *(statement.name for statement in repair.network or ()))
qcalc.draw(repair.repaired, "timeline.png", kind="timeline")
