"""A building's structure and isolation, from the words in which ledgers and the land register give them.

A cell is cut into phrases at its brackets and punctuation. A phrase counts only if all of it is understood,
so that 鉄骨鉄筋造 is not 鉄骨 and 免震床 is not 免震.
"""

from __future__ import annotations

import re
from itertools import pairwise
from typing import NamedTuple

from eqres_xl.tables.spelling import clean, plain

_CONCRETE = r"(?:コン(?:クリ(?:[ー-]?ト)?)?)"
_ENGLISH_CONCRETE = r"(?:reinforced|r/c) ?concrete"
_WHERE = r"(?:基礎|中間[層階]?|柱頭|杭頭|地下)"  # the isolators are
# Each kind of word that a phrase may hold. The longest match is taken. After a structure's key, ~ marks one
# that has no curves of its own and is nearest to that key, and + a mixed one.
_WORDS = {
    "SRC": rf"(?:鉄骨鉄筋|鉄筋鉄骨){_CONCRETE}?|src|hpc|steel[ -](?:framed? |encased )?{_ENGLISH_CONCRETE}",
    "SRC~": rf"鉄骨{_CONCRETE}|sc|ces",
    "RC": rf"鉄筋{_CONCRETE}?|鉄{_CONCRETE}|w?rc|{_ENGLISH_CONCRETE}",
    "RC~": (
        rf"(?:プレ(?:キャスト|ストレスト))+(?:鉄筋)?{_CONCRETE}?|"
        r"pca[ -]?pc|w?pca?|prc|r|precast(?: concrete)?"
    ),
    "RC+": r"rcs|rs",  # concrete columns, with steel beams or a steel roof
    "LS": r"軽量(?:鉄骨|[形型]鋼|s)|軽鉄骨?|lgs|ls|light(?:[ -]?(?:weight|gauge))? steel",
    "S": r"(?:重量)?鉄骨|重鉄|鋼構造|steel|s",
    "S~": rf"{_CONCRETE}充[填塡てん]+鋼管|cft",
    "W": r"木(?:質|骨)?|ツーバイフォー|2[x×]4|枠組み?壁|clt|wood(?:en)?|timber|w",
    "masonry": (
        rf"(?:補強|鉄筋)?{_CONCRETE}?ブロック|れんが|レンガ|煉瓦|石造|土蔵|組積|無筋{_CONCRETE}|cb|masonry|brick"
    ),
    "secondary": r"一部分?|部分的?に?|地下(?:部分?|階)?|基礎|塔屋|屋根|小屋組|増築部分?|partly|partially",
    "isolated": rf"{_WHERE}?免震|(?:base|seismic(?:ally)?)?[ -]?isolat(?:ed|ion)",
    "storeys": (
        r"(?:地上|地下|塔屋|ph|b) ?\d+ ?(?:階|f)?(?:付き?|建て?)?|"
        r"\d+ ?(?:階|層|f|[ -]?stor(?:e?ys?|ies)|floors?)(?:建て?)?|"
        r"平[屋家](?:建て?)?|地上|\d\d?$"
    ),
    "roof": (
        r"陸屋根|(?:亜鉛メッキ|合金メッキ|ガルバリウム|ステンレス|アルミニ[ウュ]ー?ム|カラー|セメント|鋼板|銅板|鉄板|折板|板|"
        r"瓦棒?|かわら|スレート|ルーフィング|コンクリート|ガラス|ビニール|かや|草)+(?:葺き?|ぶき|屋根)"
    ),
    "neutral": (
        r"造り?|構造|工法|構法|系|式|及び|および|と|は|が|の|柱|梁|上部|下部|[高低]層部?|主体|本体|混構?造|混合|併用|複合|他|ほか|等|"
        r"純?ラーメン|壁式?|ブレース|耐[震力]壁付き?|在来|軸組み?|プレ[ハフ]ァ?ブ|パネル|モルタル塗?り?|alc|現場打ち?|"
        r"準?耐火|防火|[新旧]?耐震(?:基準)?|制[震振]|建物|建築物|ビル|マンション|共同住宅|事務所|店舗|倉庫|工場|"
        r"frame[ds]?|structure|construction|building|moment|braced|walls?|and|with|[ -]"
    ),
}
# A match may not end within an English word, unless it is a neutral one.
_PATTERNS = {kind: re.compile(rf"(?:{words})(?!(?<=[a-z])[a-z])") for kind, words in _WORDS.items()}
_PATTERNS["neutral"] = re.compile(_WORDS["neutral"])
_STRUCTURES = ("SRC", "RC", "LS", "S", "W", "masonry")
_BREAKS = re.compile(r"[()\[\]【】〔〕<>〈〉「」、。,;:/・+&※\n]|(?<![a-z]) | (?![a-z])")
_WITHIN_A_NAME = re.compile(r"(?:(?<=軽量)|(?<=重量)|(?<=鉄骨)|(?<=鉄筋))\s+(?=鉄|コン)|(?<=鉄骨)・(?=鉄筋)")
_NEGATION_OR_CHOICE = re.compile(r"以外|非木|不明|不詳|ではない|でない|\?|\bor\b|\bnon?t?\b|又は|または")
_S_AND_RC = re.compile(r"(?<![a-z])s ?・ ?rc|鉄骨 ?[・、,] ?鉄筋")

