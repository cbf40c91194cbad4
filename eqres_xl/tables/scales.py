"""The unit of each column: from its header, its group, a note on the sheet, or the columns beside it."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from eqres_xl.spec import units
from eqres_xl.spec.errors import Findings, Place
from eqres_xl.spec.fields import Field, TableSpec
from eqres_xl.spec.namings import OTHER_MONEY
from eqres_xl.spec.text import BLANK, Text, Words, join
from eqres_xl.tables.grid import Grid
from eqres_xl.tables.headers import Header
from eqres_xl.tables.names import ALL_UNITS, BRACKETS, BY_KEY, BY_USER, Column, is_unit, resolve, unit_size
from eqres_xl.tables.notes import FOREIGN, Note, StatedUnit, money_units, other_units, periods
from eqres_xl.tables.numbers import is_money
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
    """The unit in which a column is written."""

    size: float | None  # in the field's own unit; None where nothing states a unit
    unit: Words
    remark: Text = BLANK
    unfit: Text | None = None  # why a lenient column cannot be used


def cost_keys(spec: TableSpec) -> set[str]:
    """Return the keys of a total and of the fields that add up to it, which would share a unit."""
    keys: set[str] = set()
    for field in spec.fields:
        if field.naming.total_of:
            keys.update((field.key, *field.naming.total_of))
    return keys


def find_scales(
    grid: Grid, header: Header, columns: list[Column], notes: list[Note], spec: TableSpec, findings: Findings
) -> dict[int, Scale]:
    """Return each column's unit by the column's index, and mark the notes that were used.

    A column's own header comes first, then a note on the sheet, and last the cost columns beside it.
    """
    places = {column.index: grid.place(header.row, column.index, column.text) for column in columns}
    scales = {column.index: _from_header(column, places[column.index], findings) for column in columns}
    money_notes: list[StatedUnit] = []
    other_notes = []
    for note in notes:
        money_notes += money_units(note)
        other_notes += [(unit, note) for unit in other_units(note)]
    errors: dict[Place, Text] = {}  # at most one for each note, however many columns it concerns
    for column in columns:
        scale = scales[column.index]
        if is_money(column.field):
            stated = _stated_for(column, money_notes, columns, spec)
            _compare_with_header(stated, scale, errors)
            if stated and scale.size is None:
                scales[column.index] = _from_money_notes(stated, column, errors, findings)
        elif scale.size is None and not scale.unfit:
            scales[column.index] = _from_other_notes(other_notes, column.field) or scale
    errors |= _shares_applied_twice(columns, places, notes)
    for place, message in errors.items():
        findings.error(message, place)
    _from_neighbours(header, columns, scales, places, spec, findings)
    return scales


def _compare_with_header(stated: list[StatedUnit], scale: Scale, errors: dict[Place, Text]) -> None:
    """Mark the notes that agree with the header's unit as used."""
    for unit in stated:
        note = unit.note
        if scale.size is None or scale.size == units.MONEY.spellings.get(unit.spelling):
            note.used = True
        elif unit.plainly and note.where == "among" and not note.place.column:
            # A row of its own, between the data, may begin a section in another unit.
            errors[note.place] = _NOTE_AMONG_ROWS.format(unit=unit.spelling)


def _from_other_notes(stated: list[tuple[str, Note]], field: Field) -> Scale | None:
    """Return the last of the stated units that fits a field other than money."""
    if not field.unit and field.kind != "ratio":
        return None
    scale = None
    for spelling, note in stated:
        factor = unit_size(spelling, field)
        if factor:
            scale = Scale(factor, spelling, _BY_NOTE.format(text=quoted(note.text)))
            note.used = True
    return scale


def _shares_applied_twice(
    columns: list[Column], places: dict[int, Place], notes: list[Note]
) -> dict[Place, Text]:
    """Find the headers and notes by which the sums are already the share that another column gives."""
    shares = [column for column in columns if column.field.key == "ownership" and column.rank != BY_USER]
    headers = [(column.text, places[column.index]) for column in columns if is_money(column.field)]
    if not shares or not headers:
        return {}
    about_costs = [(note.text, note.place) for note in notes if _is_of_costs(note.text)]
    message = _SHARE_TWICE.format(share=shares[-1].text)
    return {place: message for text, place in headers + about_costs if AS_SHARE.search(text.casefold())}


