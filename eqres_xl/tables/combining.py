"""A table's values from its columns of cells. Several columns for one field meet by that field's rule."""

from __future__ import annotations

import re

import numpy as np

from eqres_xl.spec import units
from eqres_xl.spec.fields import Field
from eqres_xl.spec.reading import ColumnUse, Use
from eqres_xl.spec.text import BLANK, SENTENCES, Text, join
from eqres_xl.tables.column_values import ColumnValues, any_filled, are_same, joined, lowest, summed
from eqres_xl.tables.columns import ParsedColumn, errors_as_blanks, parse_column
from eqres_xl.tables.headers import Header
from eqres_xl.tables.names import BY_ALIAS, BY_USER, LOOSE, Column
from eqres_xl.tables.notation import check_cell_units, uses_decimal_comma
from eqres_xl.tables.numbers import Notation, is_money
from eqres_xl.tables.packed import Cells
from eqres_xl.tables.remarks import Implied
from eqres_xl.tables.scales import SEXAGESIMAL, Scale, find_scales
from eqres_xl.tables.spelling import plain, quoted
from eqres_xl.tables.table import Table, filled_column

_SIXTIETHS = Field(
    "sixtieths", BLANK, unit=units.symbol("′ ″", {1.0: "分 秒 ' \" ′ ′′ ’ ”"}), minimum=0, maximum=60
)
_SUM_TOLERANCE = 1e-3
_SWAPPED = Text(
    "Latitude and longitude look swapped. In Japan, latitude is about 35 and longitude about 139.",
    "緯度と経度が逆のようです。日本では緯度が 35 前後、経度が 139 前後です。",
)
_WORDS = Text(
    "This column holds words that are no values of {field}, so it is not used.",
    "この列の内容は{field}の値として読めないため、使いません。",
)
_NOT_USED = Text("The column is not used.", "この列は使っていません。")
_TWICE = Text(
    'This column and "{other}" both give {field}, and they differ. Remove or rename one of them, or say '
    "which to use (--read-as).",
    "この列と「{other}」の列が、どちらも{field}を表していて、値が異なります。"
    "一方を削除するか見出しを変える、または「列の読み替え」（--read-as）で使う列を指定してください。",
)
_SECOND_IGNORED = Text(
    'This column is not used: "{other}" already gives {field}.',
    "{field}は「{other}」の列から読むため、この列は使いません。",
)
_NOT_THE_SUM = Text(
    "This is {total:,.10g}, but {parts} add up to {sum:,.10g} ({unit}). Correct one of them.",
    "この値は {total:,.10g} ですが、{parts}の合計は {sum:,.10g} です（{unit}）。どちらかを直してください。",
)
_WITHIN_OR_BESIDE = Text(
    'It is unclear whether "{whole}" includes {parts}. Add a column of totals, or give each of them a '
    'meaning (--read-as): "{key}" to add it, or "ignore".',
    "「{whole}」に{parts}が含まれるかどうか判断できません。合計の列を加えるか、「列の読み替え」（--read-as）で、"
    "加算する列には「{key}」、含まれている列には「無視」を指定してください。",
)
_NO_DEGREES = Text(
    "Minutes or seconds are given, so a whole number of degrees is needed beside them.",
    "分・秒があるため、その左の列に整数の度が必要です。",
)
_NOT_SEXAGESIMAL = Text(
    "The header speaks of degrees, minutes and seconds, but this is one number. Write it as 35°40′48″, or "
    "give decimal degrees and correct the header.",
    "見出しは度分秒ですが、値が1つの数値になっています。35度40分48秒 のように書くか、"
    "十進の度で入力して見出しを直してください。",
)
_RULES = {
    "lowest": Text("{field} is the lowest of {parts}.", "{field}は、{parts}の最小値としました。"),
    "sum": Text("{field} is the sum of {parts}.", "{field}は、{parts}の合計としました。"),
    "join": Text("{field} is joined from {parts}.", "{field}は、{parts}をつないで読みました。"),
    "angle": Text("{field} is read from {parts}.", "{field}は、{parts}から度分秒として読みました。"),
    "level": Text(
        "{field} is that of the highest level of diagnosis that each row has, among {parts}.",
        "{field}は、{parts}のうち、各行で次数が最も高い診断の値としました。",
    ),
}
_ONE_PART = Text("{field} is read from {parts} alone.", "{field}は、{parts}だけから読みました。")
_HOW = {
    "lowest": Text("Lowest", "最小値"),
    "sum": Text("Sum", "合計"),
    "join": Text("Joined", "連結"),
    "angle": Text("Degrees, minutes, seconds", "度分秒"),
    "level": Text("Highest level", "高次の診断を優先"),
}
_AGREES = Text('Agrees with "{other}"', "「{other}」と一致")


