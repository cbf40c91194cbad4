"""Users' acceleration records: files, folders of files, and tables of time and acceleration."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from eqres_xl.compute import Ints
from eqres_xl.jobs.response import columns
from eqres_xl.jobs.response.readers.record_formats import Record, read_formatted
from eqres_xl.spec.errors import Findings, InputError, Place
from eqres_xl.spec.text import Text
from eqres_xl.tables import files, limits
from eqres_xl.tables.grid import Grid, Source
from eqres_xl.tables.reader import Table, read_table
from eqres_xl.tables.spelling import clean

MAX_RECORDS = 5_000
MAX_TOTAL_SAMPLES = 100_000_000
INTERVALS = (1e-4, 0.1)  # s
MAX_SECONDS = 3_600
_FEWEST_SAMPLES = 10
_LONGEST_GAP = 20  # times the usual interval
# What downloads and file managers leave beside records.
_NOT_RECORDS = (".vt2", ".dt2", ".gz", ".zip", ".tar", ".png", ".pdf", ".ps", ".ini", ".db")
_COMMENT = re.compile(r"#(?!N/A|[A-Z/0]+[!?])")  # starts with #, and is not one of Excel's errors

_RECORD_COUNT = Text("The number of records", "地震波の数")
_SAMPLE_COUNT = Text("The number of samples", "データ数")
_EMPTY_FOLDER = Text("This folder holds no records.", "このフォルダーには地震波のファイルがありません。")
_NO_UNIT = Text(
    "Files without a header are read as time (s) and acceleration (cm/s²). The unit of acceleration matters "
    "only to unscaled runs.",
    "見出しのないファイルは、時刻（秒）と加速度（cm/s²）として読みました。"
    "加速度の単位が結果に影響するのは、振幅を調整しない場合だけです。",
)
_NOT_TWO_COLUMNS = Text(
    'Without a header, a record has two columns, time and acceleration. Otherwise head those two "time" and '
    '"acceleration".',
    "見出しのない地震波は、時刻と加速度の2列にしてください。"
    "ほかの列がある場合は、この2列に「時刻」「加速度」の見出しを付けてください。",
)
_NOT_LATER = Text(
    'The time must be later than in the row above. To start another motion, name it in the column "record".',
    "時刻は上の行より大きくしてください。別の地震波を始めるには、「地震波」の列に名前を書きます。",
)
_GAP = Text(
    "The time jumps here. Fill in the missing samples.",
    "ここで時刻が飛んでいます。欠けているデータを補ってください。",
)
_UNEVEN = Text(
    "The samples are unevenly spaced, and were interpolated at {dt:.3g} s.",
    "時間刻みが一定でないため、{dt:.3g} 秒刻みに直線補間しました。",
)
_TOO_SHORT = Text("A record needs at least {n} samples.", "地震波には {n} 個以上のデータが必要です。").format(
    n=_FEWEST_SAMPLES
)
_BAD_INTERVAL = Text(
    "The samples are {dt:.3g} s apart. Give a record sampled at {low:g} to {high:g} s, with time in seconds.",
    "時間刻みが {dt:.3g} 秒です。時刻の単位を秒とし、刻みが {low:g}〜{high:g} 秒の記録を指定してください。",
)
_TOO_LONG = Text(
    "A record may last at most {s:,} s, in at most {n:,} samples. Cut it to the strong motion.",
    "地震波は {s:,} 秒以下、{n:,} データ以下にしてください。主要動の部分を切り出してください。",
).format(s=MAX_SECONDS, n=columns.MAX_SAMPLES)
_STILL = Text(
    "The record holds no motion. Leave it out.", "この記録には揺れがありません。対象から除いてください。"
)
_TOO_STRONG = Text(
    "The acceleration exceeds {a:,.0f} cm/s². Check its unit.",
    "加速度が {a:,.0f} cm/s² を超えています。単位を確認してください。",
).format(a=columns.ACCELERATION.maximum)
_VERTICAL = Text(
    "Vertical components were left out: {n}, such as {name}.",
    "上下動成分 {n} 波（{name} など）は除きました。",
)
_ONLY_VERTICAL = Text(
    "All the records are vertical. Give horizontal ones.",
    "上下動の記録しかありません。水平動の記録を指定してください。",
)
_BOREHOLE = Text(
    "Records from KiK-net boreholes are among those used: {n}, such as {name}. They lack the effect of the "
    "soil above. For surface motion, give only the .NS2 and .EW2 files.",
    "KiK-net の地中記録 {n} 波（{name} など）を含めて解析しています。"
    "地中記録には表層地盤の増幅が含まれません。"
    "地表の記録だけを使うには、.NS2 と .EW2 のファイルを指定してください。",
)
_REPEATED = Text("This repeats {name}, and was left out.", "{name} と同じ波形のため、除きました。")


def load_records(sources: Sequence[Source], findings: Findings) -> list[Record]:
    """Return the horizontal records, each once. The errors of every file go into `findings`."""
    expanded: list[Source] = []
    for source in sources:
        expanded += _expand_folder(source, findings)
    records: list[Record] = []
    for source in expanded:
        records += _usable_records(source, findings)
        sample_count = sum(len(record.acceleration) for record in records)
        limits.check_size(_RECORD_COUNT, len(records), MAX_RECORDS, Place())
        limits.check_size(_SAMPLE_COUNT, sample_count, MAX_TOTAL_SAMPLES, Place())
    return _without_repeats(_horizontal(records, findings), findings)


def _usable_records(source: Source, findings: Findings) -> list[Record]:
    """Read one source with findings of its own, so that an error in an earlier file does not stop it."""
    source_findings = Findings()
    records = []
    try:
        records = [
            record for record in _read(source, source_findings) if _check_record(record, source_findings)
        ]
        source_findings.check()
    except InputError as error:
        for problem in error.problems:
            findings.error(problem.message, problem.place)
        findings.omitted += error.omitted
    for warning in source_findings.warnings:
        findings.warn(warning)
    return records


def _expand_folder(source: Source, findings: Findings) -> list[Source]:
    """Return a folder's record files in order of name, or any other source alone."""
    if not (files.is_path(source) and os.path.isdir(source)):  # noqa: PTH112 (false, too, for an illegal name)
        return [source]
    paths: list[Source] = [
        path
        for path in sorted(Path(source).glob("*"), key=lambda path: path.name)
        if path.is_file() and path.suffix.lower() not in _NOT_RECORDS and path.name[0] not in "._~"
    ]
    if not paths:
        findings.error(_EMPTY_FOLDER, Place(os.fspath(source)))
    limits.check_size(_RECORD_COUNT, len(paths), MAX_RECORDS, Place(os.fspath(source)))
    return paths


