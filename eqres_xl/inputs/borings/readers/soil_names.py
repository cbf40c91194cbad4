"""From a soil's name on a log, in Japanese or English, to a key of `spec.ground.SOILS`.

In both languages the main soil comes last (シルト質砂, silty sand), and the words before it qualify it.
"""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache

# English is first put into the Japanese words.
_ENGLISH = (
    (r"\b(\w+) with (?:some |a little )?(\w+)", r"\2混じり\1"),
    (r"(?:sand|silt|mud|clay|lime)stone|(?:bed)?rock|shale|granite|tuff|andesite|basalt", "岩"),
    (r"silty|clayey", "シルト質"),
    (r"sandy", "砂質"),
    (r"gravell?y", "礫質"),
    (r"gravel|cobble|boulder", "礫"),
    (r"sand", "砂"),
    (r"silt|clay|loam|peat|mud|cohesive|organic soil", "粘土"),
    (r"fill|topsoil|embankment|asphalt|concrete", "盛土"),
)
# The symbols of the Japanese classification, where a name is no more than one.
_SYMBOLS = {
    "s": "砂",
    "g": "礫",
    "c": "粘土",
    "m": "シルト",
    "sm": "シルト質砂",
    "sf": "シルト質砂",
    "gs": "砂礫",
}
_FILL = "盛り?土|埋め?(?:土|立|戻)|表土|客土|耕作?土|人工|コンクリ|アスファルト|舗装|路盤|廃棄物"
_MAIN = re.compile(
    "(?P<rock>岩(?![塊片屑砕])|チャート|ホルンフェルス|土丹|デイサイト|ライト|メランジ|大理石)"
    "|(?P<gravel>礫(?!岩)|れき|レキ|砂利|玉石|転石|砕石|捨石|栗石|岩[塊片屑砕]|巨石|崖[錐錘])"
    "|(?P<sand>(?<!土)砂(?![岩礫利])|まさ|マサ|しらす|シラス)"
    "|(?P<clay>粘土|粘性土|シルト|ローム|腐[植食]土|有機質土|泥炭|ピート|黒[ボぼ]ク?|ヘドロ|細粒土)"
)
_QUALIFIES = re.compile("質(?!土)|土?(?:混|ま[じざ]り|含)")  # after a soil that is not the main one
_FINE = "(?:シルト|粘土|粘性土|細粒分)"


@lru_cache(maxsize=4096)
def classify_soil(name: str) -> str:
    """Return the key in `spec.ground.SOILS` for a soil's name, or "unknown"."""
    text = _in_japanese(name)
    is_fill = re.search(_FILL, text)
    main = _main_soil(text)
    if main is None:
        return "fill" if is_fill else "unknown"
    if main.lastgroup == "rock":
        return "fill" if is_fill else "rock"
    qualifiers = re.split("[・,、()]", text[: main.start()])[-1]
    if main.lastgroup == "gravel":
        return "silty_gravel" if re.search(_FINE, qualifiers) else "gravel"
    if main.lastgroup == "sand":
        if re.search(_FINE + "質", qualifiers):
            return "silty_sand"
        return "sand_with_silt" if re.search(_FINE, qualifiers) else "sand"
    return "sandy_silt" if "砂質" in qualifiers else "clay"


def _in_japanese(name: str) -> str:
    text = unicodedata.normalize("NFKC", name[:200]).strip().lower()
    text = _SYMBOLS.get(text, text)
    for english, japanese in _ENGLISH:
        text = re.sub(english, japanese, text)
    return text


def _main_soil(text: str) -> re.Match[str] | None:
    """Find the last soil in the name that does not just qualify another. The match's group names its kind."""
    soils = [match for match in _MAIN.finditer(text) if not _QUALIFIES.match(text, match.end())]
    if not soils:
        return None
    sands = [match for match in soils if match.lastgroup == "sand"]
    if sands and "互層" in text:  # of alternating beds, the sand is what may liquefy
        return sands[-1]
    return soils[-1]
