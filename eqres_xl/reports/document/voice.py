"""The program's wording as a client reads it: no advice to the operator, and Japanese in である体.

The console and the reports share their sentences, which are written once, politely, for the console.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import lru_cache

from eqres_xl.spec.text import AtSetting, ForOperator, Lang, Text, Words

# The trade's words, and words that a client would take to mean themselves or their own project.
_TERMS: dict[Lang, dict[str, str]] = {
    "ja": {
        "地表最大": "地表面最大",
        "被害状態": "被災度",
        "本プロジェクト": "評価プログラム",
        "本プログラム": "評価プログラム",
        "保存時と同じく、このブックでは": "本評価では",
        "利用者": "評価者",
        "内蔵の日本モデル": "全国震源モデル（概略評価用）",
        "（概略評価用）（概略評価用）": "（概略評価用）",
        "内蔵値": "既定値",
        "内蔵の": "評価プログラムの",
    },
    "en": {
        "This project's": "The program's",
        "this project's": "the program's",
        "As when it was saved, this workbook": "This assessment",
        "the user's": "the assessor's",
        "the user": "the assessor",
    },
}

# In English, advice is a clause that begins with an order. In Japanese it is a sentence that makes a request.
_ORDERS = (
    "add|begin|check|choose|clear|compare|correct|describe|enter|give|install|leave|list|look|lower|name|"
    "narrow|raise|remake|remove|rename|run|save|see|set|split|state|try|type|use|write"
)
_ORDER = re.compile(rf"(?:(?:to|for|if|in|where|with) [^:;]+, )?(?:{_ORDERS})\b(?! (?:is|are|of)\b)", re.I)
_REQUEST = re.compile("ください|(?:指定|設定|入力|表示|取得|変更)できます|にできます")
_OPERATION = re.compile(r"(?<![\w-])--[a-z]|\beqres [a-z]+\b(?<! model)|シート「|\bsheet \"|log corrections")
_ENGLISH_CLAUSE = re.compile(r"(?<=[.:;]) +")
_JAPANESE_SENTENCE = re.compile(r"[^。]+。?")

_POLITE = re.compile(r"(ませんでした|ません|ました|ます|でした|です)(?=[。、）（」:がのかし]|$)")
_ICHIDAN_STEM = re.compile(
    "(?:[えけげせてでねべめれ見得出]|[てで用]い|でき|起き|すぎ|過ぎ|足り|[生応]じ|落ち)$"
)
_SU_STEM = re.compile(
    "(?:(?<![表指明図])示|(?<![公代発])表|(?<![除])外|[返押増直残渡戻探落]|[たらかわ]|みな|起こ)し$"
)
# By the last kana of a godan verb's stem: its endings for the present, the past and the negative.
_GODAN = {
    "い": ("う", "った", "わない"),
    "き": ("く", "いた", "かない"),
    "ぎ": ("ぐ", "いだ", "がない"),
    "し": ("す", "した", "さない"),
    "ち": ("つ", "った", "たない"),
    "び": ("ぶ", "んだ", "ばない"),
    "み": ("む", "んだ", "まない"),
    "り": ("る", "った", "らない"),
}
_PRESENT, _PAST, _NEGATIVE = range(3)
_TENSES = {"ます": _PRESENT, "ました": _PAST, "ません": _NEGATIVE, "ませんでした": _NEGATIVE}


@lru_cache(maxsize=4096)
def _worded(text: str, lang: Lang) -> str:
    for ours, theirs in _TERMS[lang].items():
        text = text.replace(ours, theirs)
    if lang == "ja":
        return plain_form(text)
    return text


def client_words(words: Words, lang: Lang) -> str:
    """Return the program's words as a client reads them. A plain string is a user's, and stays as it is."""
    if isinstance(words, Text):
        return _worded(words(lang), lang)
    return words


def plain_form(text: str) -> str:
    """Turn です・ます体 into である体."""
    plain, *rest = _POLITE.split(text)  # `rest` has each polite ending, and then the text that follows it
    for ending, following in zip(rest[::2], rest[1::2], strict=True):
        plain = _conjugated(plain, ending) + following
    return plain


def _conjugated(stem: str, ending: str) -> str:
    """Return `stem` with the plain form of a polite ending. A verb that no rule knows stays polite."""
    if ending == "です":
        is_adjective = stem.endswith("い") and not stem.endswith(("違い", "扱い"))
        return stem if is_adjective else stem + "である"
    if ending == "でした":
        return stem + "であった"
    tense = _TENSES[ending]
    if stem.endswith("あり") and tense == _NEGATIVE:
        plain = stem[:-2] + "ない"
    elif _ICHIDAN_STEM.search(stem):
        plain = stem + ("る", "た", "ない")[tense]
    elif stem.endswith("し") and not _SU_STEM.search(stem):
        plain = stem[:-1] + ("する", "した", "しない")[tense]
    elif stem[-1:] in _GODAN:
        plain = stem[:-1] + _GODAN[stem[-1]][tense]
    else:
        return stem + ending
    if ending == "ませんでした":
        return plain[:-1] + "かった"
    return plain


def limitations(warnings: Iterable[Text]) -> list[Text]:
    """Return each warning's limitation once. One that is all advice, or about the input's files, has none."""
    statements = []
    for warning in warnings:
        if isinstance(warning, ForOperator):
            continue
        statement = limitation(warning)
        if statement.en and statement.ja:
            statements.append(statement)
    return list(dict.fromkeys(statements))


def limitation(warning: Text) -> Text:
    """Return a warning without its advice, and without the flag or cell that it begins with."""
    if isinstance(warning, AtSetting):
        warning = warning.message
    return Text(_english_statement(warning.en), _japanese_statement(warning.ja))


def _english_statement(warning: str) -> str:
    """Drop the clauses that give advice, and mend the capitals and full stops of the rest."""
    kept: list[str] = []
    for clause in _ENGLISH_CLAUSE.split(warning):
        if _ORDER.match(clause) or _OPERATION.search(clause):
            if kept and clause.endswith("."):
                kept[-1] = kept[-1].rstrip(".:;") + "."
        elif kept and kept[-1].endswith("."):
            kept.append(clause[:1].upper() + clause[1:])
        else:
            kept.append(clause)
    return " ".join(kept)


def _japanese_statement(warning: str) -> str:
    """Drop the sentences that give advice, but keep any reason in them (…ため、…してください)."""
    kept = []
    for sentence in _JAPANESE_SENTENCE.findall(warning):
        reason = re.match(r"(.+[るいた])ため、", sentence)
        if not (_REQUEST.search(sentence) or _OPERATION.search(sentence)):
            kept.append(sentence)
        elif reason and not _OPERATION.search(reason[1]):
            kept.append(reason[1] + "。")
    return "".join(kept)
