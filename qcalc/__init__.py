"""qcalc: a generic reasoner for qualitative spatial and temporal calculi.

What `__all__` lists, with the members that docs/api.md describes, is the public surface.
"""

from qcalc.algebra.calculus import Calculus
from qcalc.algebra.combination import combine
from qcalc.algebra.derivation import derive_calculus
from qcalc.algebra.laws import check_calculus
from qcalc.algebra.relation import Relation
from qcalc.checker import verify_scenario
from qcalc.engine.api import close, solve
from qcalc.engine.dimacs import write_dimacs
from qcalc.engine.dtree import dtree, treewidth_bound
from qcalc.errors import QcalcError, QcalcWarning
from qcalc.formats.calculi import bundled_calculi, load_calculus, write_calculus
from qcalc.formats.networks import read_networks, write_networks
from qcalc.generators import generate
from qcalc.loose import to_loose, to_tight
from qcalc.network import Constraint, Network
from qcalc.result import Result, Status

__version__ = "0.1.0"

__all__ = [
    "Calculus",
    "Constraint",
    "Network",
    "QcalcError",
    "QcalcWarning",
    "Relation",
    "Result",
    "Status",
    "bundled_calculi",
    "check_calculus",
    "close",
    "combine",
    "derive_calculus",
    "dtree",
    "generate",
    "load_calculus",
    "read_networks",
    "solve",
    "to_loose",
    "to_tight",
    "treewidth_bound",
    "verify_scenario",
    "write_calculus",
    "write_dimacs",
    "write_networks",
]
