"""Whatever in a table is not used: a quiet line for the harmless, a warning or a refusal for the rest."""

from __future__ import annotations

import difflib
import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Any, Literal, NamedTuple

from numpy.typing import NDArray

from eqres_xl.spec import units
from eqres_xl.spec.errors import column_letters
from eqres_xl.spec.fields import Field
from eqres_xl.spec.reading import ColumnUse
from eqres_xl.spec.text import BLANK, Text, Words, join
from eqres_xl.tables.headers import Header, texts
from eqres_xl.tables.names import BRACKETS, NUMBER, Column, Role, closest, field_names, is_unit
from eqres_xl.tables.notes import FOREIGN, PERIOD_LABEL, Note, money_units, periods
from eqres_xl.tables.packed import column_cells, filled_cells, row_widths
from eqres_xl.tables.scales import cost_keys, is_money
from eqres_xl.tables.spelling import clean, plain, quoted
from eqres_xl.tables.table import Table

_SAMPLE = 200  # cells by which a column is judged
_MAX_LISTED = 40
_MAX_NOTES = 6
_SURELY_MISSPELT = 0.9


class _Concern(NamedTuple):
    """What an unused column may look like, in a table that has one of these fields."""

    what: Text
    keys: tuple[str, ...]
    header: str
    cells: str = ""
    words: str = ""  # short names, which count only where they stand alone in the header


