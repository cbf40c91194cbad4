"""Strong-motion files with a header of their own: K-NET and KiK-net ASCII, and PEER AT2."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from eqres_xl.compute import Floats
from eqres_xl.spec import units
from eqres_xl.spec.errors import InputError, Place, Problem
from eqres_xl.spec.text import Text
from eqres_xl.tables.spelling import quoted, unit_spelling

_HEADER_LINES = 30  # a header lies within this many lines
_DECIMAL = r"(?:\d{1,20}(?:\.\d{0,20})?|\.\d{1,20})(?:[ed][-+]?\d{1,3})?"
_SAMPLE = re.compile(rf"[-+]?{_DECIMAL}", re.IGNORECASE)
_TOUCHING = re.compile(r"(?<=\d)-")  # fixed-width columns leave no space before a minus sign
_PEER_SIZE = re.compile(
    rf"npts\s*=\s*(\d{{1,9}})[\s,]*dt\s*=\s*({_DECIMAL})|^\s*(\d{{1,9}})[\s,]+({_DECIMAL})\s*npts",
    re.IGNORECASE,
)

# The last item of the title: a direction, or a seismometer's channel such as HNZ or BHZ00.
_PEER_VERTICAL = re.compile(
    r",[ \t]*(?:up|dwn|down|u-?d\d?|v|ver|vert|vertical|vrt|z|[behs][ghln]z[.\d]{0,3})[ \t]*(?:\(.*\))?\s*$",
    re.IGNORECASE | re.MULTILINE,
)

_BAD_SAMPLE = Text(
    '"{cell}" is not a number. Download the file again, or correct this line.',
    "「{cell}」は数値として読めません。ファイルを再取得するか、この行を修正してください。",
)
_BAD_HEADER = Text(
    'The header needs a line such as "{line}". Use the file as it was downloaded.',
    "ヘッダーに「{line}」のような行が必要です。ダウンロードしたままのファイルを使ってください。",
)
_WRONG_COUNT = Text(
    "The header promises {promised:,} samples, and the file has {found:,}. Download it again.",
    "ヘッダーによるデータ数は {promised:,} ですが、ファイルには {found:,} 個あります。"
    "ファイルを再取得してください。",
)
_KNET_CSV = Text(
    "This is K-NET's CSV format. Download the record in the K-NET ASCII format (.NS, .EW) instead.",
    "K-NET の CSV 形式です。K-NET ASCII 形式（.NS、.EW）でダウンロードしたファイルを指定してください。",
)
_NOT_ACCELERATION = Text(
    "This is a velocity or displacement record. Give the acceleration file (.AT2).",
    "速度または変位の記録です。加速度のファイル（.AT2）を指定してください。",
)


@dataclass(frozen=True)
class Record:
    """One component of an acceleration record, sampled at even intervals."""

    name: str
    place: Place
    interval: float  # s
    acceleration: Floats  # cm/s²
    vertical: bool = False
    borehole: bool = False


def read_formatted(lines: Sequence[str], name: str, file: str) -> Record | None:
    """Return the record, or None if the lines are in neither format. A damaged file raises InputError."""
    head = [line[:200] for line in lines[:_HEADER_LINES]]
    if any(line.startswith("#K-NET CSV") for line in head):
        raise _input_error(_KNET_CSV, file)
    if any(line.lstrip().startswith(("Origin Time", "Scale Factor")) for line in head):
        return _knet(lines, head, name, file)
    if any(re.search(r"\bnpts\b|^peer |^pacific engineering", line, re.IGNORECASE) for line in head):
        return _peer(lines, head, name, file)
    return None


def _input_error(message: Text, file: str, index: int = -1) -> InputError:
    """Return an error at the line of this index, or by default in the file as a whole."""
    return InputError([Problem(message, Place(file, row=index + 1))])


def _number(text: str) -> float:
    """Parse a number whose exponent may be written with Fortran's D."""
    return float(text.lower().replace("d", "e"))


def _samples(lines: Sequence[str], start: int, file: str) -> Floats:
    """Return all the numbers from line `start` on."""
    try:
        values = np.array(" ".join(lines[start:]).split(), dtype=float)
    except ValueError:
        values = np.array([math.nan])
    if np.isfinite(values).all():
        return values
    # The slower way reads Fortran's forms too, and finds the line of an error.
    samples = []
    for index in range(start, len(lines)):
        for cell in _TOUCHING.sub(" -", lines[index]).replace(",", " ").split():
            if not _SAMPLE.fullmatch(cell) or math.isinf(_number(cell)):
                raise _input_error(_BAD_SAMPLE.format(cell=quoted(cell)), file, index)
            samples.append(_number(cell))
    return np.array(samples)