def fill_table(table: Table, header: Header, cells: Cells) -> dict[int, ColumnUse]:
    """Put the cells' values in the table. Return what became of each column, by its index."""
    return _Filler(table, header, cells).fill()


class _Filler:
    def __init__(self, table: Table, header: Header, cells: Cells) -> None:
        self._table = table
        self._header = header
        self._cells = cells
        self._scales = find_scales(
            table.grid, header, header.columns, table.notes, table.spec, table.findings
        )
        self._parsed = self._parse_columns()
        self._uses: dict[int, ColumnUse] = {}
        self._has_total = False

    def _parse_columns(self) -> dict[int, ParsedColumn]:
        decimal_comma = uses_decimal_comma(self._table, self._header.columns, self._cells)
        parsed = {}
        for column in self._header.columns:
            field = _SIXTIETHS if column.role in ("minutes", "seconds") else column.field
            notation = Notation(self._scales[column.index].size, decimal_comma)
            parsed[column.index] = parse_column(field, self._cells[column.index].tolist(), notation)
        return parsed

    def fill(self) -> dict[int, ColumnUse]:
        by_field: dict[Field, list[Column]] = {}
        for column in self._header.columns:
            by_field.setdefault(column.field, []).append(column)
        usable: dict[Field, list[Column]] = {}
        money_without_unit = []
        for field, columns in by_field.items():
            kept = self._usable(columns)
            if kept:
                usable[field] = kept
            if is_money(field):
                money_without_unit += [column for column in kept if self._scales[column.index].size is None]
        check_cell_units(self._table, money_without_unit, self._cells, self._parsed)
        self._has_total = any(field.naming.total_of for field in usable)
        self._reword_swapped_position(usable)
        for field, columns in usable.items():
            self._fill_field(field, columns)
        self._add_implied()
        return self._uses

    def _record_use(self, column: Column, use: Use, remark: Text = BLANK) -> None:
        """Record what became of the column."""
        grid = self._table.grid
        letters = "" if grid.origins else grid.letters(column.index)
        field = None
        scale = Scale(None, "")
        if use != "unused":
            field = column.field
            scale = self._scales[column.index]
        remarks = join((text for text in (remark, scale.remark) if text.en), Text("; ", "。"))
        self._uses[column.index] = ColumnUse(letters, column.text, use, field, scale.unit, remarks)

    def _set_aside(self, column: Column, message: Text) -> None:
        self._table.findings.warn_and_advise(message, self._table.place(None, column=column))
        self._record_use(column, "unused", message)

    def _usable(self, columns: list[Column]) -> list[Column]:
        """Drop the columns that the user's own choice replaces, and those about something else."""
        field = columns[0].field
        kept = []
        named = [column for column in columns if column.rank == BY_USER]
        exact = [column for column in columns if column.rank < LOOSE and column.role == "whole"]
        for column in columns:
            is_added = field.naming.combine == "sum" or column.role in ("minutes", "seconds")
            unfit = self._scales[column.index].unfit
            if named and column.rank != BY_USER and not is_added:
                self._record_use(
                    column, "unused", _SECOND_IGNORED.format(other=named[0].text, field=field.label)
                )
            elif unfit:
                self._set_aside(column, join([unfit, _NOT_USED], SENTENCES))
            elif exact and column.rank == LOOSE and column.role == "whole":
                self._set_aside(column, _SECOND_IGNORED.format(other=exact[0].text, field=field.label))
            elif self._holds_words(column, alone=len(columns) == 1):
                self._set_aside(column, _WORDS.format(field=field.label))
            else:
                kept.append(column)
        return kept

    def _holds_words(self, column: Column, alone: bool) -> bool:
        """Whether a loosely named column is about something else: 基礎 may hold 杭基礎, and not a cost."""
        field, parsed = column.field, self._parsed[column.index]
        if column.rank < BY_ALIAS or not parsed.errors or len(parsed.errors) < parsed.filled.sum():
            return False
        states_unit = column.notes and column.role != "unknown"
        if alone and (field.required or field.kind != "number" or states_unit):
            return False
        numeric = r"#|^\W*(inf|nan)"
        if column.role not in ("alone", "unknown"):
            numeric += r"|\d"
        cells = (self._cells[column.index].item(row) for row in parsed.errors)
        return all(isinstance(cell, str) and not re.search(numeric, cell, re.IGNORECASE) for cell in cells)

    def _fill_field(self, field: Field, columns: list[Column]) -> None:
        """Make one column of the table from the columns that give this field."""
        table = self._table
        sources = [self._accept(column) for column in columns]
        if field.unit is units.DEGREES:
            sources = self._angles(sources)
        elif field.naming.levels:
            sources = self._highest_level(sources, field)
        elif field.naming.combine:
            sources = self._combined(sources, field.naming.combine)
        column, values, filled = self._reconcile(sources)
        if field.default is not None:
            values[~filled | table.has_error.get(field.key, False)] = filled_column(field, 1, field.default)
        table.columns[field.key] = column
        table.values[field.key] = values
        table.filled[field.key] = filled

    def _accept(self, column: Column) -> ColumnValues:
        """Record the column as used, report its cells' errors and warnings, and return its values."""
        table = self._table
        parsed = self._parsed[column.index]
        if column.lenient:
            parsed = errors_as_blanks(parsed)
        self._record_use(column, "used")
        self._reject(column, parsed.errors)
        for row, warning in parsed.warnings.items():
            if parsed.filled[row]:
                table.findings.warn(warning, table.place(row, column=column))
            else:  # A cell that is read as blank may explain a later error.
                table.findings.warn_and_advise(warning, table.place(row, column=column))
        return ColumnValues(column, parsed.values, parsed.filled)

    def _reject(self, column: Column, errors: dict[int, Text]) -> None:
        if errors:
            self._table.reject(self._table.mask(errors), column.field.key, errors.__getitem__, column)

    def _report_rule(self, parts: list[ColumnValues], rule: str) -> None:
        """Tell the user by which rule these columns gave their field."""
        message = _RULES[rule] if len(parts) > 1 else _ONE_PART
        if rule != "angle" or not all(part.column.text for part in parts):
            label = parts[0].column.field.label
            self._table.findings.warn(message.format(field=label, parts=_listed(parts)), self._table.place())
        if len(parts) > 1:
            for part in parts:
                self._record_use(part.column, "combined", _HOW[rule])

    def _combined(self, sources: list[ColumnValues], rule: str) -> list[ColumnValues]:
        """Combine the columns that give parts of a field, together with any that give the whole."""
        wholes, parts = [], []
        for source in sources:
            if source.column.role in ("part", "alone") or source.column.rank == BY_USER:
                parts.append(source)
            else:
                wholes.append(source)
        if not parts:
            return sources
        first = sources[0].column
        if len(sources) == 1 and (first.rank == BY_USER or first.field.key == "cost_other"):
            return sources
        if wholes:
            whole = self._reconcile(wholes)
            if rule == "sum" and self._is_their_sum(whole, parts):
                values = np.where(whole.filled, whole.values, summed(parts))
                return [ColumnValues(whole.column, values, any_filled([whole, *parts]))]
            parts = [whole, *parts]
        self._report_rule(parts, rule)
        combine = {"sum": summed, "join": joined, "lowest": lowest}[rule]
        return [ColumnValues(parts[0].column, combine(parts), any_filled(parts))]

    def _highest_level(self, sources: list[ColumnValues], field: Field) -> list[ColumnValues]:
        """A second-level diagnosis supersedes a first-level one, in each row that has it."""
        rule = str(field.naming.combine)
        by_level: dict[int, list[ColumnValues]] = {}
        for source in sources:
            text = plain(source.column.text)
            levels = [level for level, words in enumerate(field.naming.levels) if re.search(words, text)]
            if len(levels) != 1:
                return self._combined(sources, rule)
            by_level.setdefault(levels[0], []).append(source)
        if len(by_level) == 1:
            return self._combined(sources, rule)
        highest_first = []
        for level in sorted(by_level, reverse=True):
            highest_first.append(self._reconcile(self._combined(by_level[level], rule)))
        self._report_rule(highest_first, "level")
        best, *lower = highest_first
        for source in lower:
            best = best.filled_from(source)
        return [best]

    def _is_their_sum(self, whole: ColumnValues, parts: list[ColumnValues]) -> bool:
        """Whether 設備 includes the 電気 and 空調 beside it, or is one more part.

        Where that is unclear, an error is recorded.
        """
        table = self._table
        field = whole.column.field
        total = summed(parts)
        if all(part.column.rank == BY_USER for part in parts) and not field.naming.total_of:
            return False
        differs = np.abs(whole.values - total) > _SUM_TOLERANCE * np.maximum(whole.values, total)
        if whole.column.role == "total" or field.naming.total_of:
            wording = {"parts": _listed(parts), "unit": field.unit.label if field.unit else ""}
            errors = {}
            for row in np.flatnonzero(differs).tolist():
                errors[row] = _NOT_THE_SUM.format(total=whole.values[row], sum=total[row], **wording)
            self._reject(whole.column, errors)
        elif differs.any() and (self._has_total or (total > whole.values).any()):
            return False  # the total checks this reading, or the parts are too large to be within
        elif differs.any():
            message = _WITHIN_OR_BESIDE.format(
                whole=whole.column.text, parts=_listed(parts), key=Text(field.key, field.label.ja)
            )
            table.findings.error(message, table.place(None, column=whole.column))
        for part in parts:
            self._record_use(part.column, "checked", _HOW["sum"])
        return True

    def _angles(self, sources: list[ColumnValues]) -> list[ColumnValues]:
        """Add to each column of degrees the minutes and seconds that follow it."""
        groups: list[list[ColumnValues]] = []
        for source in sources:
            if source.column.role in ("minutes", "seconds") and groups:
                groups[-1].append(source)
            else:
                groups.append([source])
        angles = []
        for degrees, *rest in groups:
            roles = [source.column.role for source in rest]
            in_order = roles in ([], ["minutes"], ["minutes", "seconds"])
            if degrees.column.role in ("minutes", "seconds") or not in_order:
                self._table.findings.error(_NO_DEGREES, self._table.place(None, column=degrees.column))
            if rest:
                self._report_rule([degrees, *rest], "angle")
                fraction = sum(np.nan_to_num(part.values) / 60**power for power, part in enumerate(rest, 1))
                fractional = np.flatnonzero(any_filled(rest) & (degrees.values % 1 != 0) & (fraction != 0))
                self._reject(degrees.column, dict.fromkeys(fractional.tolist(), _NO_DEGREES))
                degrees = degrees._replace(values=degrees.values + np.copysign(fraction, degrees.values))
            elif SEXAGESIMAL.search(degrees.column.text):
                cells = enumerate(self._cells[degrees.column.index].tolist())
                single_numbers = [row for row, cell in cells if re.fullmatch(r"-?\d+\.\d+", quoted(cell))]
                self._reject(degrees.column, dict.fromkeys(single_numbers, _NOT_SEXAGESIMAL))
            angles.append(degrees)
        return angles

    def _reconcile(self, sources: list[ColumnValues]) -> ColumnValues:
        """Merge the columns that each give the whole field. They must agree, or differ in rank."""
        first, *others = sorted(sources, key=lambda source: source.column.rank)
        field = first.column.field
        for other in others:
            has_error = self._table.has_error.get(field.key, np.zeros(len(self._table), bool))
            both = first.filled & other.filled & ~has_error
            are_separate_ids = field.kind == "text" and field.key == "id" and not both.any()
            outranks = first.column.rank < other.column.rank and not field.naming.combine
            names = {"other": first.column.text, "field": field.label}
            if are_same(first.values[both], other.values[both], field) and not are_separate_ids:
                first = first.filled_from(other)
                if self._uses[other.column.index].use == "used":
                    remark = _AGREES.format(**names) if both.any() else BLANK
                    self._record_use(other.column, "checked", remark)
            elif other.column.lenient and field.naming.combine:
                first = ColumnValues(first.column, lowest([first, other]), any_filled([first, other]))
                self._report_rule([first, other], "lowest")
            elif field.kind == "text" or other.column.lenient or outranks:
                self._set_aside(other.column, _SECOND_IGNORED.format(**names))
            else:
                place = self._table.grid.place(self._header.row, other.column.index, other.column.text)
                self._table.findings.error(_TWICE.format(**names), place)
        return first

    def _reword_swapped_position(self, by_field: dict[Field, list[Column]]) -> None:
        """Reword the errors of latitudes that would be right as longitudes, and the reverse."""
        first = {field.key: columns[0] for field, columns in by_field.items()}
        if "lat" not in first or "lon" not in first:
            return
        lat, lon = first["lat"], first["lon"]
        errors = self._parsed[lat.index].errors
        if not errors:
            return
        rows = list(errors)
        as_lon = parse_column(lon.field, self._cells[lat.index][rows].tolist(), Notation()).values
        swapped = ~np.isnan(as_lon) & (np.abs(self._parsed[lon.index].values[rows]) <= 90)
        errors.update(dict.fromkeys(np.compress(swapped, rows).tolist(), _SWAPPED))

    def _add_implied(self) -> None:
        """RC造（免震） fills in a blank for isolation, and 新耐震 as a year fills in one for the code."""
        table = self._table
        for column in self._header.columns:
            rows: dict[Implied, list[int]] = {}
            for row, implied in self._parsed[column.index].implied:
                rows.setdefault(implied, []).append(row)
            for (key, value), implying in rows.items():
                if key in table.spec.by_key:
                    given = table.given(key)
                    table.put(key, [row for row in implying if not given[row]], value, column)


def _listed(sources: list[ColumnValues]) -> Text:
    names = [quoted(source.column.text) or "…" for source in sources]
    return Text(", ".join(f'"{name}"' for name in names), "".join(f"「{name}」" for name in names))
