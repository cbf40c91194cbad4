"""Charts and maps as PNG, SVG or PDF. matplotlib is imported on the first call."""

from __future__ import annotations

from collections.abc import Sequence

from eqres_xl.spec.figures import Figure
from eqres_xl.spec.text import Lang

FORMATS = ("png", "svg", "pdf")


def render_within(figure: Figure, lang: Lang, shape: float) -> bytes:
    """Return a PNG whose height over its width is at most `shape`.

    It is drawn at that shape, since scaling it afterwards would shrink its type.
    """
    from eqres_xl.reports.pictures.sheet import WIDTH, draw_sheet

    return draw_sheet([figure], lang, "png", tallest=shape * WIDTH)


def render_sheet(figures: Sequence[Figure], lang: Lang, format: str = "png") -> bytes:
    """Return the figures on one picture, in reading order. The same figures always give the same bytes."""
    if format not in FORMATS:
        raise ValueError(f"format must be one of {FORMATS}, not {format!r}")
    if not figures:
        raise ValueError("a picture needs at least one figure")
    from eqres_xl.reports.pictures.sheet import draw_sheet

    return draw_sheet(figures, lang, format)
