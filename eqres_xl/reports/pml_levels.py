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


def _named(threshold: float) -> str:
    return f"{100 * threshold:.10g}%"


def is_above(ratios: ArrayLike, threshold: float = USUAL_THRESHOLD) -> np.ndarray:
    """Of each PML as it is printed, so that the two never disagree."""
    return np.asarray(np.round(np.asarray(ratios, dtype=float) + 1e-12, 3) > threshold + 1e-12)


def marks(ratios: ArrayLike, threshold: float = USUAL_THRESHOLD) -> list[Stress]:
    return ["notable" if above else "" for above in is_above(ratios, threshold).tolist()]


def key(threshold: float = USUAL_THRESHOLD) -> Text:
    """The note under a table with `marks`."""
    return _KEY.format(t=_named(threshold))


def standing(ratio: float, threshold: float = USUAL_THRESHOLD) -> Text:
    """A sentence to follow the one that gives the PML."""
    return (_ABOVE if is_above(ratio, threshold) else _NOT_ABOVE).format(t=_named(threshold))


def count_high(ratios: ArrayLike, things: str, threshold: float = USUAL_THRESHOLD) -> Text:
    """A sentence to follow one that names the buildings. `things` is the Japanese word for them."""
    count = int(is_above(ratios, threshold).sum())
    return (_SOME_ABOVE if count else _NONE_ABOVE).format(n=count, things=things, t=_named(threshold))
