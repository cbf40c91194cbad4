"""The drift limits of each type of frame, from Hazus's damage states."""

from __future__ import annotations

import math
from typing import NamedTuple

from eqres_xl.spec.constants import Assumption
from eqres_xl.spec.fields import Choice, Field
from eqres_xl.spec.text import Text


class FrameType(NamedTuple):
    label: Text
    aliases: tuple[str, ...]
    hysteresis: str
    hazus_class: str
    # The drift angles of slight, moderate, extensive and complete damage. They are those of the low-rise
    # class: Hazus lowers them for taller classes only because it works with the mean drift over the height.
    hazus_limits: tuple[float, float, float, float]

    @property
    def limits(self) -> dict[str, float]:
        """The drift limits by grade, from slight up. Hazus has no state between minor and major damage."""
        slight, moderate, extensive, complete = self.hazus_limits
        return {
            "slight": slight,
            "minor": moderate,
            "moderate": math.sqrt(moderate * extensive),
            "major": extensive,
            "collapse": complete,
        }

    @property
    def assumption(self) -> Assumption:
        source = _SOURCE.format(name=self.hazus_class)
        return Assumption(
            "drift_limits", _LIMITS.format(type=self.label), self.hazus_class, "assumed", source
        )


_LIMITS = Text("Drift limits: {type}", "限界層間変形角（{type}）")
_SOURCE = Text(
    "Hazus 5.1's class {name}, as kept in the SimCenter's Damage and Loss Model Library. That its four "
    "states are slight, minor, major and collapse, with moderate midway in the logarithm, and that they suit "
    "Japanese frames, is assumed",
    "Hazus 5.1 の {name}（SimCenter の Damage and Loss Model Library 所収）。"
    "その4段階を軽微・小破・大破・倒壊に"
    "対応させ、中破を対数での中間とすること、および日本の架構に適用できることは仮定",
)

FRAME_TYPES = {
    "rc_frame": FrameType(
        label=Text("RC or SRC frame", "RC・SRC造ラーメン"),
        aliases=("RC", "SRC", "RC造", "SRC造"),
        hysteresis="takeda",
        hazus_class="C1L high-code",
        hazus_limits=(0.005, 0.01, 0.03, 0.08),
    ),
    "rc_wall": FrameType(
        label=Text("RC or SRC with shear walls", "RC・SRC造耐震壁付き"),
        aliases=("耐震壁付きラーメン", "壁式"),
        hysteresis="takeda",
        hazus_class="C2L high-code",
        hazus_limits=(0.004, 0.01, 0.03, 0.08),
    ),
    "rc_old": FrameType(
        label=Text("RC or SRC of the old code", "RC・SRC造（旧耐震）"),
        aliases=(),
        hysteresis="takeda",
        hazus_class="C2L pre-code",
        hazus_limits=(0.0032, 0.0061, 0.0158, 0.04),
    ),
    "steel_frame": FrameType(
        label=Text("Steel moment frame", "S造ラーメン"),
        aliases=("S", "S造", "steel"),
        hysteresis="kinematic",
        hazus_class="S1L high-code",
        hazus_limits=(0.006, 0.012, 0.03, 0.08),
    ),
    "steel_braced": FrameType(
        label=Text("Braced steel frame", "S造ブレース付き"),
        aliases=("ブレース構造",),
        hysteresis="kinematic",
        hazus_class="S2L high-code",
        hazus_limits=(0.005, 0.01, 0.03, 0.08),
    ),
    "steel_old": FrameType(
        label=Text("Steel of the old code", "S造（旧耐震）"),
        aliases=(),
        hysteresis="kinematic",
        hazus_class="S2L pre-code",
        hazus_limits=(0.004, 0.0064, 0.016, 0.04),
    ),
    "wood": FrameType(
        label=Text("Wood", "木造"),
        aliases=("W",),
        hysteresis="takeda",
        hazus_class="W2 high-code",
        hazus_limits=(0.004, 0.012, 0.04, 0.1),
    ),
}
FRAME_TYPE = Field(
    "frame_type",
    Text("Type of frame", "架構形式"),
    "choice",
    help=Text(
        "It sets the drift limits, and the hysteresis if that is blank. Under the standard model, blank "
        "follows the buildings table, or else the hysteresis. Otherwise blank is one set of limits.",
        "限界層間変形角と、空欄のときの履歴特性を決めます。標準モデルでは、空欄なら建物の表または履歴特性から"
        "判断します。ほかの損失モデルでは、空欄なら構造によらない一律の限界値を使います。",
    ),
    aliases=("構造形式",),
    choices=tuple(Choice(key, frame.label, frame.aliases) for key, frame in FRAME_TYPES.items()),
)


def frame_type_of(structure: str, *, old_code: bool) -> str | None:
    """Return the key in `FRAME_TYPES` for a building's `structure`, or None where that is blank."""
    if structure in ("RC", "SRC"):
        return "rc_old" if old_code else "rc_frame"
    if structure in ("S", "LS"):
        return "steel_old" if old_code else "steel_frame"
    return "wood" if structure == "W" else None