def _knet_line(head: Sequence[str], label: str, pattern: str, example: str, file: str) -> list[float]:
    """Return the positive numbers that `pattern` captures in the header line with this label."""
    message = _BAD_HEADER.format(line=f"{label} {example}")
    for index, line in enumerate(head):
        if not line.lstrip().startswith(label):
            continue
        match = re.fullmatch(pattern, line.strip().removeprefix(label).strip(), re.IGNORECASE)
        if not match:
            raise _input_error(message, file, index)
        numbers = [_number(group) for group in match.groups()]
        if not all(1e-9 < number < 1e15 for number in numbers):
            raise _input_error(message, file, index)
        return numbers
    raise _input_error(message, file)


def _has_direction(head: Sequence[str], pattern: str) -> bool:
    return any(re.fullmatch(rf"Dir\.\s+(?:{pattern})", line.strip()) for line in head)


def _knet(lines: Sequence[str], head: Sequence[str], name: str, file: str) -> Record:
    """Read K-NET or KiK-net ASCII. Its samples are the digitiser's counts, whose offset is removed here."""
    (rate,) = _knet_line(head, "Sampling Freq(Hz)", rf"({_DECIMAL})\s*(?:hz)?", "100Hz", file)
    (seconds,) = _knet_line(head, "Duration Time(s)", rf"({_DECIMAL})", "60", file)
    scale = rf"({_DECIMAL})\s*\(gal\)\s*/\s*({_DECIMAL})"
    gal, counts = _knet_line(head, "Scale Factor", scale, "3920(gal)/6182761", file)
    memo = [index for index, line in enumerate(head) if line.lstrip().startswith("Memo")]
    if not memo:
        raise _input_error(_BAD_HEADER.format(line="Memo."), file)
    samples = _samples(lines, memo[0] + 1, file)
    if not len(samples) or abs(len(samples) - rate * seconds) >= rate:  # the duration is in whole seconds
        raise _input_error(_WRONG_COUNT.format(promised=round(rate * seconds), found=len(samples)), file)
    # KiK-net numbers its components: 1 to 3 in the borehole and 4 to 6 at the surface, the vertical last.
    vertical = _has_direction(head, r"U-?D\d?|3|6")
    borehole = _has_direction(head, "[123]")
    with np.errstate(all="ignore"):  # the caller refuses what overflows
        acceleration = (samples - samples.mean()) * (gal / counts)
    return Record(name, Place(file), 1 / rate, acceleration, vertical, borehole)


def _peer(lines: Sequence[str], head: Sequence[str], name: str, file: str) -> Record:
    """Read PEER AT2: lines of titles, a line with the count and interval, and then the samples."""
    index, count, interval = _peer_size(head, file)
    titles = "\n".join(head[:index])
    if re.search(r"^\s*(?:velocity|displacement) time", titles, re.IGNORECASE | re.MULTILINE):
        raise _input_error(_NOT_ACCELERATION, file)
    stated = re.search(r"units (?:of|are) \(?([\w/^²]+)", titles, re.IGNORECASE)
    unit = unit_spelling(stated[1]).replace("sec", "s") if stated else ""
    if unit not in units.ACCELERATION.spellings:
        raise _input_error(_BAD_HEADER.format(line="ACCELERATION TIME SERIES IN UNITS OF G"), file)
    samples = _samples(lines, index + 1, file)
    if len(samples) < count or samples[count:].any():  # the last line may be filled out with zeros
        raise _input_error(_WRONG_COUNT.format(promised=count, found=len(samples)), file)
    with np.errstate(over="ignore"):
        acceleration = samples[:count] * units.ACCELERATION.spellings[unit]
    return Record(name, Place(file), interval, acceleration, vertical=bool(_PEER_VERTICAL.search(titles)))


def _peer_size(head: Sequence[str], file: str) -> tuple[int, int, float]:
    """Return the index of the NPTS line, and its count of samples and interval in s, in either layout."""
    for index, line in enumerate(head):
        match = _PEER_SIZE.search(line)
        if match:
            return index, int(match[1] or match[3]), _number(match[2] or match[4])
    raise _input_error(_BAD_HEADER.format(line="NPTS= 4000, DT= .0050 SEC"), file)
