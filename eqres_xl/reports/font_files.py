"""Finding the fonts that come with installed packages."""

from __future__ import annotations

import importlib.util
from pathlib import Path


def font_file(package: str, pattern: str) -> Path:
    """Return the first file in a package's folder that matches the pattern.

    The package is not imported: that takes time, and matplotlib_fontja would restyle the caller's plots.
    """
    spec = importlib.util.find_spec(package)
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError(f"No module named '{package}'", name=package)
    return next(Path(spec.origin).parent.glob(pattern))
