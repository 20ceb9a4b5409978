import json
from datetime import date
from itertools import combinations, product

import models
import pytest
import shapely
from helpers import ROOT, network_of
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import seeds

import qcalc
from qcalc import QcalcError, QcalcWarning, Status


@given(seeds, st.booleans())
def test_intervals_lose_nothing_without_all_pairs(random, all_pairs):
    spans = {i: (start := random.randrange(30), start + random.randint(1, 6)) for i in range(12)}
    network = qcalc.qualify(spans, all_pairs=all_pairs)
    assert (len(network) == 66) == all_pairs
    closed = qcalc.close(network).network
    assert all(
        list(closed[a, b]) == [models.intervals(spans[a], spans[b])]
        for a, b in combinations(spans, 2)
    )


def test_dates_zones_and_tolerance(write):
    text = "Task;Begin;End\na;2024-03-01T10:00+01:00;2024-03-01T12:00+01:00\n"
    text += "b;2024-03-01 11:00Z;2024-03-02T00:00Z\n"
    assert list(qcalc.qualify(write("a.csv", text))["a", "b"]) == ["m"]
    assert list(next(qcalc.read_networks("a.csv"))["a", "b"]) == ["m"]
    assert list(qcalc.qualify("a.csv", tolerance=60)["a", "b"]) == ["<", "m", "o"]
    assert list(
        qcalc.qualify({1: (date(2024, 1, 1), "2024-02"), 2: ("2024-02-01", "2025-01-01")})[1, 2]
    ) == ["m"]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("b,3,2", "must end after"),
        (",3,4", "a name of its own"),
        ("b,31/02/2024,4", "no ISO date"),
        ("b,2024-01-01,2024-01-02", "cannot be compared with a number"),
    ],
)
def test_bad_intervals(write, row, cause):
    with pytest.raises(QcalcError, match=f"^a.csv:3: .*{cause}"):
        qcalc.qualify(write("a.csv", f"name,start,end\na,1,2\n{row}\n"))


@settings(max_examples=40)
@given(seeds)
def test_polygons_get_the_relations_of_the_model(random):
    cells = {
        i: random.choice(models.RECTANGLES) | random.choice([frozenset(), *models.RECTANGLES[:9]])
        for i in range(9)
    }
    shapes = {
        i: shapely.union_all([shapely.box(x, y, x + 1, y + 1) for x, y in region])
        for i, region in cells.items()
    }
    sized, lenient = qcalc.qualify(shapes, "rcc8_qs"), qcalc.qualify(shapes, tolerance=0.3)
    for a, b in product(cells, repeat=2):
        topology = models.regions(cells[a], cells[b])
        assert list(sized[a, b]) == [f"{topology},{models.points(len(cells[a]), len(cells[b]))}"]
        assert topology in lenient[a, b]


def test_far_pairs_are_measured_when_facts_mention_them():
    shapes = {"a": shapely.box(0, 0, 1, 1), "b": shapely.box(5, 5, 6, 6)}
    assert len(qcalc.qualify(shapes, all_pairs=False)) == 0
    merged = qcalc.qualify(shapes, all_pairs=False, facts=network_of("rcc8", "a EC b"))
    assert qcalc.solve(merged).status is Status.INCONSISTENT
    assert [list(c.relation) for c in qcalc.repair(merged).network] == [["EC"]]
    with pytest.warns(QcalcWarning, match="1 variable has no measurement: c"):
        qcalc.qualify(shapes, facts=network_of("rcc8", "a EC c"))


def test_bad_geometries_are_mended_or_skipped_aloud(cli, write):
    square = [[0, 0], [2, 0], [2, 2], [0, 2], [0, 0]]
    geometries = {
        "good": {"type": "Polygon", "coordinates": [square]},
        "bowtie": {"type": "Polygon", "coordinates": [[[0, 0], [2, 2], [2, 0], [0, 2], [0, 0]]]},
        "stub": {"type": "MultiPolygon", "coordinates": [[square], [[[5, 5], [5, 5]]]]},
        "point": {"type": "Point", "coordinates": [0, 0]},
        "junk": {"type": "Polygon", "coordinates": [["a", "b", "c", "d"]]},
        "none": None,
    }
    features = [{"type": "Feature", "id": name, "geometry": g} for name, g in geometries.items()]
    outcome = cli(
        "qualify",
        write("a.geojson", json.dumps({"type": "FeatureCollection", "features": features})),
    )
    assert "mended 2 invalid geometries: bowtie, stub\n" in outcome.err
    assert "ignored 3 × geometry without area: point, junk, none\n" in outcome.err
    assert "good TPPI bowtie\ngood EQ stub\n" in outcome.out


def test_the_command_merges_facts(cli):
    examples = ROOT / "examples"
    assert (
        cli(
            "qualify",
            examples / "island.geojson",
            "--facts",
            examples / "island.csv",
            "--tolerance",
            0.5,
            "-o",
            "both.qcn",
        ).code
        == 0
    )
    assert cli("repair", "both.qcn", "--json").records[0]["constraints"] == [
        ["Orchard", "West", ["TPP", "NTPP"]]
    ]


def test_the_measurements_and_the_facts_each_take_their_columns(write):
    spans = write("a.csv", "king,crowned,deposed\nAldo,1,2\nBrin,3,4")
    facts = write("b.csv", "heir,of\nAldo,Brin")
    columns = "name=king,start=crowned,end=deposed,source=heir,target=of"
    network = qcalc.qualify(spans, facts=facts, columns=columns, relation=">", strict=True)
    assert [list(c.relation) for c in network] == [["<"], [">"]]
    with pytest.raises(QcalcError, match="--columns"):
        qcalc.qualify(spans)
