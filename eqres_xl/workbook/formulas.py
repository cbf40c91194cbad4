"""Pieces of formula that several sheets share, and the defined names that tie the sheets together.

Formulas use only functions that Excel 2016 has, and never need array entry. Names read as follows:

- `in_<column>` is what the user typed, `read_<column>` the same as a number or key ("" if blank, "?" if
  unreadable), and `use_<column>` the value that the calculation takes, defaults included.
- `set_<key>` is the user's value for a constant, and `const_<key>` the value in force.
- `out_<key>` is a result. All other names are workings.

The workings take every loss as a share of the total cost, so that the ratios need no cost.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

from eqres_xl.building.models import MODELS
from eqres_xl.building.models.model import LossModel
from eqres_xl.spec import building_constants, results
from eqres_xl.spec.constants import Constant
from eqres_xl.spec.graded_columns import GRADED
from eqres_xl.spec.text import Text

BLANK = '""'
CONFIDENCE = f"const_{building_constants.PML_CONFIDENCE.key}"
# What a loss model says of itself. Each is also the name of a cell, for the model that the input selects.
MODEL_FLAGS = {
    "parts_apart": Text("Every component is a branch", "すべての部位を別の分岐とするモデル"),
    "one_whole": Text("One curve stands for the whole building", "建物全体を1つの曲線で表すモデル"),
    "takes_design": Text(
        "The model reads the code, Qu/Qun and storeys", "耐震基準・Qu/Qun・階数を使うモデル"
    ),
    "takes_strength": Text("The model reads isolation and a strength factor", "免震・耐力割増を使うモデル"),
}
_MAX_LITERAL = 250
_PUBLIC_RATIOS = ("nel", "pml", "ael", "probable_loss")


class Case(NamedTuple):
    """One way to take the building. Each has its own names, told apart by `prefix`."""

    prefix: str
    label: Text
    retrofitted: bool = False
    fixed_model: LossModel | None = None  # in place of the one that the input selects

    def __call__(self, name: str) -> str:
        return self.prefix + name

    @property
    def ready(self) -> str:
        """The cell that is TRUE when the input is sound. Until then every working cell is blank."""
        return self("ready")

    @property
    def annual_ready(self) -> str:
        return self("annual_ready")

    @property
    def model(self) -> str:
        """The key of its loss model."""
        return quoted(self.fixed_model.key) if self.fixed_model else "loss_model"

    @property
    def fit(self) -> str:
        """The factor on all its medians that a reported PML brings."""
        return "1" if self.fixed_model else "fit_factor"

    def flag(self, name: str) -> str:
        """One of MODEL_FLAGS, for its loss model."""
        return str(getattr(self.fixed_model, name)).upper() if self.fixed_model else name

    def state(self, component: str, state: int, what: str) -> str:
        return self(f"{component}_{state}_{what}")

    def method(self, component: str) -> str:
        """The cell for how a component's fragility is set: a key of FRAGILITY_METHOD, or another.

        The others are median (one damage state), built_in (the standard model's equipment) and none.
        """
        return self(f"{component}_method")

    def typed(self, key: str) -> str:
        """An input that a retrofit can replace."""
        return or_else(f"read_{self(key)}", f"read_{key}") if self.retrofitted else f"read_{key}"

    def result(self, key: str) -> str:
        public = not self.prefix or (self.retrofitted and key in results.AFTER_RETROFIT)
        return f"out_{self(key)}" if public else self(key)

    def ratio(self, key: str) -> str:
        """A loss as a share of the total cost."""
        return self.result(f"{key}_ratio") if key in _PUBLIC_RATIOS else self(f"{key}_ratio")


CURRENT = Case("", Text("As it is", "現状"))
RETROFIT = Case("retrofit_", Text("After retrofit", "補強後"), retrofitted=True)
CASES = (CURRENT, RETROFIT)
# For the graded PML that stands beside a result of the paper's model.
BESIDE = Case("beside_", Text("By the graded model", "段階損失モデルの場合"), fixed_model=MODELS[GRADED])
# For the search for the required Is: the structure has the curves of an Is value of 1.
TRIAL = Case("trial_", Text("At an Is value of 1", "Is値 1 の場合"))


def in_either_case(condition: Callable[[Case], str]) -> str:
    return f"OR({condition(CURRENT)},AND(has_retrofit,{condition(RETROFIT)}))"


def const(constant: Constant) -> str:
    return f"const_{constant.key}"


def quoted(text: str) -> str:
    """Text as a formula, in pieces that Excel accepts."""
    pieces = [text[start : start + _MAX_LITERAL] for start in range(0, len(text) or 1, _MAX_LITERAL)]
    return "&".join('"' + piece.replace('"', '""') + '"' for piece in pieces)


def first_of(choices: Iterable[tuple[str, str]], otherwise: str = BLANK) -> str:
    """The value of the first (condition, value) that holds."""
    formula = otherwise
    for condition, value in reversed(list(choices)):
        formula = f"IF({condition},{value},{formula})"
    return formula


def by_key(cell: str, values: Mapping[str, str], otherwise: str = BLANK) -> str:
    return first_of(((f"{cell}={quoted(key)}", value) for key, value in values.items()), otherwise)


def or_else(cell: str, default: str) -> str:
    return f'IF({cell}="",{default},{cell})'


def any_of(conditions: Iterable[str]) -> str:
    return f"OR({','.join(conditions)})"


def any_given(keys: Iterable[str]) -> str:
    return "&".join(f"read_{key}" for key in keys) + '<>""'


def rate_of_period(period: str) -> str:
    return f"-LN(1-1/{period})"


def points_reached(rate: str) -> str:
    """How many points of the hazard curve are at least this frequent, allowing for rounding."""
    return f'COUNTIF(point_rate,">="&{rate}*(1-1E-12))'


def level_at(rate: str, reached: str) -> str:
    """The bedrock motion at an annual rate, along the power law from the last point reached."""
    level, start, slope = (f"INDEX(point_{what},MAX({reached},1))" for what in ("level", "rate", "slope"))
    return f"IF({slope}<0,{level}*({rate}/{start})^(1/{slope}),0)"


def rate_at(surface_motion: str, amplification: str = "use_amplification") -> str:
    """The annual rate at which a surface motion is exceeded. Below its first point the curve stops at 1."""
    bedrock = f"({surface_motion})/{amplification}"
    point = f'MAX(1,COUNTIF(point_level,"<="&{bedrock}))'
    level, start, slope = (f"INDEX(point_{what},{point})" for what in ("level", "rate", "slope"))
    return f"EXP(MAX(-600,MIN(LN(MAX(1,point_rate)),LN({start})+{slope}*LN({bedrock}/{level}))))"