def _read(source: Source, findings: Findings) -> Iterator[Record]:
    """Yield the one record of a strong-motion file, or each record of a table."""
    file_name = Path(source).name if files.is_path(source) else ""
    if files.is_path(source) and not files.is_workbook(source):
        file = os.fspath(source)
        text = files.read_text(source)
        record = read_formatted(text.split("\n"), file_name, file)
        if record:
            yield record
            return
        source = _with_header(text, file, findings)
    table = read_table(source, columns.RECORDS, findings)
    findings.check()
    for rows in _rows_by_record(table):
        name = table["record"][rows[0]] or file_name or table.grid.sheet
        record = _from_rows(table, rows, name)
        if record:
            yield record


def _rows_by_record(table: Table) -> list[Ints]:
    """Split the rows wherever a new name appears. A blank name continues the record above."""
    named_rows = np.flatnonzero(table["record"] != "")
    names = table["record"][named_rows]
    is_new = np.ones(len(names), dtype=bool)
    is_new[1:] = names[1:] != names[:-1]
    starts = named_rows[is_new]
    return np.split(np.arange(len(table)), starts[starts > 0])


def _is_number(cell: object) -> bool:
    try:
        float(clean(str(cell)).replace(",", "."))
    except ValueError:
        return False
    return True


def _with_header(text: str, file: str, findings: Findings) -> Grid:
    """Return a text file's cells, and add a header if it starts straight with numbers."""
    grid = files.text_book(text, file).sheets[0]
    if all(len(row) <= 1 for row in grid.rows[:50]):
        grid = replace(grid, rows=[line.split() for line in text.split("\n")])
    data_rows = (index for index, row in enumerate(grid.rows) if any(row) and not _COMMENT.match(str(row[0])))
    start = next(data_rows, None)
    if start is None:
        return grid
    first = grid.rows[start]
    filled = [index for index, cell in enumerate(first) if cell]
    if not all(_is_number(first[index]) for index in filled):
        return grid
    if len(filled) != 2:
        raise findings.fail(_NOT_TWO_COLUMNS, Place(file))
    findings.warn(_NO_UNIT)
    header = [""] * len(first)
    header[filled[0]] = "time"
    header[filled[1]] = "acceleration"
    return replace(grid, rows=[header, *grid.rows[start:]], first_row=grid.first_row + start - 1)