def report_groups(table: Table, header: Header) -> None:
    """Warn of the headings over used columns that name no field, no unit and no period."""
    unused = []
    for column in header.columns:
        for group in column.groups:
            if not (group in unused or is_unit(group) or resolve((group,), table.spec) or periods(group)):
                unused.append(group)
    if unused:
        table.findings.warn_and_advise(_GROUPS_NOT_USED.format(names=_listed(unused)), table.place())


def _listed(headers: Iterable[str]) -> Text:
    return join(Text('"{h}"', "「{h}」").format(h=quoted(header)) for header in headers)


def _is_other_unit(group: str) -> bool:
    """Whether a heading is a foreign currency or a multiple, such as ×1000."""
    spelling = unit_spelling(group)
    multiple = _MULTIPLIER.fullmatch(spelling) or re.fullmatch(r"[\d,]+[百千万億]?円", spelling)
    return bool(FOREIGN.search(spelling) or (multiple and not is_unit(group)))


def _is_of_costs(note: str) -> bool:
    """Whether a note is about the replacement costs, and not other money or an area."""
    return "再調達" in note or not re.search(rf"{OTHER_MONEY}|面積", plain(note))


def _from_header(column: Column, place: Place, findings: Findings) -> Scale:
    """Return the unit that the column's header states, or a heading above it."""
    field = column.field
    if column.role == "minutes":
        return Scale(None, Text("minutes", "分"))
    if column.role == "seconds":
        return Scale(None, Text("seconds", "秒"))
    stated = [note for note in column.notes if unit_size(note, field)]
    unknown = [note for note in column.notes if note not in stated]
    if is_money(field) and not stated:
        unknown += filter(_is_other_unit, column.groups)
    for text in unknown:
        if _is_harmless(text, field):
            continue
        unfit = _report_unknown(text, column, bool(stated), place, findings)
        if unfit:
            return Scale(None, "", unfit=unfit)
    for text in (*stated, *column.groups):
        factor = unit_size(text, field)
        if factor:
            return Scale(factor, text)
    if not is_money(field):
        return Scale(None, _unit_label(field))
    for group in column.groups:  # as in "Costs, JPY thousand"
        for unit in money_units(Note(group, place, "above")):
            if unit.spelling in units.MONEY.spellings:
                return Scale(units.MONEY.spellings[unit.spelling], unit.spelling)
    return Scale(None, _unit_label(field), _BY_DEFAULT)


def _unit_label(field: Field) -> Words:
    return field.unit.label if field.unit else ""


def _is_harmless(text: str, field: Field) -> bool:
    """Whether this part of a header, such as (必須), changes nothing in how the column is read."""
    if field.unit is units.DEGREES and SEXAGESIMAL.search(text):  # The cells are checked instead.
        return True
    spelling = unit_spelling(text)
    if field.unit and spelling in ALL_UNITS:
        return False
    return bool(_REMARKS.fullmatch(spelling))


def _report_unknown(
    text: str, column: Column, has_unit: bool, place: Place, findings: Findings
) -> Text | None:
    """Report a part of a header that is no unit of the column's field.

    A lenient column is never refused. If it cannot be used, the reason is returned instead.
    """
    field = column.field
    spelling = unit_spelling(text)
    wording = {"found": quoted(text), "field": field.label, "unit": _unit_label(field)}
    needs_unit = field.unit and not has_unit
    is_measure = spelling in ALL_UNITS or _MEASURE.search(spelling) or FOREIGN.search(spelling)
    if column.lenient and needs_unit and (is_measure or re.search("[千万]|ha|ft|sf", spelling)):
        return _WRONG_UNIT.format(**wording)
    if _MULTIPLIER.fullmatch(spelling) and field.kind in ("number", "ratio"):
        if column.lenient:
            return _MULTIPLIED.format(**wording)
        findings.error(_MULTIPLIED.format(**wording), place)
    elif needs_unit and is_measure:
        findings.error(_WRONG_UNIT.format(**wording), place)
    elif field.kind not in ("text", "raw"):
        message = _UNKNOWN_UNIT if needs_unit else _UNKNOWN_REMARK
        findings.warn_and_advise(message.format(**wording), place)
    return None


