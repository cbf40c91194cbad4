"""Rows whose name says that they should not count, or count only in part: （売却済） or （持分50%）."""

from __future__ import annotations

import re

from eqres_xl.spec.text import Text
from eqres_xl.tables.cells import CellError, parse_value
from eqres_xl.tables.listing import warn_of_rows
from eqres_xl.tables.scales import AS_SHARE, cost_keys
from eqres_xl.tables.spelling import clean, plain, quoted
from eqres_xl.tables.table import Table

_LABELS = ("name", "id", "address")  # the fields in which such a mark is written
# Quick to search for: every mark below holds one of these.
_HINTS = (
    "売却 譲渡 解体 除却 滅失 壊 処分 撤去 廃止 廃校 閉鎖 持分 持ち分 共有 区分所有 底地 土地 更地 "
    "賃借 建設中 建築中 開発中 予定 再掲 参考 % ％ sold dispos demoli share interest owne"
)
_PHRASES = re.compile(r"[()\[\]【】〔〕<>〈〉《》「」※*・、,_\n]")
_WHEN = r"(?:[hr]|平成|令和)?[\d元][\d./年月日度末期 -]*[に付]?"
_GONE = r"(?:売却|譲渡|解体|除却|滅失|取り?壊し?|処分|撤去)"
_SOLD = re.compile(
    rf"(?:{_WHEN})?(?:{_GONE}(?:済み?|完了)?|sold|disposed(?: of)?|demolished)(?: ?(?:in |on |:)?{_WHEN})?"
)
_ENDS_SOLD = re.compile(rf"(?:^|[ ※*★☆×]){_GONE}済み?(?: |$)")
_SHARE_WORD = (
    r"(?:(?:準?共有|保有|所有|当社)?持ち?分(?:割合|比率|率)?|準?共有|ownership|share|interest|owned)"
)
_FRACTION = r"\d+(?:\.\d+)? ?%|\d[\d,]* ?/ ?\d[\d,]*|\d[\d,]*分の\d[\d,]*"
_SHARE = re.compile(
    rf"(?:^|[(\[【〔<※ ]){_SHARE_WORD}[ :=(]*({_FRACTION})(?:$|[)\]】〕>])|"
    rf"[(\[【〔<※ ]({_FRACTION}) ?の?{_SHARE_WORD}(?:$|[)\]】〕>])"
)
_UNCLEAR_MARK = re.compile(
    rf"{_GONE}(?:済|予定|決定|$)|廃[止校]$|閉鎖$|^再掲$|^参考$|持ち?分|準共有|^共有$|区分所有|底地|^土地(?:のみ)?$|更地|賃借|建[設築]中|開発中|"
    r"(?:取得|竣工|建設)予定|\d ?%|\b(?:sold|demolished)\b"
)
_NOT_HELD = re.compile(
    rf"\W*(?:{_GONE}(?:済み?|予定)?|取得予定|sold|disposed)(?:物件|資産|施設|建物|分)?(?:一覧)?\W*"
)

_UNDER_HEADING = Text(
    'The rows under "{heading}" are counted like the others. Remove those that should not count.',
    "「{heading}」の下の行も、ほかの行と同じように数えています。対象外の行は削除してください。",
)
_LEFT_OUT_AS_SOLD = Text(
    "By their names these are sold or demolished, and are left out: {rows}. To count one, rename it.",
    "名称から売却・解体済みと判断し、次の行を除きました: {rows}。"
    "計算に含める場合は、その語を削除してください。",
)
_SHARE_FROM_NAME = Text(
    "The share held is taken from the name, and the costs as those of the whole building: {rows}. If they "
    'are already the share, give 100% in a column "Ownership".',
    "名称にある持分を使い、価格は建物全体のものとして読みました: {rows}。"
    "価格がすでに持分相当額なら、「持分」の列に 100% と入力してください。",
)
_SHARE_DIFFERS = Text(
    "The share in the name differs from that in the column, and the column's is used: {rows}.",
    "名称にある持分が「持分」の列と異なります。列の値を使いました: {rows}。",
)
_COUNTED_AS_GIVEN = Text(
    "These names speak of a sale, a share or a building that is not held, but the rows are counted as given: "
    '{rows}. Remove a row that should not count, and give a share in a column "Ownership".',
    "次の名称には売却・持分・未保有などの記載がありますが、入力どおりに数えています: {rows}。"
    "対象外の行は削除し、持分は「持分」の列に入力してください。",
)


def apply_name_marks(table: Table) -> Table:
    """Leave out the buildings whose names say that they are sold, and apply the shares that names give."""
    if "ownership" not in table.spec.by_key:
        return table
    _warn_of_headings(table)
    labels = [table[key].tolist() for key in _LABELS if table.has(key)]
    written = "\n".join(map("\n".join, labels)).lower()
    hints = [hint for hint in _HINTS.split() if hint in written]
    if not hints:
        return table
    sold = []
    unclear = []
    shares: dict[int, float] = {}
    for row, name in enumerate(map("\n".join, zip(*labels, strict=True))):
        if not any(hint in name.lower() for hint in hints):
            continue
        text = clean(name).casefold()
        phrases = [phrase.strip() for phrase in _PHRASES.split(text)]
        share = _share_in_name(table, text)
        if any(map(_SOLD.fullmatch, phrases)) or any(map(_ENDS_SOLD.search, phrases)):
            sold.append(row)
        elif share is not None:
            shares[row] = share
        elif any(map(_UNCLEAR_MARK.search, phrases)) and not _has_share(table, row, text):
            unclear.append(row)
    unclear += _apply_shares(table, shares)
    warn_of_rows(table, _COUNTED_AS_GIVEN, sorted(unclear))
    warn_of_rows(table, _LEFT_OUT_AS_SOLD, sold)
    return table.without(sold)


def _warn_of_headings(table: Table) -> None:
    """A heading between the rows, or the sheet's name, may say that the buildings under it are not held."""
    for note in table.notes:
        if _NOT_HELD.fullmatch(plain(note.text)):
            table.findings.warn_and_advise(_UNDER_HEADING.format(heading=quoted(note.text)), note.place)


def _share_in_name(table: Table, name: str) -> float | None:
    stated = next(filter(None, map(_SHARE.search, name.splitlines())), None)
    if not stated:
        return None
    try:
        return float(parse_value(table.spec["ownership"], stated[1] or stated[2]))
    except CellError:
        return None


def _has_share(table: Table, row: int, name: str) -> bool:
    """Whether the name speaks of a share, and the row gives it."""
    return bool(table.given("ownership")[row] and re.search("持ち?分|共有|区分所有|%", name))


def _apply_shares(table: Table, shares: dict[int, float]) -> list[int]:
    """Fill in the shares, by row. Return the rows left as they are because the costs are shares already."""
    given = table.given("ownership")
    differing = [row for row in shares if given[row] and abs(table["ownership"][row] - shares[row]) > 1e-3]
    warn_of_rows(table, _SHARE_DIFFERS, differing)
    rows = [row for row in shares if not given[row]]
    statements = [*map(table.header, cost_keys(table.spec)), *(note.text for note in table.notes)]
    if any(AS_SHARE.search(text.casefold()) for text in statements):
        return rows
    label = next(filter(table.has, _LABELS))
    table.put("ownership", rows, [shares[row] for row in rows], table.columns[label])
    warn_of_rows(table, _SHARE_FROM_NAME, rows)
    return []
