"""How users steer the reader, and the account that it gives of what it understood."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from numpy.typing import NDArray

from eqres_xl.spec.fields import Choice, Field
from eqres_xl.spec.text import Text, Words

SKIP_BAD_ROWS = Field(
    "skip_bad_rows",
    Text("Skip bad rows", "誤りのある行を除く"),
    "flag",
    help=Text(
        "Leave out the rows that have an error, go on with the rest, and list those left out.",
        "誤りのある行を除いて残りを計算し、除いた行を一覧にします。",
    ),
)
READ_AS = Field(
    "read_as",
    Text("Column meanings", "列の読み替え"),
    "text",
    help=Text(
        'Says what a column of yours means: HEADER=NAME, such as "Score=is_value; F=cost_total (yen); '
        'Memo=ignore". A column letter may stand for the header.',
        "表の列を何として読むかを「見出し=項目名」で指定します"
        "（例: 診断結果=Is値; F=再調達価格（千円）; 備考=無視）。見出しの代わりに列記号も使えます。",
    ),
)
SHEET = Field(
    "sheet",
    Text("Sheet to read", "読み込むシート"),
    "text",
    help=Text(
        "The name of the sheet that holds the first table. Blank takes the sheet that fits best.",
        "最初の表があるシートの名前。空欄なら、見出しが最もよく合うシートを読みます。",
    ),
)

Use = Literal["used", "combined", "checked", "unused"]
USE = Field(
    "use",
    Text("Use", "扱い"),
    "choice",
    choices=(
        Choice("used", Text("Used", "使用")),
        Choice("combined", Text("Combined", "合成して使用")),
        Choice("checked", Text("Compared", "照合のみ")),
        Choice("unused", Text("Not used", "不使用")),
    ),
)


class ColumnUse(NamedTuple):
    """What became of one column of a user's table."""

    letters: str
    header: Words
    use: Use
    field: Field | None = None
    unit: Words = ""
    remark: Words = ""


class Account(NamedTuple):
    """What became of one table."""

    title: Text
    origin: Text  # its file and sheet
    columns: list[ColumnUse]
    offsets: NDArray[Any]  # in its grid, of the rows that the job got
    size: int  # the rows before any was skipped
    ids: Callable[[], Sequence[str]]  # of the rows that the job got, where the table has IDs
    id_column: int | None  # its offset in the grid
    turned: bool  # true if each record was a column, not a row


@dataclass
class Reading:
    """One run's instructions to the reader, and what the reader reports back."""

    # From `--read-as`: the name of a field, by a header or a column letter.
    meanings: dict[str, str] = field(default_factory=dict)
    main_table: str = ""  # the key of the table to which column letters refer
    met: set[str] = field(default_factory=set)  # the keys of `meanings` that matched a column
    # By the table's key and its origin.
    accounts: dict[tuple[str, Text], Account] = field(default_factory=dict)
    # The name of each skipped row, by the table's key and the row's offset in its grid.
    names: dict[tuple[str, int], str] = field(default_factory=dict)
