import pytest

import qcalc
from qcalc.engine.graphs import decomposition, metis
from qcalc.engine.run import Run, Stopped


def test_a_process_of_its_own_gives_the_same_parts(monkeypatch):
    [network] = qcalc.generate("rcc8", 200, 4, model="S")
    here = qcalc.close(network, method="partition", parts=5, timeout=999)
    monkeypatch.setattr(decomposition, "QUICK_ARCS", 0)
    monkeypatch.delattr(metis, "part_graph")  # which only the other process still has
    assert qcalc.close(network, method="partition", parts=5, timeout=999).stats == here.stats


def test_that_process_is_stopped_at_the_limit():
    with pytest.raises(Stopped):
        metis.part_graph_in_subprocess(Run(0).check, 2, [0, 1, 2], [1, 0], None)
