"""Opening a user's file, range or data frame as a book of raw cells. Nothing here writes."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias, TypeGuard

from eqres_xl.spec.errors import InputError, Place, Problem
from eqres_xl.spec.text import Text
from eqres_xl.tables import limits
from eqres_xl.tables.decoding import decode
from eqres_xl.tables.delimited import split_cells
from eqres_xl.tables.grid import Book, Grid, Source

if TYPE_CHECKING:
    import pandas as pd

AnyPath: TypeAlias = "str | os.PathLike[str]"

_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_MISSING = Text(
    "There is no such file. Check its name and folder.",
    "ファイルが見つかりません。名前と場所を確認してください。",
)
_FOLDER = Text(
    "This is a folder. Give a file name.", "フォルダーが指定されています。ファイル名を指定してください。"
)
_UNREADABLE = Text(
    "The file cannot be read ({reason}). Close it in other programs, and check that you may read it.",
    "ファイルを読み込めません（{reason}）。"
    "ほかのプログラムで開いていれば閉じ、アクセス権を確認してください。",
)


def is_path(source: object) -> TypeGuard[AnyPath]:
    return isinstance(source, str | os.PathLike)


def check_exists(path: AnyPath) -> None:
    if not os.path.lexists(path):
        raise InputError([Problem(_MISSING, Place(os.fspath(path)))])


def read_bytes(path: AnyPath, limit: int = limits.MAX_FILE_BYTES) -> bytes:
    place = Place(os.fspath(path))
    try:
        if Path(path).is_dir():
            raise InputError([Problem(_FOLDER, place)])
        with Path(path).open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            limits.check_size(limits.FILE_SIZE, size, limit, place, limits.MEGABYTE)
            data = file.read(size or limit + 1)  # a pipe has no size
    except FileNotFoundError:
        raise InputError([Problem(_MISSING, place)]) from None
    except OSError as error:
        raise InputError([Problem(_UNREADABLE.format(reason=error.strerror), place)]) from None
    limits.check_size(limits.FILE_SIZE, len(data), limit, place, limits.MEGABYTE)
    return data


def read_text(path: AnyPath) -> str:
    """A text file in any usual encoding, with "\\n" for its line ends."""
    return decode(read_bytes(path), os.fspath(path))


def is_workbook(path: AnyPath) -> bool:
    """Judged by content, since extensions often lie. False for what cannot be read."""
    try:
        if not Path(path).is_file():
            return False
        with Path(path).open("rb") as file:
            return file.read(4) in _WORKBOOK_MARKS
    except OSError:
        return False


def open_source(source: Source) -> Book:
    if isinstance(source, Book):
        return source
    if isinstance(source, Grid):
        return Book([source], source.file)
    if not isinstance(source, str | os.PathLike):
        return open_source(_frame_cells(source))
    name, data = os.fspath(source), read_bytes(source)
    if data.startswith(_WORKBOOK_MARKS):
        from eqres_xl.tables.spreadsheet import read_workbook

        return read_workbook(data, name)
    return text_book(decode(data, name), name)


def text_book(text: str, name: str) -> Book:
    limits.check_size(limits.ROWS, text.count("\n"), limits.MAX_LINES, Place(name))
    return Book([split_cells(text, name)], name)


def _frame_cells(frame: pd.DataFrame) -> Grid:
    """A named index counts as a column. The header is row 1, as it would be on a sheet."""
    import pandas as pd

    if not isinstance(frame, pd.DataFrame):
        raise TypeError(f"expected a path or a pandas DataFrame, not {type(frame).__name__}")
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index()
    cells = frame.to_numpy(dtype=object, copy=True)
    cells[frame.isna().to_numpy(dtype=bool)] = None
    return Grid([[str(name) for name in frame.columns], *cells.tolist()], "DataFrame")