def _from_rows(table: Table, rows: Ints, name: str) -> Record | None:
    """Return these rows as a record, interpolated if they are unevenly spaced, or None on an error."""
    time = table["time"][rows]
    acceleration = table["acceleration"][rows]
    place = table.place(int(rows[0])) if len(rows) < len(table) else table.place()
    if len(rows) < _FEWEST_SAMPLES:
        table.findings.error(_TOO_SHORT, place)
        return None
    steps = np.diff(time)
    usual = float(np.median(steps))
    for wrong, message in ((steps <= 0, _NOT_LATER), (steps > _LONGEST_GAP * usual, _GAP)):
        if wrong.any():
            table.reject(table.mask(rows[1:][wrong].tolist()), "time", message)
            return None
    interval = float(f"{steps.mean():.10g}")
    even = time[0] + interval * np.arange(len(time))
    if np.abs(time - even).max() > 0.15 * interval:  # more than the rounding of printed times
        new_step = usual / 2 if steps.min() < 0.85 * usual else usual
        interval = float(f"{new_step:.10g}")
        acceleration = np.interp(np.arange(time[0], time[-1] + interval / 2, interval), time, acceleration)
        table.findings.warn(_UNEVEN.format(dt=interval), place)
    return Record(name, place, interval, acceleration)


def _check_record(record: Record, findings: Findings) -> bool:
    """Return whether the record can be run. If it cannot, record the error."""
    values = record.acceleration
    low, high = INTERVALS
    if len(values) < _FEWEST_SAMPLES:
        message = _TOO_SHORT
    elif not low <= record.interval <= high:
        message = _BAD_INTERVAL.format(dt=record.interval, low=low, high=high)
    elif len(values) > min(columns.MAX_SAMPLES, MAX_SECONDS / record.interval + 1):
        message = _TOO_LONG
    elif not np.abs(values).max() <= columns.ACCELERATION.maximum:
        message = _TOO_STRONG
    elif np.ptp(values) < 1e-9:
        message = _STILL
    else:
        return True
    findings.error(message, record.place)
    return False


def _horizontal(records: Sequence[Record], findings: Findings) -> list[Record]:
    """Leave out the vertical records, and warn of those from boreholes."""
    vertical = [record for record in records if record.vertical]
    horizontal = [record for record in records if not record.vertical]
    if vertical and not horizontal:
        findings.error(_ONLY_VERTICAL, vertical[0].place)
    elif vertical:
        findings.warn(_VERTICAL.format(n=len(vertical), name=vertical[0].name))
    in_borehole = [record for record in horizontal if record.borehole]
    if in_borehole:
        findings.warn(_BOREHOLE.format(n=len(in_borehole), name=in_borehole[0].name))
    return horizontal


def _without_repeats(records: Sequence[Record], findings: Findings) -> list[Record]:
    """Keep each waveform once. A record counted twice would narrow the confidence intervals for nothing."""
    distinct: dict[tuple[float, bytes], Record] = {}
    for record in records:
        first = distinct.setdefault((record.interval, record.acceleration.tobytes()), record)
        if first is not record:
            findings.warn(_REPEATED.format(name=first.name), record.place)
    return list(distinct.values())
