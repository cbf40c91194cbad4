"""The constants of the correlation of ground motion between sites."""

from __future__ import annotations

from eqres_xl.spec.constants import Constant
from eqres_xl.spec.text import Text

_SOKOLOV = Text("Sokolov and Wenzel (2013)", "Sokolov and Wenzel（2013）")


def _pair(measure: str, decay: float, exponent: float) -> tuple[Constant, Constant]:
    def label(symbol: str) -> Text:
        wording = Text("Spatial correlation of {m}: {s} in exp(−k x^δ)", "{m} の空間相関 exp(−k x^δ) の {s}")
        return wording.format(m=measure.upper(), s=symbol)

    return (
        Constant(f"correlation_k_{measure}", decay, label("k"), "public", _SOKOLOV, maximum=1000),
        # Past 1, exp(−k x^δ) is not a valid correlation of great-circle distance.
        Constant(f"correlation_delta_{measure}", exponent, label("δ"), "public", _SOKOLOV, maximum=1),
    )


# (k, δ) by measure, for a distance x in km.
BY_MEASURE = {"pgv": _pair("pgv", 0.0837, 0.784), "pga": _pair("pga", 0.0856, 0.7156)}
CONSTANTS = (*BY_MEASURE["pgv"], *BY_MEASURE["pga"])
