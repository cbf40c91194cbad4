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
from eqres_xl.tables.grid import Book, Source
from eqres_xl.tables.headers import find_header
from eqres_xl.tables.names import Column
from eqres_xl.tables.notes import periods
from eqres_xl.tables.reader import Table, open_book, read_table
from eqres_xl.tables.spelling import name_key, quoted
from eqres_xl.tables.unused import report_notes

_SURFACE = r"地表面?(?!.*基盤)|(?:ground)?surface(?!.*bedrock)"
_BEDROCK = r"工学的?基盤上?|基盤上?|bedrock|での|における|の"
_PERIOD_WORDS = (
    r"今後|向こう|(?:with)?in\d+(?:years?|yrs?|y)|\d+(?:年(?:間|以内)?|years?|yrs?|y)|t[35]0|発生|の"
)
_STRONG = {"pgv": 30.0, "pga": 300.0}  # cm/s and Gal: no site has such a motion once in ten years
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
    """The hazard curves of one table, checked. `years` is the period of its probabilities."""

    measure: str  # "pgv" or "pga"
    positions: dict[str, int]  # of each curve, by the `name_key` of its ID; "" for rows with none
    table: Table
    years: float
    points: list[tuple[Floats, Floats]]  # of each curve: rising levels, and their annual rates
    from_jshis: bool
    at_surface: bool  # the motions include the ground's amplification

    def curve_for(self, site: str) -> int | None:
        """Return the position of a site's own curve, or else of the one with no ID.

        A table of a single curve serves every site.
        """
        if len(self.positions) == 1:
            return 0
        return self.positions.get(name_key(site), self.positions.get(""))


def load_hazard(source: Source, years: float | None, findings: Findings, prefer: str = "pgv") -> HazardTable:
    """Read a hazard table, and raise InputError if it has an error.

    `years` is the period of its probabilities, if the user gave one. `prefer` chooses between PGV and PGA
    where the table has both.
    """
    earlier_errors = len(findings.problems)
    table, years = _read(source, years, findings)
    measure = next((key for key in (prefer, "pgv", "pga") if table.given(key).any()), None)
    if measure is None:
        raise findings.fail(_NO_LEVEL, table.place())
    level = table[measure]
    rate, rate_keys = _rates(table, years or 1.0)
    table.reject(~table.given(measure), measure, _HALF_A_POINT)
    table.reject(~table.any_given(rate_keys), rate_keys[0], _HALF_A_POINT)
    by_site = _rows_by_site(table)
    curves = [_curve_rows(table, np.array(rows), level, rate, rate_keys[0]) for rows in by_site.values()]
    if len(findings.problems) > earlier_errors or findings.omitted:
        findings.check()
    points = [(level[rows], np.minimum.accumulate(rate[rows])) for rows in curves]
    if years is None and rate_keys == ["probability"] and _is_too_high(*points[0], measure):
        findings.warn(_MAYBE_NOT_ANNUAL, table.place())
    positions = {name_key(site): position for position, site in enumerate(by_site)}
    from_jshis = table.spec is jshis.CURVE_FILE
    at_surface = not from_jshis and _is_at_surface(table, measure)
    if at_surface:
        findings.warn(_AT_SURFACE, table.place(None, measure))
    if not from_jshis:
        report_notes(table)
    return HazardTable(measure, positions, table, years or 1.0, points, from_jshis, at_surface)


def _rows_by_site(table: Table) -> dict[str, list[int]]:
    sites = table["id"].tolist() if table.has("id") else [""] * len(table)
    rows: dict[str, list[int]] = {}
    for row, site in enumerate(sites):
        rows.setdefault(site, []).append(row)
    return rows


def _is_too_high(levels: Floats, rates: Floats, measure: str) -> bool:
    """Whether a strong motion comes more often than once in ten years on this curve."""
    log_rate = np.interp(np.log(_STRONG[measure]), np.log(levels), np.log(rates), right=-np.inf)
    return bool(log_rate > np.log(0.1))


def _read(source: Source, years: float | None, findings: Findings) -> tuple[Table, float | None]:
    """Return the table, and the period of its probabilities in years if anything states it."""
    stated = None
    if files.is_path(source) and not files.is_workbook(source):
        name = os.fspath(source)
        text = files.read_text(source)
        if text.lstrip().startswith("{"):
            source, stated = jshis.reply_cells(text, name)
        else:
            source = files.text_book(text, name)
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
    """Declare the hazard table so that it also takes headers such as 30年超過確率 and 地表最大速度.

    Motions at the surface count only with `surface`. Probabilities over `other_periods` do not count.
    """
    if surface:
        motion = Naming(fillers=f"{_SURFACE}|{_BEDROCK}")
    else:
        motion = Naming(fillers=_BEDROCK, unlike=_SURFACE)
    others = "|".join(rf"(?<!\d){years:g}(?!\d)" for years in other_periods)
    fillers = rf"(?<!\d)(?!(?:(?:with)?in|t)?(?:{others or '$'}))(?:{_PERIOD_WORDS})"
    namings = {PGV: motion, PGA: motion, PROBABILITY: Naming(fillers=fillers, unlike=others)}
    fields = []
    for field in HAZARD.fields:
        if field in namings:
            field = replace(field, naming=namings[field])
        fields.append(field)
    return replace(HAZARD, fields=(*fields, ANNUAL_PROBABILITY))


