"""The unit of each column: from its header, its group, a note on the sheet, or the columns beside it."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import NamedTuple

from eqres_xl.spec import units
from eqres_xl.spec.errors import Findings, Place
from eqres_xl.spec.fields import Field, TableSpec
from eqres_xl.spec.namings import OTHER_MONEY
from eqres_xl.spec.text import BLANK, Text, Words, join
from eqres_xl.tables.grid import Grid
from eqres_xl.tables.headers import Header
from eqres_xl.tables.names import ALL_UNITS, BRACKETS, Column, is_unit, resolve, size
from eqres_xl.tables.notes import FOREIGN, Note, StatedUnit, money_units, other_units, periods
from eqres_xl.tables.spelling import plain, quoted, unit_spelling
from eqres_xl.tables.table import Table

_REMARKS = re.compile(
    r"required|optional|必須|任意|税込み?|税抜き?|税別|西暦|和暦|年|年月日?|階|(?:十進|10進)[法数]?|世界測地系|"
    r"wgs84|jgd20\d\d|(?:注|※|\*)\d*|-|"
)
_MEASURE = re.compile(r"円|yen|jpy|^[ヶヵかカケ箇]?月(?:数|間)?$|^months?$")
_MULTIPLIER = re.compile(r"[x×*]10.*|1/10+|10+倍|10\^?-\d+|e-\d+|千|'?000s?|k|thousands?|billions?|‰")
SEXAGESIMAL = re.compile(r"度・?分・?秒|\bdms\b|d\.?mm\.?ss|60進", re.IGNORECASE)
AS_SHARE = re.compile(r"持ち?分(?:割合)?(?:に)?(?:相当|換算|考慮|按分|ベース|反映|応じ|を乗じ)|pro.?rata")
_MULTIPLIED = Text(
    'By "{found}", the numbers are multiples of something. Give the values themselves, or for money write '
    "the unit in full, such as (thousand yen).",
    "見出しの「{found}」から、数値に倍率が掛かっているようです。値そのものを入力するか、"
    "金額なら（千円）のように単位を書いてください。",
)
_SHARE_TWICE = Text(
    'By this text the sums are already the share held, and the column "{share}" would reduce them again. '
    'Give the sums for the whole building, or leave that column out: --read-as "{share}=ignore".',
    "この記載では金額がすでに持分相当額のため、「{share}」の列を使うと持分を二重に掛けてしまいます。"
    "建物全体の金額を入力するか、「列の読み替え」（--read-as）に「{share}=無視」と指定してください。",
)
_WRONG_UNIT = Text(
    'The unit "{found}" does not fit {field}. Use {unit}.',
    "単位「{found}」は{field}には使えません。{unit} で入力してください。",
)
_UNKNOWN_UNIT = Text(
    '"{found}" in the header is not a known unit; the numbers are read as {unit}.',
    "見出しの「{found}」は単位として認識できないため、数値を {unit} として読みます。",
)
_UNKNOWN_REMARK = Text(
    '"{found}" in the header is not understood; the column is read as {field} all the same.',
    "見出しの「{found}」は解釈せず、この列をそのまま{field}として読みます。",
)
_NOTES_CLASH = Text(
    'This note gives the unit of money as "{one}", and another as "{other}". '
    "Write the unit in each column's header.",
    "金額の単位が、この注記では「{one}」、別の注記では「{other}」です。各列の見出しに単位を書いてください。",
)
_NOTE_AMONG_ROWS = Text(
    'It is unclear which rows the unit "{unit}" is for. Put the note above the header, and use one unit.',
    "単位「{unit}」がどの行のものか判断できません。注記を見出しの上に移し、単位をそろえてください。",
)
_FROM_MENTION = Text(
    'Sums of money are read in "{unit}", which this text mentions. If that is wrong, write the unit in '
    "the headers.",
    "ここに「{unit}」とあるため、金額をこの単位で読みました。違う場合は、見出しに単位を書いてください。",
)
_FROM_NEIGHBOUR = Text(
    '{columns}: no unit is stated, so "{unit}" is taken from the column "{other}". If that is wrong, '
    "write the unit in each header.",
    "{columns} には単位がないため、「{other}」の列と同じ「{unit}」として読みました。"
    "違う場合は、各列の見出しに単位を書いてください。",
)
_NEIGHBOURS_CLASH = Text(
    "This column states no unit, and the costs beside it have different ones. Write its unit in the header.",
    "この列には単位がなく、ほかの価格の列は単位がまちまちです。見出しに単位を書いてください。",
)
_NOT_FROM_NEIGHBOUR = Text(
    '{columns}: no unit is stated, so the unit is million yen, although the column "{other}" has another. '
    "If that is wrong, write the unit in each header.",
    "{columns} には単位がないため、百万円として読みました（「{other}」の列は別の単位です）。"
    "違う場合は、各列の見出しに単位を書いてください。",
)
_GROUPS_NOT_USED = Text(
    "Headings over the columns that change nothing in how they are read: {names}.",
    "列の読み方に反映していない上段の見出し: {names}。",
)
_BY_NOTE = Text("Unit from the note: {text}", "単位は注記「{text}」による")
_BY_NEIGHBOUR = Text('Unit from the column "{other}"', "単位は「{other}」の列による")
_BY_DEFAULT = Text("No unit stated", "単位の記載なし")


class Scale(NamedTuple):
    size: float | None  # None where nothing states a unit
    unit: Words
    remark: Text = BLANK
    unfit: Text | None = None  # why a lenient column cannot be used


def is_money(field: Field) -> bool:
    return field.unit is not None and "円" in field.unit.spellings


def cost_keys(spec: TableSpec) -> set[str]:
    """The columns that add up to one total, and so would share a unit."""
    return {
        key for field in spec.fields if field.naming.total_of for key in (field.key, *field.naming.total_of)
    }


def find_scales(
    grid: Grid, header: Header, columns: list[Column], notes: list[Note], spec: TableSpec, findings: Findings
) -> dict[int, Scale]:
    """By the index of each column. Marks the notes that it uses."""
    places = {column.index: grid.place(header.row, column.index, column.text) for column in columns}
    scales = {column.index: _own(column, places[column.index], findings) for column in columns}
    stated = [unit for note in notes for unit in money_units(note)]
    listed = [(unit, note) for note in notes for unit in other_units(note)]
    faults: dict[Place, Text] = {}
    for column in columns:
        if is_money(column.field):
            own = scales[column.index].size
            fitting = _fitting(stated, column, columns, spec)
            for unit in fitting:
                agrees = own is None or own == units.MONEY.spellings.get(unit.spelling)
                unit.note.used |= agrees
                # A row of its own, between the data, may begin a section in another unit.
                if not agrees and unit.plainly and unit.note.where == "among" and not unit.note.place.column:
                    faults[unit.note.place] = _NOTE_AMONG_ROWS.format(unit=unit.spelling)
            if fitting and own is None:
                scales[column.index] = _from_notes(fitting, column, faults, findings)
        elif (
            not scales[column.index].unfit
            and scales[column.index].size is None
            and (column.field.unit or column.field.kind == "ratio")
        ):
            for spelling, note in listed:
                if found := size(spelling, column.field):
                    scales[column.index] = Scale(found, spelling, _BY_NOTE.format(text=quoted(note.text)))
                    note.used = True
    for share in (column for column in columns if column.field.key == "ownership" and column.rank >= 0):
        headers = [(column.text, places[column.index]) for column in columns if is_money(column.field)]
        for text, place in (*headers, *((note.text, note.place) for note in notes)) if headers else ():
            if AS_SHARE.search(text.casefold()) and (_is_of_costs(text) or (text, place) in headers):
                faults[place] = _SHARE_TWICE.format(share=share.text)
    for place, message in faults.items():
        findings.error(message, place)
    _from_neighbours(header, columns, scales, places, spec, findings)
    return scales


def report_groups(table: Table, header: Header) -> None:
    """Of the headings over used columns that name no field, no unit and no period."""
    groups = dict.fromkeys(
        group
        for column in header.columns
        for group in column.groups
        if not (is_unit(group) or resolve((group,), table.spec) or periods(group))
    )
    if groups:
        names = join(Text('"{h}"', "「{h}」").format(h=quoted(group)) for group in groups)
        table.findings.doubt(_GROUPS_NOT_USED.format(names=names), table.place())


def _is_other_unit(group: str) -> bool:
    spelling = unit_spelling(group)
    multiple = _MULTIPLIER.fullmatch(spelling) or re.fullmatch(r"[\d,]+[百千万億]?円", spelling)
    return bool(FOREIGN.search(spelling) or (multiple and not is_unit(group)))


def _is_of_costs(note: str) -> bool:
    return "再調達" in note or not re.search(rf"{OTHER_MONEY}|面積", plain(note))


def _own(column: Column, place: Place, findings: Findings) -> Scale:
    field = column.field
    if column.role in ("minutes", "seconds"):
        return Scale(None, Text("minutes", "分") if column.role == "minutes" else Text("seconds", "秒"))
    foreign = [text for text in column.groups if is_money(field) and _is_other_unit(text)]
    own = [note for note in column.notes if size(note, field)]
    for note in (*column.notes, *(() if own else foreign)):
        spelling = unit_spelling(note)
        if note in own or (_REMARKS.fullmatch(spelling) and not (field.unit and spelling in ALL_UNITS)):
            continue
        if field.unit is units.DEGREES and SEXAGESIMAL.search(note):  # its cells are checked instead
            continue
        wording = {
            "found": quoted(note),
            "field": field.label,
            "unit": field.unit.label if field.unit else "",
        }
        measured = spelling in ALL_UNITS or _MEASURE.search(spelling) or FOREIGN.search(spelling)
        if column.lenient and field.unit and not own and (measured or re.search("[千万]|ha|ft|sf", spelling)):
            return Scale(None, "", unfit=_WRONG_UNIT.format(**wording))
        if _MULTIPLIER.fullmatch(spelling) and field.kind in ("number", "ratio"):
            if column.lenient:
                return Scale(None, "", unfit=_MULTIPLIED.format(**wording))
            findings.error(_MULTIPLIED.format(**wording), place)
        elif field.unit and measured and not own:
            findings.error(_WRONG_UNIT.format(**wording), place)
        elif field.kind not in ("text", "raw"):
            findings.doubt(
                (_UNKNOWN_UNIT if field.unit and not own else _UNKNOWN_REMARK).format(**wording), place
            )
    for note in (*own, *column.groups):
        if found := size(note, field):
            return Scale(found, note)
    for group in column.groups if is_money(field) else ():  # as in "Costs, JPY thousand"
        for unit in money_units(Note(group, place, "above")):
            if unit.spelling in units.MONEY.spellings:
                return Scale(units.MONEY.spellings[unit.spelling], unit.spelling)
    return Scale(None, field.unit.label if field.unit else "", _BY_DEFAULT if is_money(field) else BLANK)


def _fitting(
    stated: list[StatedUnit], column: Column, columns: list[Column], spec: TableSpec
) -> list[StatedUnit]:
    """The statements about this column, or else those about money in general."""

    def about(unit: StatedUnit, column: Column) -> bool:
        fields = [column.field, *(f for f in spec.fields if column.field.key in f.naming.total_of)]
        names = [BRACKETS.sub("", column.text), *(name for f in fields for name in (*f.label, *f.aliases))]
        return any(plain(name) in plain(unit.subject) for name in names if plain(name))

    money = [other for other in columns if is_money(other.field)]
    fitting = [unit for unit in stated if about(unit, column)] or [
        unit
        for unit in stated
        if not re.search(OTHER_MONEY, plain(unit.subject)) and not any(about(unit, other) for other in money)
    ]
    return [unit for unit in fitting if unit.plainly] or fitting


def _from_notes(
    stated: list[StatedUnit], column: Column, faults: dict[Place, Text], findings: Findings
) -> Scale:
    first, known = stated[0], units.MONEY.spellings
    for unit in stated:
        if unit.spelling not in known:
            wording = {"field": column.field.label, "unit": units.MONEY.label}
            faults.setdefault(unit.note.place, _WRONG_UNIT.format(found=unit.spelling, **wording))
        elif first.spelling in known and known[unit.spelling] != known[first.spelling]:
            faults[unit.note.place] = _NOTES_CLASH.format(one=unit.spelling, other=first.spelling)
    if known.get(first.spelling, 1) != 1:
        if all(unit.note.where == "among" for unit in stated):
            faults.setdefault(first.note.place, _NOTE_AMONG_ROWS.format(unit=first.spelling))
        elif not first.plainly:
            findings.warn(_FROM_MENTION.format(unit=first.spelling), first.note.place)
    return Scale(known.get(first.spelling), first.spelling, _BY_NOTE.format(text=quoted(first.note.text)))


def _from_neighbours(
    header: Header,
    columns: list[Column],
    scales: dict[int, Scale],
    places: dict[int, Place],
    spec: TableSpec,
    findings: Findings,
) -> None:
    """A unit on one cost column holds for the others. Any other column's unit is only cause for a warning."""

    def bare() -> list[Column]:
        return [column for column in columns if is_money(column.field) and scales[column.index].size is None]

    def listed(columns: list[Column]) -> Text:
        return join(Text('"{h}"', "「{h}」").format(h=quoted(column.text)) for column in columns)

    costs = cost_keys(spec)
    lenders = {
        scales[c.index].size: c for c in reversed(columns) if c.field.key in costs and scales[c.index].size
    }
    borrowers = [column for column in bare() if column.field.key in costs and column.rank != 0]
    for column in borrowers if len(lenders) > 1 else ():
        findings.error(_NEIGHBOURS_CLASH, places[column.index])
    if borrowers and len(lenders) == 1:
        (lender,) = lenders.values()
        scale = scales[lender.index]._replace(remark=_BY_NEIGHBOUR.format(other=quoted(lender.text)))
        scales.update(dict.fromkeys((column.index for column in borrowers), scale))
        if scale.size != 1:
            message = _FROM_NEIGHBOUR.format(columns=listed(borrowers), unit=scale.unit, other=lender.text)
            findings.warn(message, replace(places[lender.index], column=0, header=""))
    rest = [column for column in bare() if len(lenders) < 2 or column not in borrowers]
    for index in range(len(header.paths)) if rest else ():
        stated = money_units(Note(header.text(index), Place(), "above"))
        if any(units.MONEY.spellings.get(unit.spelling) != 1 for unit in stated):
            message = _NOT_FROM_NEIGHBOUR.format(columns=listed(rest), other=header.text(index))
            findings.warn(message, replace(places[rest[0].index], column=0, header=""))
            break
