"""The C++ inner loops. Other packages reach them through these names."""

try:
    import qcalc.kernel._native as native
except ModuleNotFoundError as error:
    raise ImportError(
        "qcalc was imported from a source folder that holds no compiled kernel. Start Python in "
        "another folder, or install for development: pip install -e ."
    ) from error

from qcalc.kernel.compiled import MAX_NARROW, Kernel, chosen_instructions, kernel_for
from qcalc.kernel.side_by_side import loose_kernel_for

__all__ = [
    "MAX_NARROW",
    "Kernel",
    "chosen_instructions",
    "kernel_for",
    "loose_kernel_for",
    "native",
]