def _spec_for(book: Book, years: float | None) -> TableSpec:
    """Choose the columns to read: bedrock's before the surface's, and the period that was asked for."""
    on_bedrock: list[Column] = []
    for grid in book.sheets:
        header = find_header(grid, _spec(False))
        if header:
            on_bedrock += header.columns
    surface = not any(column.field.key in ("pgv", "pga") for column in on_bedrock)
    stated: set[float] = set()
    for column in on_bedrock:
        if column.field.key == "probability":
            stated.update(periods(column.text))
    chosen = years if years in stated else max(stated, default=None)  # each gives the same annual rates
    return _spec(surface, tuple(sorted(stated - {chosen})))


def _stated_years(table: Table, years: float | None) -> float | None:
    """Return the period that the header states, or else a title or a note. `years` is the user's option."""
    if not table.given("probability").any():
        return 1.0 if table.given(ANNUAL_PROBABILITY.key).any() else None
    notes = [note for note in table.notes if periods(note.text)]
    in_header = periods(re.sub(r"\((\d\d)\)", r"(\1年)", table.header("probability")))
    if in_header:
        for note in notes:
            if periods(note.text) == [in_header[-1]]:
                note.used = True
        return in_header[-1]
    if not notes:
        return None
    in_notes: set[float] = set()
    for note in notes:
        note.used = True
        in_notes.update(periods(note.text))
    if len(in_notes) > 1:
        if years is None:
            listed = join(f"{period:g}" for period in sorted(in_notes))
            table.findings.error(_SEVERAL_PERIODS.format(periods=listed), notes[0].place)
        return None
    (period,) = in_notes
    if years is None:
        table.findings.warn(_YEARS_FROM_NOTE.format(years=period, text=quoted(notes[0].text)), notes[0].place)
    return period


def _is_at_surface(table: Table, measure: str) -> bool:
    """Whether the header, or else a title or a note, speaks of the surface and not of bedrock."""
    header = table.header(measure).casefold()
    if re.search(_SURFACE, header):
        return True
    if re.search("基盤|bedrock", header):
        return False
    if any(re.search("基盤|bedrock|増幅|amplif", note.text.casefold()) for note in table.notes):
        return False
    surface_notes = [note for note in table.notes if re.search(_SURFACE, note.text.casefold())]
    for note in surface_notes:
        note.used = True
    return bool(surface_notes)


def _rates(table: Table, years: float) -> tuple[Floats, list[str]]:
    """Return each row's annual rate from its first filled column of frequency, and the keys in use."""
    to_rate = {
        "rate": lambda values: values,
        "return_period": rate_of_return_period,
        ANNUAL_PROBABILITY.key: rate_of_probability,
        "probability": lambda values: rate_of_probability(values, years),
    }
    keys = [key for key in to_rate if table.given(key).any()]
    if not keys:
        raise table.findings.fail(_NO_FREQUENCY, table.place())
    rate = np.full(len(table), np.nan)
    for key in keys:
        rate = np.where(np.isnan(rate), to_rate[key](table[key]), rate)
    return rate, keys


def _curve_rows(table: Table, rows: Ints, level: Floats, rate: Floats, key: str) -> Ints:
    """Return one curve's usable rows by rising level, and report errors in its shape under `key`."""
    usable = rows[(level[rows] > 0) & np.isfinite(rate[rows])]
    usable = usable[np.lexsort((-rate[usable], level[usable]))]
    same_level = np.diff(np.log(level[usable])) < 1e-9
    same_rate = np.isclose(rate[usable[1:]], rate[usable[:-1]], rtol=1e-9, atol=0)
    rises = np.diff(rate[usable]) > 0
    for step in np.flatnonzero((same_level | rises) & ~same_rate):
        message = _SAME_LEVEL if same_level[step] else _RISES
        earlier_row = table.place(usable[step], key).row
        table.findings.error(message.format(row=earlier_row), table.place(usable[step + 1], key))
    usable = np.delete(usable, np.flatnonzero(same_level) + 1)
    usable = usable[rate[usable] > 0]
    readable = not np.isnan(level[rows] + rate[rows]).any()
    is_flat = len(usable) < 2 or rate[usable[-1]] > rate[usable[0]] * (1 - 1e-6)
    if readable and not rises.any() and is_flat:
        table.findings.error(_TOO_FEW, table.place(rows[0], key))
    return usable