def _stated_for(
    column: Column, stated: list[StatedUnit], columns: list[Column], spec: TableSpec
) -> list[StatedUnit]:
    """Return the units stated for this column, or else those stated for money in general."""
    fitting = [unit for unit in stated if _is_about(unit, column, spec)]
    if not fitting:
        money = [other for other in columns if is_money(other.field)]
        for unit in stated:
            is_specific = any(_is_about(unit, other, spec) for other in money)
            if not is_specific and not re.search(OTHER_MONEY, plain(unit.subject)):
                fitting.append(unit)
    return [unit for unit in fitting if unit.plainly] or fitting


def _is_about(unit: StatedUnit, column: Column, spec: TableSpec) -> bool:
    """Whether the statement names the column, its field, or a total that includes the field."""
    totals = [field for field in spec.fields if column.field.key in field.naming.total_of]
    names = [BRACKETS.sub("", column.text)]
    for field in (column.field, *totals):
        names += [*field.label, *field.aliases]
    return any(plain(name) in plain(unit.subject) for name in names if plain(name))


def _from_money_notes(
    stated: list[StatedUnit], column: Column, errors: dict[Place, Text], findings: Findings
) -> Scale:
    """Return the first of the stated units. The others must agree with it."""
    first = stated[0]
    sizes = units.MONEY.spellings
    for unit in stated:
        if unit.spelling not in sizes:
            wording = {"field": column.field.label, "unit": units.MONEY.label}
            errors.setdefault(unit.note.place, _WRONG_UNIT.format(found=unit.spelling, **wording))
        elif first.spelling in sizes and sizes[unit.spelling] != sizes[first.spelling]:
            errors[unit.note.place] = _NOTES_CLASH.format(one=unit.spelling, other=first.spelling)
    if sizes.get(first.spelling, 1) != 1:
        if all(unit.note.where == "among" for unit in stated):
            errors.setdefault(first.note.place, _NOTE_AMONG_ROWS.format(unit=first.spelling))
        elif not first.plainly:
            findings.warn(_FROM_MENTION.format(unit=first.spelling), first.note.place)
    return Scale(sizes.get(first.spelling), first.spelling, _BY_NOTE.format(text=quoted(first.note.text)))


def _from_neighbours(
    header: Header,
    columns: list[Column],
    scales: dict[int, Scale],
    places: dict[int, Place],
    spec: TableSpec,
    findings: Findings,
) -> None:
    """A unit on one cost column holds for the others. Any other column's unit is only cause for a warning."""
    costs = cost_keys(spec)
    with_unit = {}  # the first cost column in each unit
    for column in columns:
        factor = scales[column.index].size
        if column.field.key in costs and factor and factor not in with_unit:
            with_unit[factor] = column
    bare = [column for column in columns if is_money(column.field) and scales[column.index].size is None]
    without_unit = [column for column in bare if column.field.key in costs and column.rank != BY_KEY]
    if len(with_unit) > 1:
        for column in without_unit:
            findings.error(_NEIGHBOURS_CLASH, places[column.index])
    if without_unit and len(with_unit) == 1:
        (source,) = with_unit.values()
        scale = scales[source.index]._replace(remark=_BY_NEIGHBOUR.format(other=quoted(source.text)))
        scales.update(dict.fromkeys((column.index for column in without_unit), scale))
        if scale.size != 1:
            names = _listed(column.text for column in without_unit)
            message = _FROM_NEIGHBOUR.format(columns=names, unit=scale.unit, other=source.text)
            findings.warn(message, replace(places[source.index], column=0, header=""))
    if with_unit:
        bare = [column for column in bare if column not in without_unit]
    if bare:
        _warn_of_other_units(header, bare, places[bare[0].index], findings)


def _warn_of_other_units(header: Header, bare: list[Column], place: Place, findings: Findings) -> None:
    """Warn that the `bare` columns are read in million yen, if any header states another unit of money."""
    for index in range(len(header.paths)):
        stated = money_units(Note(header.text(index), Place(), "above"))
        if any(units.MONEY.spellings.get(unit.spelling) != 1 for unit in stated):
            names = _listed(column.text for column in bare)
            message = _NOT_FROM_NEIGHBOUR.format(columns=names, other=header.text(index))
            findings.warn(message, replace(place, column=0, header=""))
            break
