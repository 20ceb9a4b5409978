"""`help()` on a public name describes its parameters, result and errors, and its example runs."""

import doctest
import inspect
import re
import shutil

import attrs
import pytest
from helpers import ROOT

import qcalc

# Their fields are for the code; the docstrings name those that users may rely on.
OPAQUE = (qcalc.Dtree,)


def public_members(owner):
    for name, member in vars(owner).items():
        function = getattr(member, "fget", None) or getattr(member, "func", None)
        function = function or getattr(member, "__func__", member)
        if not name.startswith("_") and inspect.isfunction(function):
            yield f"{owner.__name__}.{name}", function


PUBLIC = {name: getattr(qcalc, name) for name in qcalc.__all__}
MEMBERS = dict(
    m for value in PUBLIC.values() if inspect.isclass(value) for m in public_members(value)
)
DOCUMENTED = PUBLIC | MEMBERS


def parameters(value):
    if attrs.has(value):
        own = [field.name for field in attrs.fields(value) if not field.inherited]
        own = [name for name in own if not name.startswith("_")]
        return [] if value in OPAQUE else own
    function = vars(value).get("__init__") if inspect.isclass(value) else value
    names = inspect.signature(function).parameters if function else ()
    return [name for name in names if name not in ("self", "cls")]


@pytest.mark.parametrize("name", DOCUMENTED)
def test_each_parameter_is_described(name):
    text = inspect.getdoc(DOCUMENTED[name])
    assert text
    described = re.findall(r"^    \*?(\w+): ", text, re.MULTILINE)
    assert [p for p in parameters(DOCUMENTED[name]) if p not in described] == []


@pytest.mark.parametrize("name", [n for n, value in PUBLIC.items() if inspect.isfunction(value)])
def test_each_function_describes_its_result(name):
    gives_nothing = PUBLIC[name].__annotations__["return"] in (None, "None")
    assert gives_nothing or re.search("Returns:|Yields:", PUBLIC[name].__doc__)


@pytest.mark.parametrize(
    "name", [n for n, v in DOCUMENTED.items() if n in PUBLIC or ">>>" in (v.__doc__ or "")]
)
def test_the_example_runs(name, write):
    shutil.copytree(ROOT / "examples", "examples")
    text = inspect.getdoc(DOCUMENTED[name])
    test = doctest.DocTestParser().get_doctest(text, {"qcalc": qcalc}, name, None, 0)
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    report = []
    outcome = runner.run(test, out=report.append)
    assert outcome.attempted > 0
    assert not outcome.failed, "".join(report)
