"""Reporting the columns and notes that are not used. Those that may matter get a warning or an error."""

from __future__ import annotations

import difflib
import re
from dataclasses import replace

from eqres_xl.spec import units
from eqres_xl.spec.fields import Field
from eqres_xl.spec.reading import ColumnUse
from eqres_xl.spec.text import BLANK, Text, Words, first_few, join
from eqres_xl.tables.concerns import MONEY, POLICY, Concern, find_concern
from eqres_xl.tables.leftovers import MAX_NOTES, Leftovers
from eqres_xl.tables.names import BRACKETS, Column, closest, field_names
from eqres_xl.tables.notes import money_units, periods
from eqres_xl.tables.numbers import is_money
from eqres_xl.tables.scales import cost_keys
from eqres_xl.tables.spelling import plain, quoted
from eqres_xl.tables.table import Table

_MAX_LISTED = 40
_SURELY_MISSPELT = 0.9
_NO_MONEY = re.compile(
    r"面積|m2|坪|階|高さ|[戸室台人件]数|率|番号|コード|%|年|日|area|height|code|no$|id$|pml"
)
_DATUM = re.compile(r"日本測地系|旧測地系|tokyo datum|度分秒", re.IGNORECASE)
_READ_AS = Text(
    'If it should be used, rename it, or state its meaning: --read-as "{header}=NAME".',
    "使う場合は、見出しを変えるか、「列の読み替え」（--read-as）に「{header}=項目名」と指定してください。",
)
_LOOKS_LIKE = Text(
    "This column is not used, although it looks like {what}. {remedy}",
    "この列は{what}に関するようですが、計算には使っていません。{remedy}",
)
_ALL_LOOK_LIKE = Text(
    "These columns are not used, although they look like {what}: {columns}. {remedy}",
    "次の列は{what}に関するようですが、計算には使っていません: {columns}。{remedy}",
)
_SOMETHING_ELSE = Text(
    "This column is not used: by its header it is something other than {field}. {remedy}",
    "この列は、見出しから{field}そのものではないと判断し、使っていません。{remedy}",
)
_UNCLEAR_PART = Text(
    'This column stands under "{group}", but how it bears on {field} is unclear. State its meaning: '
    '--read-as "{header}={key}", or "{header}=ignore".',
    "この列は「{group}」の下にありますが、{field}との関係が判断できません。「列の読み替え」（--read-as）に"
    "「{header}={key}」または「{header}=無視」と指定してください。",
)
_UNKNOWN_TERM = Text(
    "This column looks like a term of insurance that is not applied. Use the columns {known}, or state its "
    'meaning: --read-as "{header}=NAME", or "{header}=ignore".',
    "この列は保険の条件のようですが、計算に反映できません。{known} の列を使うか、"
    "「列の読み替え」（--read-as）に「{header}=項目名」または「{header}=無視」と指定してください。",
)
_MISSPELT = Text(
    'This column is not used. Did you mean "{name}"?',
    "この列は使われません。「{name}」の誤りではありませんか。",
)
_NOT_USED = Text("Columns not used: {names}.", "使っていない列: {names}。")
_TEXT_NOT_USED = Text("Text outside the table, not used: {notes}.", "使っていない表の外の記載: {notes}。")
_NOTE_MATTERS = Text(
    'The text "{text}" is not applied, although it seems to state a unit, a period or a datum. Check that '
    "the table does not depend on it.",
    "「{text}」は単位・期間・測地系に関する記載のようですが、計算には反映していません。"
    "表の値に関係しないか確認してください。",
)
_NO_HEADER = Text("column {c} (no header)", "{c}列（見出しなし）")
_BY_USER = Text("As you specified", "指定による")


def leftover_uses(leftovers: Leftovers) -> dict[int, ColumnUse]:
    """Return what became of each leftover column, by its index."""
    uses = {}
    for index in leftovers.cells:
        use = ColumnUse(leftovers.letters(index), leftovers.header.text(index), "unused")
        if index in leftovers.header.named:
            use = use._replace(remark=_BY_USER)
        elif index in leftovers.uses:
            use = use._replace(use="used", remark=leftovers.uses[index])
        uses[index] = use
    return uses


def report_columns(table: Table, leftovers: Leftovers) -> None:
    """Report the columns that nothing has used."""
    _Reporter(table, leftovers).report()


