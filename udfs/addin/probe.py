"""What `eqres doctor` has the add-in's Python do, to show that it can work and not merely start."""

from __future__ import annotations

import json
import tempfile
from importlib import import_module

from .precompile import kernels_ready, load_kernels, run_kernel

# Each of these loads DLLs of its own, and only some functions and buttons import it.
_LIBRARIES = (
    "eqres_xl.udfs.server",
    "eqres_xl.udfs.ribbon.press",
    "matplotlib.backends.backend_agg",
    "matplotlib.figure",
    "pandas",
    "python_calamine",
    "scipy.special",
)


def examine() -> str:
    """Return JSON with the first failure ("" if none), and whether the kernels are compiled."""
    try:
        for name in _LIBRARIES:
            import_module(name)
        run_kernel()
        load_kernels()
        tempfile.TemporaryFile().close()  # where the buttons write
        return json.dumps({"failure": "", "compiled": kernels_ready()})
    except Exception as error:
        return json.dumps({"failure": f"{type(error).__name__}: {error}", "compiled": False})
