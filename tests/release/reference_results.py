"""The numbers that each version gives for the worked examples. A signed report prints only its version.

`python -m tests.release.reference_results` records those of a new version. It never replaces a version's.
"""

import json
import sys
from pathlib import Path

from eqres_xl import __version__
from eqres_xl.reports.json_text import plain
from tests.release.saved import numbers
from workbooks import build

FOLDER = Path(__file__).with_name("results")
CURRENT = FOLDER / f"{__version__}.json"


def compute():
    """By example, and then by each number's path in its JSON."""
    examples = (example for example in build.examples() if not example.kind)
    return {example.name: numbers(plain(example.report.json(), "en")) for example in examples}


def differences(recorded, found):
    """The recorded numbers that are now different. New results and new examples change no version's."""
    changed = {}
    for example, figures in recorded.items():
        for path, figure in figures.items():
            now = found.get(example, {}).get(path)
            if now is None or abs(now - figure) > 1e-4 * abs(figure) + 1e-9:
                changed[f"{example}{path}"] = (figure, now)
    return changed


if __name__ == "__main__":
    if CURRENT.exists():
        sys.exit(f"Version {__version__} has its results. To change them, raise __version__.")
    FOLDER.mkdir(exist_ok=True)
    CURRENT.write_text(json.dumps(compute(), separators=(",", ":")) + "\n", "utf-8")
