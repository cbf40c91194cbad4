"""The two tables of names and values: a job's settings, and the constants that a user overrides."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from eqres_xl.spec import workbooks
from eqres_xl.spec.constants import Constant
from eqres_xl.spec.errors import Findings, Place
from eqres_xl.spec.fields import Field, TableSpec
from eqres_xl.spec.text import BLANK, Text
from eqres_xl.tables.cells import CellError, is_blank, parse_value
from eqres_xl.tables.grid import Source
from eqres_xl.tables.names import closest
from eqres_xl.tables.reader import read_table
from eqres_xl.tables.spelling import plain, quoted

_NO_SUCH_SETTING = Text(
    '"{name}" is not a setting of this job. Correct or remove it.{hint}',
    "「{name}」はこの計算の設定項目ではありません。名前を直すか削除してください。{hint}",
)
_NO_SUCH_CONSTANT = Text(
    '"{name}" is not a constant of this job. The assumptions in its results list the keys.{hint}',
    "「{name}」はこの計算の定数ではありません。キーは結果の前提条件に載っています。{hint}",
)
_HINT = Text(' Did you mean "{name}"?', "「{name}」の誤りではありませんか。")


class Entry(NamedTuple):
    """A value as the user gave it."""

    cell: Any
    place: Place


def read_settings(
    source: Source, fields: Sequence[Field], findings: Findings, strict: bool
) -> dict[str, Entry]:
    """Return the settings that have a value, by key. Unless `strict`, those of other jobs are ignored."""
    keys = {}
    for field in fields:
        for name in (*field.aliases, *field.label, *field.heading, field.key):
            keys[plain(name)] = field.key
    settings = {}
    for name, entry in _entries(source, workbooks.SETTINGS, findings):
        if plain(name) in keys:
            settings[keys[plain(name)]] = entry
        elif strict:
            findings.error(_unknown(_NO_SUCH_SETTING, name, keys), entry.place)
    return settings


def read_constants(
    source: Mapping[str, Any] | Source, constants: Sequence[Constant], findings: Findings
) -> dict[str, float]:
    """Return the constants that the user overrides, by key, from a mapping or a table."""
    by_key = {constant.key: constant for constant in constants}
    keys = {}
    for constant in constants:
        for name in (*constant.aliases, *constant.label, constant.key):
            keys[plain(name)] = constant.key
    if isinstance(source, Mapping):
        entries = [(key, Entry(cell, Place(header=key))) for key, cell in source.items()]
    else:
        entries = list(_entries(source, workbooks.CONSTANTS, findings))
    values = {}
    for name, (cell, place) in entries:
        if plain(name) not in keys:
            findings.error(_unknown(_NO_SUCH_CONSTANT, name, keys), place)
        elif not is_blank(cell):
            constant = by_key[keys[plain(name)]]
            try:
                values[constant.key] = parse_value(constant.as_field, cell)
            except CellError as error:
                findings.error(error.message, place)
    return values


def _entries(source: Source, spec: TableSpec, findings: Findings) -> Iterator[tuple[str, Entry]]:
    table = read_table(source, spec, findings, allow_empty=True, known_format=True)
    for row, (name, cell) in enumerate(zip(table[spec.fields[0].key], table["value"], strict=True)):
        if name and cell is not None:
            yield name, Entry(cell, replace(table.place(row, "value"), header=quoted(name)))


def _unknown(message: Text, name: str, keys: dict[str, str]) -> Text:
    likely = closest(name, keys)
    hint = _HINT.format(name=likely) if likely else BLANK
    return message.format(name=quoted(name), hint=hint)
