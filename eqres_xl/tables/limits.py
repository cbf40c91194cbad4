"""The sizes past which input is refused before it is read."""

from __future__ import annotations

import math

from eqres_xl.spec.errors import InputError, Place, Problem
from eqres_xl.spec.text import Text

MEGABYTE = 1 << 20
MAX_FILE_BYTES = 200 * MEGABYTE
MAX_UNPACKED_BYTES = 500 * MEGABYTE
MAX_LINES = 1_048_576  # the rows of a sheet
MAX_CELLS = 50_000_000  # of a workbook, counted over the rectangles that its sheets use

FILE_SIZE = Text("The file's size in MB", "ファイルの大きさ（MB）")
UNPACKED_SIZE = Text("The workbook's unpacked size in MB", "ブックの展開後の大きさ（MB）")
ROWS = Text("The number of rows", "行数")
CELLS = Text("The number of cells in the used range", "使用範囲のセル数")
_TOO_LARGE = Text(
    "{what} is {size:,}, and the limit is {limit:,}. Split the table, or delete what is not needed.",
    "{what}が {size:,} で、上限の {limit:,} を超えています。表を分けるか、不要な部分を削除してください。",
)


def check_size(what: Text, size: int, limit: int, place: Place, unit: int = 1) -> None:
    """Raise InputError if `size` is over `limit`. The message gives both in multiples of `unit`."""
    if size > limit:
        message = _TOO_LARGE.format(what=what, size=math.ceil(size / unit), limit=limit // unit)
        raise InputError([Problem(message, place)])
