"""How a constant is declared, overridden and traced to the results that rest on it."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from eqres_xl.spec.fields import Field
from eqres_xl.spec.text import Text
from eqres_xl.spec.units import Unit

Status = Literal["paper", "public", "inferred", "calibrated", "assumed", "user"]
UNPUBLISHED: tuple[Status, ...] = ("assumed", "inferred", "calibrated")

STATUS_LABELS: dict[Status, Text] = {
    "paper": Text("paper", "論文記載"),
    "public": Text("public", "公開資料"),
    "inferred": Text("inferred", "逆算"),
    "calibrated": Text("calibrated", "較正"),
    "assumed": Text("assumed", "仮定"),
    "user": Text("user", "利用者指定"),
}
STATUS_MEANINGS: dict[Status, Text] = {
    "paper": Text("Printed in the source paper.", "原論文に記載された値。"),
    "public": Text(
        "Read in a public implementation, abstract or compendium, not in the original paper.",
        "原論文ではなく、公開された実装・要旨・資料集で確認した値。",
    ),
    "inferred": Text(
        "Worked out from a paper's printed results or from published data.",
        "論文に記載された計算結果や、公開データから求めた値。",
    ),
    "calibrated": Text(
        "Chosen with the figures that it is compared with in view, so their agreement is no validation.",
        "比較対象の値を参照しながら定めた値。その値との一致は検証にはならない。",
    ),
    "assumed": Text(
        "This project's choice or recollection; not a published value.",
        "本プロジェクトが選んだ値、または記憶による値。公表値ではない。",
    ),
    "user": Text("Set by the user for this run.", "この計算で利用者が指定した値。"),
}


@dataclass(frozen=True, eq=False)
class Constant:
    """A number that a result rests on. Users override it by `key`, within the stated range."""

    key: str
    value: float
    label: Text
    status: Status
    source: Text
    unit: Unit | None = None
    minimum: float = 0.0
    maximum: float = math.inf
    positive: bool = True
    aliases: tuple[str, ...] = ()  # earlier labels, by which users' tables may still name it

    @property
    def as_field(self) -> Field:
        """The cell in which a user overrides it, with its unit and its range."""
        return Field(
            self.key,
            self.label,
            unit=self.unit,
            minimum=self.minimum,
            maximum=self.maximum,
            positive=self.positive,
        )


@dataclass(frozen=True)
class Assumption:
    """A line of a report's assumptions: a constant as it was used, or a model with no single value."""

    key: str
    label: Text
    value: float | str
    status: Status
    source: Text
    unit: Unit | None = None


@dataclass
class Constants:
    """The constants of one run. `constants[X]` gives X's value, or the user's, and records the use."""

    overrides: Mapping[str, float] = field(default_factory=dict)
    _used: dict[str, Constant | Assumption] = field(default_factory=dict)

    def __getitem__(self, constant: Constant) -> float:
        self._used[constant.key] = constant
        return self.overrides.get(constant.key, constant.value)

    def adopt(self, other: Constants) -> list[Constant]:
        """Record the uses that `other` has recorded, and return the constants among them."""
        self._used |= other._used
        return [item for item in other._used.values() if isinstance(item, Constant)]

    def cite(self, assumption: Assumption) -> None:
        """Record the use of a model, such as a ground-motion equation."""
        self._used[assumption.key] = assumption

    def describe(self, constant: Constant) -> Assumption:
        """Return the constant as this run uses it: with the user's value and status, if overridden."""
        if constant.key in self.overrides:
            value = self.overrides[constant.key]
            return Assumption(
                constant.key, constant.label, value, "user", STATUS_MEANINGS["user"], constant.unit
            )
        return Assumption(
            constant.key, constant.label, constant.value, constant.status, constant.source, constant.unit
        )

    def used(self) -> list[Assumption]:
        """Return every constant and model that was used, in the order of their first use."""
        return [self.describe(item) if isinstance(item, Constant) else item for item in self._used.values()]
