"""A user's hazard table, or a J-SHIS file, as hazard curves."""

from __future__ import annotations

import os
import re
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from eqres_xl.compute import Floats, Ints
from eqres_xl.hazard.curves import rate_of_probability, rate_of_return_period
from eqres_xl.spec.curves import ANNUAL_PROBABILITY, HAZARD, PGA, PGV, PROBABILITY
from eqres_xl.spec.errors import Findings
from eqres_xl.spec.fields import Naming, TableSpec
from eqres_xl.spec.text import Text, join
from eqres_xl.tables import files, jshis, openquake
from eqres_xl.tables.curves import name_key
from eqres_xl.tables.grid import Book, Source
from eqres_xl.tables.headers import find_header
from eqres_xl.tables.names import Column
from eqres_xl.tables.notes import periods
from eqres_xl.tables.reader import Table, open_book, read_table
from eqres_xl.tables.spelling import quoted
from eqres_xl.tables.unused import report_notes

_SURFACE = r"地表面?(?!.*基盤)|(?:ground)?surface(?!.*bedrock)"
_BEDROCK = r"工学的?基盤上?|基盤上?|bedrock|での|における|の"
_PERIOD_WORDS = (
    r"今後|向こう|(?:with)?in\d+(?:years?|yrs?|y)|\d+(?:年(?:間|以内)?|years?|yrs?|y)|t[35]0|発生|の"
)
_STRONG = {"pgv": 30.0, "pga": 300.0}  # a motion that nowhere comes once in ten years
_NO_LEVEL = Text(
    "The hazard table needs a column of motions: pgv, or pga.",
    "ハザード表に「最大速度」または「最大加速度」の列が必要です。",
)
_NO_FREQUENCY = Text(
    "The hazard table needs one of the columns probability, rate and return_period.",
    "ハザード表に「超過確率」「年超過頻度」「再現期間」のいずれかの列が必要です。",
)
_HALF_A_POINT = Text(
    "This row needs both a motion and how often it is exceeded. Fill it in, or remove it.",
    "この行には、揺れの強さとその頻度の両方が必要です。入力するか、行を削除してください。",
)
_JSHIS_YEARS = Text(
    "A J-SHIS curve covers 30 or 50 years, and this file's name has neither T30 nor T50. "
    "State the years (--years 30), or restore the name.",
    "J-SHIS の曲線は30年または50年の確率ですが、ファイル名に T30 も T50 もありません。"
    "対象年数（--years 30）を指定するか、元のファイル名に戻してください。",
)
_YEARS_CLASH = Text(
    "The probabilities are for {stated:g} years, but {given:g} years were asked for. Correct or remove one.",
    "この確率は {stated:g}年間のものですが、対象年数に {given:g}年が指定されています。"
    "どちらかを直してください。",
)
_SEVERAL_PERIODS = Text(
    "The sheet states several periods for the probabilities ({periods} years). State the one that is meant "
    "(--years).",
    "超過確率の対象年数が複数（{periods}年）書かれています。どれを使うか、対象年数（--years）で指定してください。",
)
_YEARS_FROM_NOTE = Text(
    'The probabilities are read as those of {years:g} years, from "{text}".',
    "「{text}」から、超過確率を {years:g}年間の値として読みました。",
)
_AT_SURFACE = Text(
    "This hazard curve is of motion at the surface, so no site amplification is applied to it.",
    "このハザード曲線は地表の揺れのため、地盤増幅率は掛けません。",
)
_RISES = Text(
    "The curve rises here: this motion is exceeded more often than the weaker one in row {row}. Check both.",
    "曲線が右上がりになっています。{row}行目の弱い揺れより頻度が高くなっています。"
    "両方の行を確認してください。",
)
_SAME_LEVEL = Text(
    "Row {row} gives the same motion another frequency. Keep one, or add an ID column for several sites.",
    "{row}行目と同じ揺れの強さに、異なる頻度が与えられています。"
    "一方を残すか、複数地点なら ID の列を加えてください。",
)
_TOO_FEW = Text(
    "A curve needs two or more points that fall, "
    "each with a motion above 0 and a probability between 0 and 1.",
    "曲線には、揺れが 0 より大きく確率が 0 と 1 の間にある、右下がりの点が2つ以上必要です。",
)
_MAYBE_NOT_ANNUAL = Text(
    "The probabilities are read as annual, which makes the hazard very high. If they cover 30 or 50 years, "
    "say so (--years 30).",
    "超過確率を1年あたりとして読みましたが、ハザードが非常に高くなります。"
    "30年や50年の確率なら、対象年数（--years 30）を指定してください。",
)


