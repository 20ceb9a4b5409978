"""Check the stated hierarchy of an invented island against its geometry."""

from pathlib import Path

import qcalc

folder = Path(__file__).parent
[hierarchy] = qcalc.read_networks(folder / "island.csv")
print("The hierarchy alone is", qcalc.solve(hierarchy).status)

# The mill was digitised 0.2 over the border, which a tolerance forgives. The orchard is misplaced.
for tolerance in (0, 0.5):
    both = qcalc.qualify(folder / "island.geojson", facts=hierarchy, tolerance=tolerance)
    measured = qcalc.qualify(folder / "island.geojson", tolerance=tolerance)
    print(f"With a tolerance of {tolerance}:")
    for wrong in qcalc.repair(both).network or ():
        found = measured[wrong.source, wrong.target]
        print(f"  {wrong.line}: {wrong.source} is {found} to {wrong.target}, not {wrong.relation}")
