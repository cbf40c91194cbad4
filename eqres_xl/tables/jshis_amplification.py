"""J-SHIS's amplification files: rows of CODE, JCODE, AVS and ARV by 250 m mesh, under comment lines."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from eqres_xl.compute import Floats, Ints
from eqres_xl.hazard.mesh import has_mesh, mesh_codes
from eqres_xl.spec.errors import Findings, Place
from eqres_xl.spec.sites import AMPLIFICATION
from eqres_xl.spec.text import Text
from eqres_xl.tables.files import AnyPath, text_blocks
from eqres_xl.tables.limits import MEGABYTE

_MAX_BYTES = 2048 * MEGABYTE
_NO_HEADER = Text(
    'This is not a J-SHIS amplification file: it has no line "# CODE, JCODE, AVS, ARV".',
    "J-SHIS の表層地盤ファイルではありません（「# CODE, JCODE, AVS, ARV」の行がありません）。",
)
_NO_FILES = Text(
    "This folder holds no J-SHIS amplification file (Z-…-AMP-….csv). Unzip the download into it.",
    "このフォルダーに J-SHIS の表層地盤ファイル（Z-…-AMP-….csv）がありません。ZIP を展開してください。",
)
_NO_ROWS = Text(
    "No row begins with a 10-digit mesh code. Use the file as J-SHIS supplies it.",
    "10桁のメッシュコードで始まる行がありません。J-SHIS からダウンロードしたままのファイルを使ってください。",
)
_BAD_ARV = Text(
    "The amplification is not a number from 0 to {most:g}. Download the file again.",
    "増幅率が 0〜{most:g} の数値ではありません。ファイルをダウンロードし直してください。",
)
_HEADER = re.compile(r'^[#" ]*CODE\b.*\bARV\b.*$', re.MULTILINE | re.IGNORECASE)
_CODE = re.compile(r'^[" ]*(\d{10})(?:\.0+)?[" ]*[,;\t]', re.MULTILINE)


def mesh_amplification(
    paths: AnyPath | Sequence[AnyPath], lat: Floats, lon: Floats, findings: Findings
) -> Floats:
    """Return the amplification (ARV) at each place, from these files or folders.

    `lat` and `lon` are in degrees, shape (places,). It is NaN over water, and where no file has the mesh.
    """
    codes = np.zeros(len(lat), dtype=np.int64)
    inside = has_mesh(lat, lon)
    codes[inside] = mesh_codes(lat[inside], lon[inside])
    by_code: dict[str, float] = {}
    wanted = set(map(str, codes.tolist()))
    if isinstance(paths, str | os.PathLike):
        paths = [paths]
    for path in _files(paths, codes, findings):
        by_code |= _read(path, wanted, findings)
    return np.array([by_code.get(str(code)) or np.nan for code in codes.tolist()])


def _files(paths: Sequence[AnyPath], codes: Ints, findings: Findings) -> Iterator[AnyPath]:
    """Yield the files. Of a folder's, skip those named for a first-level mesh in which no place lies."""
    first_meshes = set(map(str, (codes // 10**6).tolist()))
    for path in paths:
        if not Path(path).is_dir():
            yield path
            continue
        files = sorted([*Path(path).glob("Z-*AMP*.csv"), *Path(path).glob("*/Z-*AMP*.csv")])
        if not files:
            findings.error(_NO_FILES, Place(os.fspath(path)))
        for file in files:
            mesh = re.search(r"-(\d{4})$", file.stem)
            if not mesh or mesh[1] in first_meshes:
                yield file


def _cells(line: str) -> list[str]:
    return [cell.strip('#" ').upper() for cell in re.split(r"[,;\t]", line)]


def _read(path: AnyPath, wanted: set[str], findings: Findings) -> dict[str, float]:
    """Return the ARV of each wanted mesh code. It reads in blocks: the national file has 6 million rows."""
    name = os.fspath(path)
    columns = None
    has_rows = False
    lines_before = 0
    values: dict[str, float] = {}
    for text in text_blocks(path, _MAX_BYTES):
        start = 0
        if columns is None:
            header = _HEADER.search(text)
            if not header or "ARV" not in _cells(header[0]):
                break
            columns = _cells(header[0])
            start = header.end()
        codes = _CODE.findall(text, start)
        has_rows |= bool(codes)
        if not wanted.isdisjoint(codes):
            for match in _CODE.finditer(text, start):
                if match[1] not in wanted:
                    continue
                line = text[match.start() : text.index("\n", match.start())]
                value = _amplification(_cells(line), columns)
                if value is not None:
                    values[match[1]] = value
                else:
                    row = lines_before + text.count("\n", 0, match.start()) + 1
                    place = Place(name, row=row, column=columns.index("ARV") + 1, header="ARV")
                    findings.error(_BAD_ARV.format(most=AMPLIFICATION.maximum), place)
        lines_before += text.count("\n")
    if not columns:
        findings.error(_NO_HEADER, Place(name))
    elif not has_rows:
        findings.error(_NO_ROWS, Place(name))
    return values


def _amplification(cells: list[str], columns: list[str]) -> float | None:
    """Return a row's ARV, or None if the row is cut short, too long or out of range."""
    index = columns.index("ARV")
    if len(cells) <= index or any(cells[len(columns) :]):
        return None
    if not re.fullmatch(r"\d+(\.\d*)?(E[-+]?\d+)?", cells[index]):
        return None
    value = float(cells[index])
    return value if value <= AMPLIFICATION.maximum else None