@dataclass(frozen=True)
class HazardTable:
    measure: str  # "pgv" or "pga"
    positions: dict[str, int]  # of each curve, by the `name_key` of its ID; "" for rows with none
    table: Table
    years: float
    points: list[tuple[Floats, Floats]]  # of each curve: rising levels, and their annual rates
    from_jshis: bool
    at_surface: bool  # the motions include the ground's amplification

    def curve_for(self, site: str) -> int | None:
        """A site's own curve, or else the one with no ID. A table of a single curve serves every site."""
        return 0 if len(self.positions) == 1 else self.positions.get(name_key(site), self.positions.get(""))


def load_hazard(source: Source, years: float | None, findings: Findings, prefer: str = "pgv") -> HazardTable:
    """Raises InputError if the table has a fault. `prefer` chooses where it has both PGV and PGA."""
    known = len(findings.problems)
    table, years = _read(source, years, findings)
    measures = [key for key in (prefer, "pgv", "pga") if table.given(key).any()]
    if not measures:
        raise findings.fail(_NO_LEVEL, table.place())
    level, (rate, keys) = table[measures[0]], _rates(table, years or 1.0)
    table.reject(~table.given(measures[0]), measures[0], _HALF_A_POINT)
    table.reject(~table.any_given(keys), keys[0], _HALF_A_POINT)
    groups: dict[str, list[int]] = {}
    for row, site in enumerate(table["id"].tolist() if table.has("id") else [""] * len(table)):
        groups.setdefault(site, []).append(row)
    points = [_points(table, np.array(rows), level, rate, keys[0]) for rows in groups.values()]
    if len(findings.problems) > known or findings.omitted:
        findings.check()
    pairs = [(level[rows], np.minimum.accumulate(rate[rows])) for rows in points]
    strong = np.interp(np.log(_STRONG[measures[0]]), np.log(pairs[0][0]), np.log(pairs[0][1]), right=-np.inf)
    if years is None and keys == ["probability"] and strong > np.log(0.1):
        findings.warn(_MAYBE_NOT_ANNUAL, table.place())
    positions = {name_key(site): position for position, site in enumerate(groups)}
    from_jshis = table.spec is jshis.CURVE_FILE
    at_surface = not from_jshis and _is_at_surface(table, measures[0])
    if at_surface:
        findings.warn(_AT_SURFACE, table.place(None, measures[0]))
    if not from_jshis:
        report_notes(table)
    return HazardTable(measures[0], positions, table, years or 1.0, pairs, from_jshis, at_surface)


def _read(source: Source, years: float | None, findings: Findings) -> tuple[Table, float | None]:
    """The table, and the period of its probabilities if anything states it."""
    stated = None
    if files.is_path(source) and not files.is_workbook(source):
        text, name = files.read_text(source), os.fspath(source)
        is_reply = text.lstrip().startswith("{")
        source, stated = jshis.reply_cells(text, name) if is_reply else (files.text_book(text, name), None)
    book = openquake.as_hazard_table(open_book(source, findings), findings)
    if jshis.is_curve_file(book):
        table = read_table(book, jshis.CURVE_FILE, findings, known_format=True)
        stated = stated or jshis.stated_years(book)
        if stated is None and years is None:
            raise findings.fail(_JSHIS_YEARS, table.place())
    else:
        table = read_table(book, _spec_for(book, years), findings, notes_pending=True)
        stated = _stated_years(table, years)
    if stated and years and stated != years:
        findings.error(_YEARS_CLASH.format(stated=stated, given=years), table.place(None, "probability"))
    return table, years or stated


@lru_cache(maxsize=16)
def _spec(surface: bool, other_periods: tuple[float, ...] = ()) -> TableSpec:
    """The hazard table, answering also to headers such as 30年超過確率 and 地表最大速度."""
    motion = (
        Naming(fillers=f"{_SURFACE}|{_BEDROCK}") if surface else Naming(fillers=_BEDROCK, unlike=_SURFACE)
    )
    others = "|".join(rf"(?<!\d){years:g}(?!\d)" for years in other_periods)
    fillers = rf"(?<!\d)(?!(?:(?:with)?in|t)?(?:{others or '$'}))(?:{_PERIOD_WORDS})"
    namings = {PGV: motion, PGA: motion, PROBABILITY: Naming(fillers=fillers, unlike=others)}
    fields = (replace(field, naming=namings[field]) if field in namings else field for field in HAZARD.fields)
    return replace(HAZARD, fields=(*fields, ANNUAL_PROBABILITY))