_DEVICE = (
    r"(?:(?:天然|高減衰|鉛プラグ入り?|鉛入り?)?積層ゴム|(?:弾性)?(?:すべり|滑り|転がり)|支承|"
    r"(?:オイル|鋼材|鉛)?ダンパー)+"
)
_YES = r"(?:あり|有り?|採用|設置済み?|済み?|該当|yes|[○〇◯●◎✓✔レ])"
_ISOLATED = re.compile(
    rf"{_WHERE}?免震(?:構造|建物|建築物|工法|装置|ビル|マンション|レトロフィット|(?:化|改修)済み?)?を?{_YES}?|"
    rf"(?:base|seismic(?:ally)?)?isolat(?:ed|ion)|{_YES}"
)
_BESIDE_ISOLATION = re.compile(rf"{_WHERE}|{_DEVICE}|制[震振](?:構造)?(?:併用)?|新耐震(?:基準)?|大臣認定")
_NOT_ISOLATED = re.compile(
    r"非免震(?:構造|建物)?|免震(?:構造|装置)?[はで]*(?:なし|無し?|ない|非該当|非採用|不採用|未採用|未設置|非対応|×)|"
    r"(?:新|旧)?耐震(?:構造)?|制[震振](?:構造)?|一般|在来|非該当|no[nt]?(?:base)?isolat(?:ed|ion)"
)
_NO = re.compile(r"なし|無し?|no|×|未(?:実施|対応)?|(?:検討|計画)中?|予定")
_MENTIONS_ISOLATION = re.compile(r"免震|isolat")


class Structure(NamedTuple):
    key: str
    mixed: bool
    nearest: bool  # it is of a kind that has no curves of its own
    isolated: bool
    unread: list[str]  # the phrases that are not understood


def _phrases(text: str) -> list[str]:
    phrases = [part.strip(" -.") for part in _BREAKS.split(clean(text).casefold())]
    return list(filter(None, phrases))


def may_be_s_and_rc(text: str) -> bool:
    """鉄骨・鉄筋コンクリート造 is written both for SRC and for a building of steel and concrete parts."""
    return bool(_S_AND_RC.search(clean(text).casefold()))


def read_structure(text: str) -> Structure | None:
    """Return the first structure named that is not that of a lesser part. None if that would be a guess."""
    if _NEGATION_OR_CHOICE.search(text):
        return None
    kinds: list[str] = []
    unread: list[str] = []
    text = re.sub(r"(鉄骨|(?<![a-z])s)(造?) ?\(軽量\)", r"軽量\1\2", text)
    for phrase in _phrases(_WITHIN_A_NAME.sub("", text)):
        words = _word_kinds(phrase)
        if words and not ("isolated" in words and re.search("は|部", phrase)):
            kinds += [kind for kind in words if kind != "neutral"]
        elif _is_isolation(phrase):
            kinds.append("isolated")
        elif not any(_key(kind) in _STRUCTURES for kind in kinds) and _names_a_structure(phrase):
            return None  # it may be the main one
        elif not _NOT_ISOLATED.fullmatch(plain(phrase)) and not _BESIDE_ISOLATION.fullmatch(phrase):
            unread.append(phrase)
    # The word after one such as 一部 describes only that part of the building.
    leading = [kind for before, kind in pairwise(["", *kinds]) if before != "secondary"]
    main = next((kind for kind in leading if _key(kind) in _STRUCTURES), None)
    keys = {_key(kind) for kind in kinds}.intersection(_STRUCTURES)
    if main is None or main == "masonry" or (unread and len(keys) > 1):
        return None
    return Structure(
        key=_key(main),
        mixed=len(keys) > 1 or main.endswith("+"),
        nearest=main.endswith("~"),
        isolated="isolated" in leading and not unread,
        unread=unread,
    )


def _key(kind: str) -> str:
    return kind.rstrip("~+")


def _word_kinds(phrase: str) -> list[str] | None:
    """Return the kind of each word of the phrase, or None if any word is unknown."""
    kinds: list[str] = []
    start = 0
    while start < len(phrase):
        matches = {kind: pattern.match(phrase, start) for kind, pattern in _PATTERNS.items()}
        ends = {kind: match.end() for kind, match in matches.items() if match}
        if not ends:
            return None
        kind = max(ends, key=ends.__getitem__)
        # Two materials with nothing between them, as in 木骨レンガ造, make another kind of structure.
        if kinds and _key(kind) in _STRUCTURES and _key(kinds[-1]) in _STRUCTURES:
            return None
        kinds.append(kind)
        start = ends[kind]
    return kinds


def _names_a_structure(phrase: str) -> bool:
    return bool(re.search(r"造|鉄|木|鋼|コン|ブロック|steel|concrete|wood|rc", phrase))


def _is_isolation(phrase: str) -> bool:
    return bool(_MENTIONS_ISOLATION.search(phrase) and _ISOLATED.fullmatch(plain(phrase)))


def read_isolation(text: str) -> tuple[bool, bool] | None:
    """Return whether the building is base-isolated, and whether all of the cell is understood.

    Return None if the cell says nothing of isolation.
    """
    parts = [plain(phrase) for phrase in _phrases(text)]
    others = [part for part in parts if not _ISOLATED.fullmatch(part)]
    if len(others) < len(parts) and all(map(_BESIDE_ISOLATION.fullmatch, others)):
        return True, True
    if _NOT_ISOLATED.fullmatch(plain(text)) or (parts and all(map(_NOT_ISOLATED.fullmatch, parts))):
        return False, True
    if _MENTIONS_ISOLATION.search(text) or (parts and _NO.fullmatch(parts[0])):
        return False, False
    return None
