"""Opening a user's file, range or data frame as a book of raw cells. Nothing here writes."""

from __future__ import annotations

import io
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO, TypeAlias, TypeGuard

from eqres_xl.spec.errors import InputError, Place, Problem
from eqres_xl.spec.text import Text
from eqres_xl.tables import limits
from eqres_xl.tables.decoding import decode, marked_encoding
from eqres_xl.tables.delimited import split_cells
from eqres_xl.tables.grid import Book, Grid, Source
from eqres_xl.tables.web_page import is_markup, page_cells

if TYPE_CHECKING:
    import pandas as pd

AnyPath: TypeAlias = "str | os.PathLike[str]"

_BLOCK = 1 << 20  # characters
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


@contextmanager
def _opened(path: AnyPath, limit: int) -> Iterator[BinaryIO]:
    place = Place(os.fspath(path))
    try:
        if Path(path).is_dir():
            raise InputError([Problem(_FOLDER, place)])
        with Path(path).open("rb") as file:
            limits.check_size(
                limits.FILE_SIZE, os.fstat(file.fileno()).st_size, limit, place, limits.MEGABYTE
            )
            yield file
    except FileNotFoundError:
        raise InputError([Problem(_MISSING, place)]) from None
    except OSError as error:
        raise InputError([Problem(_UNREADABLE.format(reason=error.strerror), place)]) from None


def read_bytes(path: AnyPath, limit: int = limits.MAX_FILE_BYTES) -> bytes:
    """Return a file's bytes. Raise InputError if it cannot be read, or has more than `limit` of them."""
    with _opened(path, limit) as file:
        data = file.read(os.fstat(file.fileno()).st_size or limit + 1)  # a pipe has no size
    limits.check_size(limits.FILE_SIZE, len(data), limit, Place(os.fspath(path)), limits.MEGABYTE)
    return data


def text_blocks(path: AnyPath, limit: int) -> Iterator[str]:
    """Yield a large file whose data are ASCII, in blocks of whole lines that each end in "\\n"."""
    with _opened(path, limit) as file:
        encoding = marked_encoding(file.read(4096)) or "utf-8"
        file.seek(0)
        with io.TextIOWrapper(file, encoding, "replace") as text:
            while block := text.read(_BLOCK):
                yield (block + text.readline(_BLOCK)).lstrip("\ufeff").removesuffix("\n") + "\n"


def read_text(path: AnyPath) -> str:
    """Return the text of a file in any usual encoding, with "\\n" for its line ends."""
    return decode(read_bytes(path), os.fspath(path))


def is_workbook(path: AnyPath) -> bool:
    """Whether the file is a workbook, by its content, since extensions often lie. False if unreadable."""
    try:
        if not Path(path).is_file():
            return False
        with Path(path).open("rb") as file:
            return file.read(4) in _WORKBOOK_MARKS
    except OSError:
        return False


def open_source(source: Source) -> Book:
    """Return the raw cells of a file, a grid or a data frame, as a book."""
    if isinstance(source, Book):
        return source
    if isinstance(source, Grid):
        return Book([source], source.file)
    if not isinstance(source, str | os.PathLike):
        return open_source(frame_cells(source))
    name = os.fspath(source)
    data = read_bytes(source)
    if data.startswith(_WORKBOOK_MARKS):
        from eqres_xl.tables.spreadsheet import read_workbook

        return read_workbook(data, name)
    text = decode(data, name)
    del data  # A long file is not held twice while its cells are split.
    return text_book(text, name)


def text_book(text: str, name: str) -> Book:
    """Return the cells of delimited text or of a web page, as a book of one sheet."""
    limits.check_size(limits.ROWS, text.count("\n"), limits.MAX_LINES, Place(name))
    if is_markup(text):
        return Book([page_cells(text, name)], name)
    return Book([split_cells(text, name)], name)


def frame_cells(frame: pd.DataFrame, name: str = "DataFrame") -> Grid:
    """Return a data frame's cells. A named index counts as a column, and the header is row 1."""
    import pandas as pd

    if not isinstance(frame, pd.DataFrame):
        raise TypeError(f"expected a path or a pandas DataFrame, not {type(frame).__name__}")
    labels = dict(enumerate(frame.index.tolist(), frame.columns.nlevels + 1))
    named = [level for level in frame.index.names if level is not None and level not in frame.columns]
    if named:
        frame = frame.reset_index(named)
    cells = frame.to_numpy(dtype=object, copy=True)
    cells[frame.isna().to_numpy(dtype=bool)] = None
    header = []
    for level in range(frame.columns.nlevels):
        names = frame.columns.get_level_values(level)
        header.append(["" if pd.isna(cell) else str(cell) for cell in names])
    return Grid([*header, *cells.tolist()], name, labels=labels)