def _spec_for(book: Book, years: float | None) -> TableSpec:
    """Choose the columns to read: bedrock's before the surface's, and the period that was asked for."""
    on_bedrock: list[Column] = []
    for grid in book.sheets:
        header = find_header(grid, _spec(False))
        if header:
            on_bedrock += header.columns
    surface = not any(column.field.key in ("pgv", "pga") for column in on_bedrock)
    stated = {n for column in on_bedrock if column.field.key == "probability" for n in periods(column.text)}
    chosen = years if years in stated else max(stated, default=None)  # each gives the same annual rates
    return _spec(surface, tuple(sorted(stated - {chosen})))


def _stated_years(table: Table, years: float | None) -> float | None:
    """By the header, or else by a title or a note."""
    notes = [note for note in table.notes if periods(note.text)]
    if not table.given("probability").any():
        return 1.0 if table.given(ANNUAL_PROBABILITY.key).any() else None
    own = periods(re.sub(r"\((\d\d)\)", r"(\1年)", table.header("probability")))
    found = sorted({*own[-1:]} or {period for note in notes for period in periods(note.text)})
    for note in notes:
        note.used |= not own or periods(note.text) == own[-1:]
    if len(found) > 1:
        if years is None:
            table.findings.error(
                _SEVERAL_PERIODS.format(periods=join(f"{n:g}" for n in found)), notes[0].place
            )
        return None
    if found and not own and years is None:
        table.findings.warn(
            _YEARS_FROM_NOTE.format(years=found[0], text=quoted(notes[0].text)), notes[0].place
        )
    return found[0] if found else None


def _is_at_surface(table: Table, measure: str) -> bool:
    """By the header, or else by a title or a note that speaks of the surface and not of bedrock."""
    header = table.header(measure).casefold()
    if re.search("基盤|bedrock", header) or re.search(_SURFACE, header):
        return bool(re.search(_SURFACE, header))
    if any(re.search("基盤|bedrock|増幅|amplif", note.text.casefold()) for note in table.notes):
        return False
    saying = [note for note in table.notes if re.search(_SURFACE, note.text.casefold())]
    for note in saying:
        note.used = True
    return bool(saying)


def _rates(table: Table, years: float) -> tuple[Floats, list[str]]:
    """Each row's annual rate from the first of its frequency columns, and those that the table uses."""
    ways = {
        "rate": lambda values: values,
        "return_period": rate_of_return_period,
        ANNUAL_PROBABILITY.key: rate_of_probability,
        "probability": lambda values: rate_of_probability(values, years),
    }
    keys = [key for key in ways if table.given(key).any()]
    if not keys:
        raise table.findings.fail(_NO_FREQUENCY, table.place())
    rate = np.full(len(table), np.nan)
    for key in keys:
        rate = np.where(np.isnan(rate), ways[key](table[key]), rate)
    return rate, keys


def _points(table: Table, rows: Ints, level: Floats, rate: Floats, key: str) -> Ints:
    """One curve's usable rows, by rising level."""
    usable = rows[(level[rows] > 0) & np.isfinite(rate[rows])]
    usable = usable[np.lexsort((-rate[usable], level[usable]))]
    same_level = np.diff(np.log(level[usable])) < 1e-9
    same_rate = np.isclose(rate[usable[1:]], rate[usable[:-1]], rtol=1e-9, atol=0)
    rises = np.diff(rate[usable]) > 0
    for k in np.flatnonzero((same_level | rises) & ~same_rate):
        message = (_SAME_LEVEL if same_level[k] else _RISES).format(row=table.place(usable[k], key).row)
        table.findings.error(message, table.place(usable[k + 1], key))
    usable = np.delete(usable, np.flatnonzero(same_level) + 1)
    usable = usable[rate[usable] > 0]
    readable = not np.isnan(level[rows] + rate[rows]).any()
    if readable and not rises.any() and (len(usable) < 2 or rate[usable[-1]] > rate[usable[0]] * (1 - 1e-6)):
        table.findings.error(_TOO_FEW, table.place(rows[0], key))
    return usable
