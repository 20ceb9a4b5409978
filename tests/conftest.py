import json
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

from qcalc.cli import main
from qcalc.engine.solvers import graph

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)


settings.load_profile("seeded")


class Outcome(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def records(self):
        return [json.loads(line) for line in self.out.splitlines()]


@pytest.fixture
def write(tmp_path, monkeypatch):
    """Writes files into a scratch folder, which is the current one."""
    monkeypatch.chdir(tmp_path)

    def write(name, content):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    return write


@pytest.fixture
def cli(write, capsys):
    def run(*arguments):
        try:
            code = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            code = stop.code
        return Outcome(code, *capsys.readouterr())

    return run


@pytest.fixture(params=["dense", "sparse"])
def finder(request, monkeypatch):
    monkeypatch.setattr(graph, "DENSE_VARIABLES", 999 if request.param == "dense" else 0)
