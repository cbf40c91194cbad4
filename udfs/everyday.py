"""The few functions that a newcomer needs, and the way to them from each of the others."""

from __future__ import annotations

from eqres_xl.spec.text import SENTENCES, Lang, Text, join

from .declare import Function
from .functions import functions_by_topic
from .wording import MAX_HELP, wizard_text

# The Function Wizard's two categories. The first is the start of the second, so it sorts before it.
EVERYDAY = Text("EQRES-XL", "EQRES-XL")
SPECIALIST = Text("EQRES-XL (specialist)", "EQRES-XL（専門）")

# Each everyday function, with the sentence that points to it.
_POINTERS = {
    "EQRES_BUILDING": Text(
        "For a PML from an address, use EQRES_BUILDING.", "所在地から PML を求めるなら EQRES_BUILDING。"
    ),
    "EQRES_ASSESS": Text(
        "For a list of buildings, start with EQRES_ASSESS.", "建物の一覧の評価は、まず EQRES_ASSESS から。"
    ),
    "EQRES_PORTFOLIO_PML": Text(
        "For a fund's PML, use EQRES_PORTFOLIO_PML.", "ファンド全体の PML なら EQRES_PORTFOLIO_PML。"
    ),
    "EQRES_JAPAN_PGV": Text(
        "For the PGV at a place in Japan, use EQRES_JAPAN_PGV.", "国内の地点の PGV なら EQRES_JAPAN_PGV。"
    ),
    "EQRES_WHY": Text("EQRES_WHY explains an error.", "エラーの理由は EQRES_WHY で確認できます。"),
}
EVERYDAY_NAMES = tuple(_POINTERS)

# The everyday function nearest to each module of functions/. Any other module points to the first.
_NEAREST = {
    "bcp": "EQRES_ASSESS",
    "portfolio": "EQRES_PORTFOLIO_PML",
    "damage_count": "EQRES_PORTFOLIO_PML",
    "hazard": "EQRES_JAPAN_PGV",
    "catalog": "EQRES_JAPAN_PGV",
    "places": "EQRES_JAPAN_PGV",
    "ground": "EQRES_JAPAN_PGV",
}


def category(function: Function) -> Text:
    """Return the function's category in the Function Wizard."""
    return EVERYDAY if function.name in EVERYDAY_NAMES else SPECIALIST


def pointed_help(function: Function) -> Text:
    """A function's help. That of a specialist function ends by pointing to an everyday one."""
    if function.name in EVERYDAY_NAMES:
        return function.help
    return join([function.help, _pointer(function)], SENTENCES)


def wizard_summary(function: Function, lang: Lang) -> str:
    """Return `pointed_help` within the Function Wizard's limit. The help is cut, and never the pointer."""
    if function.name in EVERYDAY_NAMES:
        return wizard_text(function.help(lang))
    pointer = _pointer(function)(lang)
    help = wizard_text(function.help(lang), MAX_HELP - len(pointer) - 1)
    return help + SENTENCES(lang) + pointer


def _pointer(function: Function) -> Text:
    """Return the sentence that points from a specialist function to the nearest everyday one."""
    (topic,) = (topic for topic, names in functions_by_topic().items() if function.name in names)
    return _POINTERS[_NEAREST.get(topic, EVERYDAY_NAMES[0])]