_POLICY = _Concern(
    Text("a term of insurance", "保険の条件"),
    ("deductible", "cost_structure"),
    r"免責|限度|てん補|填補|縮小|付保|保険(?!会社|料|種|者|証|期間)|フランチャイズ|自己負担|エクセス|"
    r"deduct|ded(?:\d|type|code|$)|limit|attach|layer|participat|excess|coinsur|retention|franchise|ceded|placed",
)
_MONEY = _Concern(
    Text("a sum of money", "金額"),
    ("cost_structure", "deductible"),
    r"円|価格|価額|金額|額$|費|原価|簿価|コスト|[合小総]計|^計$|収入|売上|賃料|損失|利益|資産|什器|在庫|"
    r"cost(?!cent)|price|amount|value|revenue|^rent|income|loss|total|contents|currency",
    r"\d ?[百千万億]*円|^¥",
    r"tiv|[km]?(?:yen|jpy|usd)[km]?",
)
_CONCERNS = (
    _POLICY,
    _Concern(
        Text("a seismic index", "耐震性能の指標"),
        ("is_value",),
        r"(?<![a-z])is(?![a-z]{2})|i[sw]値|^iw$|耐震(?:指標|性能|等級|診断|ランク)|診断(?:結果|値)|評点|保有水平耐力|[xy]方向|桁行|[梁張]間|seismic",
        words=r"ctu?(?:sd)?|sd|q(?=値)|iso|e0",
    ),
    _MONEY,
    _Concern(
        Text("a position or its ground", "位置や地盤"),
        ("amplification",),
        r"緯度|経度|北緯|東経|座標|測地|メッシュ|^[xy]$|^[分秒]$|^lat(?!e)|^lon|coord|mesh|geom|地盤|増幅|液状化|soil|vs30",
    ),
    _Concern(
        Text("an age or a period", "年代や期間"),
        ("is_value", "probability"),
        r"耐震基準|[新旧]耐震|新旧|竣工|築年|建[築設]年|年代|期間|年数|確率|year|period|^age$|built|probab|^poe",
        r"^[新旧]耐震",
    ),
    _Concern(
        Text("a number of buildings or a share", "棟数や持分"),
        ("cost_structure",),
        r"^number$|^count$|num(?:ber)?ofbuildings|^buildings$|棟数|数量|持ち?分|共有|区分所有|出資|^interest$|share|owner(?:ship)",
        r"持ち?分|準共有|区分所有",
    ),
    _Concern(
        Text("a feature of the structure", "構造の特徴"),
        ("is_value",),
        r"免震|制[震振]|補強|耐震改修|耐震化|改修(?:完了|実施)?(?:年|時期|済|状況)|ピロティ|構造|construction|taxonomy|isolat|retrofit",
        r"免震|補強済|改修済|ピロティ|isolat",
    ),
    _Concern(
        Text("a sale or a demolition", "売却や解体"),
        ("cost_structure",),
        r"売却|譲渡|解体|除却|^sold|dispos|demoli",
        r"(?:売却|譲渡|解体|除却|滅失|取り?壊し?)(?:済|完了|$)|\b(?:[Ss]old|[Dd]emolished|[Dd]isposed)\b",
    ),
)
_NO_MONEY = re.compile(
    r"面積|m2|坪|階|高さ|[戸室台人件]数|率|番号|コード|%|年|日|area|height|code|no$|id$|pml"
)
_UNIT_NOTE = re.compile(r"[(※*注]|単位|金額は|units?\b", re.IGNORECASE)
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
_UNITS_BY_ROW = Text(
    "This column gives the rows different units of money, or another currency. Write all sums in yen, with "
    "one unit in the headers or with the unit in each cell, such as 8億円.",
    "この列では、行によって金額の単位が異なるか、円以外の通貨になっています。"
    "円に換算し、単位を見出しでそろえるか、8億円 のように各セルに単位を書いてください。",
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
_GIVES_PERIOD = Text("The period of the probabilities", "超過確率の対象年数")
_GIVES_UNIT = Text("The unit of money", "金額の単位")


class Leftovers:
    """The filled columns that the header gives no field."""

    def __init__(self, table: Table, header: Header) -> None:
        self.header, self._table = header, table
        self._uses: dict[int, Text] = {}  # by index: what those that were of some use gave
        self._reported: set[int] = set()
        rows, used = table.grid.rows, {column.index for column in header.columns}
        rest = [index for index in range(row_widths(rows)[table.rows].max(initial=0)) if index not in used]
        self.cells: dict[int, NDArray[Any]] = {}
        self._samples: dict[int, list[str]] = {}
        # A few at a time, since a wide sheet's are mostly empty.
        for start in range(0, len(rest), _MAX_LISTED):
            for index, whole in column_cells(rows, rest[start : start + _MAX_LISTED]).items():
                cells = whole[table.rows]
                if sample := [text for text in texts(cells[filled_cells(cells)][:_SAMPLE].tolist()) if text]:
                    self.cells[index], self._samples[index] = cells, sample
        self.mark_used(filter(self._gives_unit, self.cells), _GIVES_UNIT)
        # A note may stand in the header's own row, over no data.
        for index in range(len(header.paths)) if len(table) else ():
            note = Note(header.text(index), table.grid.place(header.row, index), "above")
            is_note = _UNIT_NOTE.match(note.text) or is_unit(note.text) or self._dates(note.text)
            if index not in used and index not in self.cells and is_note:
                table.notes.append(note)
        for index in self.cells.keys() - {*self._uses, *header.named}:
            table.notes += self._unit_notes(index) + self._period_notes(index)

    def _dates(self, text: str) -> bool:
        """Whether the text gives the period of this table's probabilities."""
        return "probability" in self.header.keys and bool(periods(text))

    def _period_notes(self, index: int) -> list[Note]:
        """A column headed 期間 is as good as a note, and so is a remark beside the rows."""
        if "probability" not in self.header.keys:
            return []
        header = self.header.text(index)
        label = header if re.fullmatch(PERIOD_LABEL, BRACKETS.sub("", header).casefold().strip()) else ""
        place = self._table.grid.place(self.header.row, index, header)
        stated = dict.fromkeys(f"{label} {text}".strip() for text in self._samples[index])
        notes = [Note(text, place, "among") for text in stated if periods(text)]
        if notes and label:
            self.mark_used([index], _GIVES_PERIOD)
        return notes

    def _unit_notes(self, index: int) -> list[Note]:
        """Those written beside the rows. In a column of remarks, one may be meant for its own row alone."""
        table, header = self._table, self.header.text(index)
        if not any(is_money(column.field) for column in self.header.columns):
            return []
        cells = self.cells[index].tolist()
        rows = {cell: row for row, cell in enumerate(cells) if type(cell) is str and "単位" in cell}
        where: Literal["among", "below"] = "among" if header and len(table) > 1 else "below"
        notes = (
            Note(clean(cell), table.grid.place(int(table.rows[row]), index, header), where)
            for cell, row in rows.items()
        )
        return [note for note in notes if any(unit.plainly for unit in money_units(note))][:_MAX_NOTES]

    def _gives_unit(self, index: int) -> bool:
        """A column headed 単位 is as good as a note, if all its rows agree."""
        table, name = self._table, plain(self.header.text(index))
        if not any(is_money(column.field) for column in self.header.columns) or index in self.header.named:
            return False
        beside = any(is_money(column.field) and column.index == index - 1 for column in self.header.columns)
        unheaded = (
            beside and not name and all(plain(t) in units.MONEY.spellings for t in self._samples[index])
        )
        if not unheaded and not re.search(r"単位$|^units?$|通貨|currency", name):
            return False
        stated = {plain(str(cell)) for cell in self.cells[index].tolist() if cell}
        place = table.grid.place(self.header.row, index, self.header.text(index))
        if (
            any(map(FOREIGN.search, stated))
            or len({units.MONEY.spellings.get(unit) for unit in stated} - {None}) > 1
        ):
            table.findings.error(_UNITS_BY_ROW, place)
        elif stated <= units.MONEY.spellings.keys() and (unheaded or re.search(r"単位|unit", name)):
            table.notes.append(Note(f"単位:{min(stated)}", place, "above"))
        else:
            return False
        return True

    def adopt_subdivisions(self, known: dict[int, NDArray[Any]]) -> None:
        """Numbers with no header, after whole degrees, are the minutes and seconds under a merged cell."""
        roles: tuple[Role, ...] = ("minutes", "seconds")
        for column in self.header.columns:
            degrees = (
                texts(known[column.index][:_SAMPLE].tolist()) if column.field.unit is units.DEGREES else []
            )
            if (
                any(degrees)
                and column.role == "whole"
                and all(re.fullmatch(r"(?:北緯|東経|[-NE])? ?\d*[度°]?", text) for text in degrees)
            ):
                for index, role in enumerate(roles, column.index + 1):
                    if self.header.text(index) or not self._is_numeric(index):
                        break
                    part = replace(column, index=index, text="", notes=(), role=role)
                    self.adopt(part, self.cells[index], known)

    def mark_used(self, indices: Iterable[int], remark: Text) -> None:
        self._uses.update(dict.fromkeys(indices, remark))

    def adopt(self, column: Column, cells: NDArray[Any], used: dict[int, NDArray[Any]]) -> None:
        """Make it a column of the header, with these cells. `used` holds those of the header's columns."""
        columns = sorted([*self.header.columns, column], key=lambda column: column.index)
        self.header = replace(self.header, columns=columns)
        self.cells.pop(column.index, None)
        used[column.index] = cells

    def release(self, index: int, used: dict[int, NDArray[Any]]) -> None:
        """The reverse of `adopt`, where the column is one of the header's."""
        columns = [column for column in self.header.columns if column.index != index]
        strays = {other: stray for other, stray in self.header.strays.items() if other != index}
        self.header = replace(self.header, columns=columns, strays=strays)
        if index in used:
            self.cells[index] = used.pop(index)
            self._samples[index] = list(filter(None, texts(self.cells[index][:_SAMPLE].tolist())))

    def set_aside(self, index: int, used: dict[int, NDArray[Any]]) -> None:
        """Release a column that has had a warning of its own."""
        self.release(index, used)
        self._reported.add(index)

    def _is_numeric(self, index: int) -> bool:
        return any(
            NUMBER.fullmatch(text.rstrip("百千万億円分秒'\"′’”")) for text in self._samples.get(index, ())
        )

    def account(self, table: Table, *, silent: bool, notes_pending: bool) -> dict[int, ColumnUse]:
        """Report each unused column. Returns what became of them, by index."""
        found: dict[int, ColumnUse] = {}
        groups: dict[Text, list[int]] = {}
        for index in self.cells:
            use = ColumnUse(self._letters(index), self.header.text(index), "unused")
            if index in self.header.named:
                use = use._replace(remark=_BY_USER)
            elif index in self._uses:
                use = use._replace(use="used", remark=self._uses[index])
            elif not silent and index not in self._reported and not self._reported_alone(table, index):
                concern = self._concern(table, index)
                groups.setdefault(concern.what if concern else BLANK, []).append(index)
            found[index] = use
        for what, indices in groups.items():
            self._report_together(table, what, indices)
        if not silent and not notes_pending:
            report_notes(table)
        return found

    def _letters(self, index: int) -> str:
        grid = self._table.grid
        return str(grid.first_row + index) if grid.turned else column_letters(grid.first_column + index)

    def _name(self, index: int) -> str:
        return self.header.text(index) or self._letters(index)

    def _reported_alone(self, table: Table, index: int) -> bool:
        text, findings = self.header.text(index), table.findings
        place, name = table.grid.place(self.header.row, index, text), self._name(index)
        stray = self.header.strays.get(index) or (None if text else self._merged_over(index))
        absent = {
            name: field for name, (field, _) in field_names(table.spec).items() if not table.has(field.key)
        }
        if stray and self._is_unclear_part(table, stray, index):
            group = stray.text if stray.index != index else self.header.paths[index][0]
            key = Text(stray.field.key, stray.field.label.ja)
            findings.error(
                _UNCLEAR_PART.format(group=group, field=stray.field.label, header=name, key=key), place
            )
        elif stray and self._is_numeric(index):
            remedy = _READ_AS.format(header=name)
            findings.doubt(_SOMETHING_ELSE.format(field=stray.field.label, remedy=remedy), place)
        elif (
            "deductible" in table.spec.by_key
            and self._concern(table, index) is _POLICY
            and self._is_numeric(index)
        ):
            known = join(table.spec[key].label for key in ("deductible", "limit", "share"))
            findings.error(_UNKNOWN_TERM.format(known=known, header=name), place)
        elif (
            not stray
            and (field := closest(BRACKETS.sub("", text), absent))
            and field.naming.combine != "lowest"
            and not (field.kind == "text" and self._concern(table, index))
            and not (field.naming.unlike and re.search(field.naming.unlike, plain(text)))
        ):
            # Without one of its parts, a sum would be wrong.
            report = (
                findings.error
                if field.naming.combine == "sum" and self._is_near(text, field)
                else findings.doubt
            )
            report(_MISSPELT.format(name=field.key if text.isascii() else field.label.ja), place)
        else:
            return False
        return True

    def _is_near(self, text: str, field: Field) -> bool:
        return difflib.SequenceMatcher(None, plain(text), plain(field.key)).ratio() > _SURELY_MISSPELT

    def _merged_over(self, index: int) -> Column | None:
        """The column of numbers whose header, if its cell is merged, also covers this one."""
        start = next(
            (i for i in range(index - 1, -1, -1) if self.header.text(i) or i not in self.cells), None
        )
        found = next((column for column in self.header.columns if column.index == start), None)
        return replace(found, role="unknown") if found and found.field.kind in ("number", "ratio") else None

    def _is_unclear_part(self, table: Table, stray: Column, index: int) -> bool:
        """Numbers under the name of a field whose columns combine, which nothing else accounts for."""
        field = stray.field
        if stray.role != "unknown" or stray.lenient or not self._is_numeric(index):
            return False
        if field.naming.combine == "sum":
            return not any(column.field.naming.total_of for column in table.columns.values())
        explained = stray.index == index and table.has(field.key)
        return not explained and (field.naming.combine == "lowest" or field.unit is units.DEGREES)

    def _concern(self, table: Table, index: int) -> _Concern | None:
        name = plain(self.header.text(index))
        spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", self.header.text(index)).casefold()
        for concern in (c for c in _CONCERNS if table.spec.by_key.keys() & c.keys):
            if concern.words and re.search(rf"(?<![a-z])(?:{concern.words})(?![a-z])", spaced):
                return concern
            if re.search(concern.header, name) and not is_unit(name):
                return concern
            if concern.cells and any(re.search(concern.cells, text) for text in self._samples[index]):
                return concern
        return _MONEY if self._is_among_costs(table, index) and not _NO_MONEY.search(name) else None

    def _is_among_costs(self, table: Table, index: int) -> bool:
        """Numbers next to the costs of parts may be one more part, which no total is there to show."""
        totals = [field for field in table.spec.fields if field.naming.total_of]
        if not totals or not self._is_numeric(index):
            return False
        if any(c.field in totals and c.role in ("whole", "total") for c in self.header.columns):
            return False
        costs = {c.index for c in self.header.columns if c.field.key in cost_keys(table.spec)}
        before = next((i for i in range(index - 1, -1, -1) if i in costs or not self._is_numeric(i)), None)
        return before in costs or index + 1 in costs

    def _report_together(self, table: Table, what: Text, indices: list[int]) -> None:
        names: list[Words] = [
            quoted(self.header.text(i)) or _NO_HEADER.format(c=self._letters(i)) for i in indices
        ]
        listed = join([*names[:_MAX_LISTED], *(["…"] if names[_MAX_LISTED:] else [])])
        remedy = _READ_AS.format(header=self._name(indices[0]))
        if not what.en:
            table.findings.doubt(_NOT_USED.format(names=listed), table.place())
        elif len(indices) == 1:
            place = table.grid.place(self.header.row, indices[0], self.header.text(indices[0]))
            table.findings.doubt(_LOOKS_LIKE.format(what=what, remedy=remedy), place)
        else:
            table.findings.doubt(
                _ALL_LOOK_LIKE.format(what=what, columns=listed, remedy=remedy), table.place()
            )


def report_notes(table: Table) -> None:
    """Of the titles and notes that nothing has used."""
    quiet = []
    has_money = any(is_money(column.field) for column in table.columns.values())
    for note in table.notes:
        matters = (has_money and any(money_units(note))) or (table.has("probability") and periods(note.text))
        if (table.has("lat") and _DATUM.search(note.text)) or (matters and not note.used):
            table.findings.doubt(_NOTE_MATTERS.format(text=quoted(note.text)), note.place)
        elif not note.used and note.where != "name":
            quiet.append(Text('"{t}"', "「{t}」").format(t=quoted(note.text)))
    if quiet:
        shown = join([*quiet[:_MAX_NOTES], *(["…"] if quiet[_MAX_NOTES:] else [])])
        table.findings.warn(_TEXT_NOT_USED.format(notes=shown), table.place())