class _Reporter:
    def __init__(self, table: Table, leftovers: Leftovers) -> None:
        self._table = table
        self._leftovers = leftovers
        self._header = leftovers.header

    def report(self) -> None:
        leftovers = self._leftovers
        explained = {*self._header.named, *leftovers.uses, *leftovers.reported}
        groups: dict[Text, list[int]] = {}
        for index in leftovers.cells:
            if index in explained or self._report_alone(index):
                continue
            concern = self._concern(index)
            what = concern.what if concern else BLANK
            groups.setdefault(what, []).append(index)
        for what, indices in groups.items():
            self._report_together(what, indices)

    def _report_alone(self, index: int) -> bool:
        """Report a column that needs a message of its own, and return whether it did."""
        table = self._table
        findings = table.findings
        text = self._header.text(index)
        name = self._name(index)
        place = table.grid.place(self._header.row, index, text)
        is_numeric = self._leftovers.is_numeric(index)
        stray = self._header.strays.get(index)
        if not stray and not text:
            stray = self._merged_over(index)
        if stray and self._is_unclear_part(stray, index):
            group = stray.text if stray.index != index else self._header.paths[index][0]
            key = Text(stray.field.key, stray.field.label.ja)
            findings.error(
                _UNCLEAR_PART.format(group=group, field=stray.field.label, header=name, key=key), place
            )
            return True
        if stray and is_numeric:
            remedy = _READ_AS.format(header=name)
            findings.warn_and_advise(_SOMETHING_ELSE.format(field=stray.field.label, remedy=remedy), place)
            return True
        if is_numeric and "deductible" in table.spec.by_key and self._concern(index) is POLICY:
            terms = join(table.spec[key].label for key in ("deductible", "limit", "share"))
            findings.error(_UNKNOWN_TERM.format(known=terms, header=name), place)
            return True
        if stray:
            return False
        field = self._misspelt_field(index)
        if not field:
            return False
        meant = field.key if text.isascii() else field.label.ja
        message = _MISSPELT.format(name=meant)
        likeness = difflib.SequenceMatcher(None, plain(text), plain(field.key)).ratio()
        if field.naming.combine == "sum" and likeness > _SURELY_MISSPELT:
            findings.error(message, place)  # Without one of its parts, the sum would be wrong.
        else:
            findings.warn_and_advise(message, place)
        return True

    def _misspelt_field(self, index: int) -> Field | None:
        """Return the absent field whose name the column's header nearly is."""
        table = self._table
        text = self._header.text(index)
        absent = {
            name: field for name, (field, _) in field_names(table.spec).items() if not table.has(field.key)
        }
        field = closest(BRACKETS.sub("", text), absent)
        if not field or field.naming.combine == "lowest":
            return None
        if field.kind == "text" and self._concern(index):
            return None
        if field.naming.unlike and re.search(field.naming.unlike, plain(text)):
            return None
        return field

    def _merged_over(self, index: int) -> Column | None:
        """Return the column of numbers whose header, if its cell is merged, also covers this one."""
        start = index - 1
        while start in self._leftovers.cells and not self._header.text(start):
            start -= 1
        for column in self._header.columns:
            if column.index == start and column.field.kind in ("number", "ratio"):
                return replace(column, role="unknown")
        return None

    def _concern(self, index: int) -> Concern | None:
        text = self._header.text(index)
        concern = find_concern(text, self._leftovers.samples[index], self._table.spec)
        if not concern and self._is_among_costs(index) and not _NO_MONEY.search(plain(text)):
            return MONEY
        return concern

    def _name(self, index: int) -> str:
        return self._header.text(index) or self._leftovers.letters(index)

    def _is_unclear_part(self, stray: Column, index: int) -> bool:
        """Whether nothing accounts for these numbers under the name of a field whose columns combine."""
        field = stray.field
        if stray.role != "unknown" or stray.lenient or not self._leftovers.is_numeric(index):
            return False
        if field.naming.combine == "sum":
            return not any(column.field.naming.total_of for column in self._table.columns.values())
        explained = stray.index == index and self._table.has(field.key)
        return not explained and (field.naming.combine == "lowest" or field.unit is units.DEGREES)

    def _is_among_costs(self, index: int) -> bool:
        """Whether it holds numbers beside the components' costs, with no total to show if it is one more."""
        totals = [field for field in self._table.spec.fields if field.naming.total_of]
        if not totals or not self._leftovers.is_numeric(index):
            return False
        if any(c.field in totals and c.role in ("whole", "total") for c in self._header.columns):
            return False
        costs = {c.index for c in self._header.columns if c.field.key in cost_keys(self._table.spec)}
        before = index - 1
        while before not in costs and self._leftovers.is_numeric(before):
            before -= 1
        return before in costs or index + 1 in costs

    def _report_together(self, what: Text, indices: list[int]) -> None:
        """Warn once of these columns, which all look like `what`. That is blank if they look harmless."""
        table, header, first = self._table, self._header, indices[0]
        names: list[Words] = [
            quoted(header.text(i)) or _NO_HEADER.format(c=self._leftovers.letters(i)) for i in indices
        ]
        listed = first_few(names, _MAX_LISTED)
        remedy = _READ_AS.format(header=self._name(first))
        if not what.en:
            table.findings.warn_and_advise(_NOT_USED.format(names=listed), table.place())
        elif len(indices) == 1:
            place = table.grid.place(header.row, first, header.text(first))
            table.findings.warn_and_advise(_LOOKS_LIKE.format(what=what, remedy=remedy), place)
        else:
            message = _ALL_LOOK_LIKE.format(what=what, columns=listed, remedy=remedy)
            table.findings.warn_and_advise(message, table.place())


def report_notes(table: Table) -> None:
    """Report the titles and notes that nothing has used."""
    harmless: list[Words] = []
    has_money = any(is_money(column.field) for column in table.columns.values())
    for note in table.notes:
        states_unit = has_money and any(money_units(note))
        states_period = table.has("probability") and periods(note.text)
        states_datum = table.has("lat") and _DATUM.search(note.text)
        if states_datum or ((states_unit or states_period) and not note.used):
            table.findings.warn_and_advise(_NOTE_MATTERS.format(text=quoted(note.text)), note.place)
        elif not note.used and note.where != "name":
            harmless.append(Text('"{t}"', "「{t}」").format(t=quoted(note.text)))
    if harmless:
        shown = first_few(harmless, MAX_NOTES)
        table.findings.warn(_TEXT_NOT_USED.format(notes=shown), table.place())
