"""The C++ inner loops. Other packages reach them through these names."""

try:
    import qcalc.kernel._native as native
except ModuleNotFoundError as error:
    raise ImportError(
        "qcalc was imported from a source folder that holds no compiled kernel. Start Python in "
        "another folder, or install for development: pip install -e ."
    ) from error

from qcalc.kernel.compiled import Kernel, kernel_for, loose_kernel_for, require_involution

__all__ = ["Kernel", "kernel_for", "loose_kernel_for", "native", "require_involution"]
