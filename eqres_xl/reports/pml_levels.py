"""Whether a PML is above the user's threshold. What follows from that is the lender's to say."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from eqres_xl.spec.pages import Stress
from eqres_xl.spec.particulars import USUAL_THRESHOLD
from eqres_xl.spec.text import Text

_ABOVE = Text("That is above {t}.", "この値は {t} を超えています。")
_NOT_ABOVE = Text("That is not above {t}.", "この値は {t} 以下です。")
_NONE_ABOVE = Text("None has a PML above {t}.", "PML が {t} を超える{things}はありません。")
_SOME_ABOVE = Text("PML is above {t} for {n:,} of them.", "PML が {t} を超える{things}は {n:,} 件です。")
_KEY = Text("* above {t}.", "* は {t} 超。")


def _percent(threshold: float) -> str:
    return f"{100 * threshold:.10g}%"


def is_above(ratios: ArrayLike, threshold: float = USUAL_THRESHOLD) -> np.ndarray:
    """Return True for each PML ratio above the threshold. It is rounded as printed, so the two agree."""
    return np.asarray(np.round(np.asarray(ratios, dtype=float) + 1e-12, 3) > threshold + 1e-12)


def marks(ratios: ArrayLike, threshold: float = USUAL_THRESHOLD) -> list[Stress]:
    """Return the stress of each cell in a column of PML ratios."""
    return ["notable" if above else "" for above in is_above(ratios, threshold).tolist()]


def key(threshold: float = USUAL_THRESHOLD) -> Text:
    """Return the note that goes under a table with `marks`."""
    return _KEY.format(t=_percent(threshold))


def standing(ratio: float, threshold: float = USUAL_THRESHOLD) -> Text:
    """Say whether a PML is above the threshold, in a sentence to follow the one that gives it."""
    wording = _ABOVE if is_above(ratio, threshold) else _NOT_ABOVE
    return wording.format(t=_percent(threshold))


def count_high(ratios: ArrayLike, things: str, threshold: float = USUAL_THRESHOLD) -> Text:
    """Say how many PMLs are above the threshold, in a sentence to follow one that names the buildings.

    `things` is the Japanese word for the buildings.
    """
    count = int(is_above(ratios, threshold).sum())
    wording = _SOME_ABOVE if count else _NONE_ABOVE
    return wording.format(n=count, things=things, t=_percent(threshold))
