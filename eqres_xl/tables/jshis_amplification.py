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
    """The ARV at each place; NaN over water, and where no file has the mesh."""
    codes = np.zeros(len(lat), dtype=np.int64)
    inside = has_mesh(lat, lon)
    codes[inside] = mesh_codes(lat[inside], lon[inside])
    found: dict[str, float] = {}
    wanted = set(map(str, codes.tolist()))
    for path in _files([paths] if isinstance(paths, str | os.PathLike) else paths, codes, findings):
        found |= _read(path, wanted, findings)
    return np.array([found.get(str(code)) or np.nan for code in codes.tolist()])


def _files(paths: Sequence[AnyPath], codes: Ints, findings: Findings) -> Iterator[AnyPath]:
    """Of a folder, only the files whose names do not rule out every place."""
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
    """A block at a time, since the nationwide file has six million rows."""
    name, columns, has_rows, lines_before = os.fspath(path), None, False, 0
    values: dict[str, float] = {}
    for text in text_blocks(path, _MAX_BYTES):
        start = 0
        if columns is None:
            header = _HEADER.search(text)
            if not header or "ARV" not in _cells(header[0]):
                break
            columns, start = _cells(header[0]), header.end()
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
    if not has_rows:
        findings.error(_NO_ROWS if columns else _NO_HEADER, Place(name))
    return values


def _amplification(cells: list[str], columns: list[str]) -> float | None:
    column = columns.index("ARV")
    whole = len(cells) > column and not any(cells[len(columns) :])
    number = re.fullmatch(r"\d+(\.\d*)?(E[-+]?\d+)?", cells[column]) if whole else None
    return float(number[0]) if number and float(number[0]) <= AMPLIFICATION.maximum else None
