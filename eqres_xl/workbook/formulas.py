"""Pieces of formula that several sheets share, and the defined names that tie the sheets together.

Formulas use only functions that Excel 2016 has, and never need array entry. Names read as follows:

- `in_<column>` is what the user typed, `read_<column>` the same as a number or key ("" if blank, "?" if
  unreadable), and `use_<column>` the value that the calculation takes, defaults included.
- `set_<key>` is the user's value for a constant, and `const_<key>` the value in force.
- `out_<key>` is a result. All other names are workings.

A function that returns a formula, a condition or a cell returns it as text, without the equals sign.

The workings take every loss as a share of the total cost, so that the ratios need no cost.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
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


class Working(NamedTuple):
    """A named formula of the Checks sheet, by which the input selects something."""

    name: str
    label: Text
    formula: str


class Case(NamedTuple):
    """One version of the building, such as after its retrofit. `case("x")` names its own cell `x`."""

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
        """The cell that is TRUE when there is also a hazard curve."""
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
        """Return one of MODEL_FLAGS for its loss model: a cell, or TRUE or FALSE if the model is fixed."""
        if self.fixed_model:
            return str(getattr(self.fixed_model, name)).upper()
        return name

    def state(self, component: str, state: int, what: str) -> str:
        """Return the name of one property of a damage state, such as its median."""
        return self(f"{component}_{state}_{what}")

    def method(self, component: str) -> str:
        """The cell for how a component's fragility is set: a key of FRAGILITY_METHOD, or another.

        The others are median (one damage state), built_in (the standard model's equipment) and none.
        """
        return self(f"{component}_method")

    def input(self, key: str) -> str:
        """Return an input as it is read. After a retrofit, its retrofit twin comes first if that is given."""
        if self.retrofitted:
            return or_else(f"read_{self(key)}", f"read_{key}")
        return f"read_{key}"

    def result(self, key: str) -> str:
        """Return a result's name. It begins with `out_` if the engine gives that result too."""
        public = not self.prefix or (self.retrofitted and key in results.AFTER_RETROFIT)
        return f"out_{self(key)}" if public else self(key)

    def ratio(self, key: str) -> str:
        """Return the name of a loss as a share of the total cost."""
        return self.result(f"{key}_ratio") if key in _PUBLIC_RATIOS else self(f"{key}_ratio")


CURRENT = Case("", Text("As it is", "現状"))
RETROFIT = Case("retrofit_", Text("After retrofit", "補強後"), retrofitted=True)
CASES = (CURRENT, RETROFIT)
# For the graded PML that stands beside a result of the paper's model.
COMPARISON = Case("beside_", Text("By the graded model", "段階損失モデルの場合"), fixed_model=MODELS[GRADED])
# For the search for the required Is: the structure has the curves of an Is value of 1.
TRIAL = Case("trial_", Text("At an Is value of 1", "Is値 1 の場合"))


def const(constant: Constant) -> str:
    """Return the name of the cell that holds a constant's value in force."""
    return f"const_{constant.key}"


def quoted(text: str) -> str:
    """Return text as a formula, in pieces short enough for Excel."""
    pieces = [text[start : start + _MAX_LITERAL] for start in range(0, len(text) or 1, _MAX_LITERAL)]
    return "&".join('"' + piece.replace('"', '""') + '"' for piece in pieces)


def first_of(choices: Iterable[tuple[str, str]], otherwise: str = BLANK) -> str:
    """Return a formula for the value of the first (condition, value) that holds."""
    formula = otherwise
    for condition, value in reversed(list(choices)):
        formula = f"IF({condition},{value},{formula})"
    return formula


def by_key(cell: str, values: Mapping[str, str], otherwise: str = BLANK) -> str:
    """Return a formula for the value whose key the cell holds."""
    return first_of(((f"{cell}={quoted(key)}", value) for key, value in values.items()), otherwise)


def or_else(cell: str, default: str) -> str:
    """Return a formula for the cell, or for the default if the cell is blank."""
    return f'IF({cell}="",{default},{cell})'


def any_of(conditions: Iterable[str]) -> str:
    return f"OR({','.join(conditions)})"


def any_given(keys: Iterable[str]) -> str:
    """Return the condition that any of these inputs is filled in."""
    return "&".join(f"read_{key}" for key in keys) + '<>""'


def rate_of_period(period: str) -> str:
    """Return the annual rate whose annual probability is 1 over this return period."""
    return f"-LN(1-1/{period})"


def points_reached(rate: str) -> str:
    """Count the points of the hazard curve that are at least this frequent, allowing for rounding."""
    return f'COUNTIF(point_rate,">="&{rate}*(1-1E-12))'


def hazard_point(number: str) -> tuple[str, str, str]:
    """Return the bedrock motion, annual rate and onward log-log slope at one point of the hazard curve."""
    return f"INDEX(point_level,{number})", f"INDEX(point_rate,{number})", f"INDEX(point_slope,{number})"


def level_at(rate: str, reached: str) -> str:
    """Return the bedrock motion at an annual rate, along the power law from the last point reached."""
    level, start, slope = hazard_point(f"MAX({reached},1)")
    return f"IF({slope}<0,{level}*({rate}/{start})^(1/{slope}),0)"


def rate_at(surface_motion: str, amplification: str = "use_amplification") -> str:
    """Return the annual rate at which a surface motion is exceeded. Extended down, the curve stops at 1."""
    bedrock = f"({surface_motion})/{amplification}"
    point = f'MAX(1,COUNTIF(point_level,"<="&{bedrock}))'
    level, start, slope = hazard_point(point)
    return f"EXP(MAX(-600,MIN(LN(MAX(1,point_rate)),LN({start})+{slope}*LN({bedrock}/{level}))))"
