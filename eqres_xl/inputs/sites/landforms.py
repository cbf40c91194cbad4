"""What a report says of liquefaction where only the landform is known."""

from __future__ import annotations

from eqres_xl.spec.text import Text

# Words in J-SHIS's names for reclaimed land and for lowlands of loose, wet soil. The choice is ours.
LIQUEFIABLE = ("埋立", "干拓", "河道", "河原", "低地", "自然堤防", "後背湿地", "砂州", "砂丘")
BY_LANDFORM = {
    "unknown": Text("Liquefaction is not assessed.", "液状化の可能性は評価していない。"),
    "likely": Text(
        "The landform is one that can liquefy. No boring log has been assessed.",
        "微地形区分からは液状化の可能性がある。ボーリング資料による判定は行っていない。",
    ),
    "unlikely": Text(
        "The landform does not suggest liquefaction, unless the ground is filled. No boring log has been "
        "assessed.",
        "微地形区分からは、盛土造成地でなければ液状化の可能性は低い。ボーリング資料による判定は行っていない。",
    ),
}
