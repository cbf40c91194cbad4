"""The reason for an error, in words."""

from __future__ import annotations

from eqres_xl.spec.fields import Field
from eqres_xl.spec.text import BLANK, Text

from ..cells import ERRORS, Cells, Origin
from ..declare import Call, Example, Reference, function
from ..reasons import recall

_CELL = Field(
    "cell",
    Text("Cell", "セル"),
    "raw",
    help=Text("A cell that holds the result of an EQRES_ function.", "EQRES_ 関数の結果が入っているセル。"),
)
_NOT_A_REFERENCE = Text(
    "Give the cell that holds the formula, as in =EQRES_WHY(B2).",
    "=EQRES_WHY(B2) のように、数式が入っているセルを指定してください。",
)
_UNKNOWN = Text(
    "No EQRES_ function has given this error since Excel started. Recalculate with Ctrl+Alt+F9; "
    "if this message stays, the error comes from elsewhere.",
    "Excel の起動後に EQRES_ 関数が返したエラーではありません。Ctrl+Alt+F9 で再計算してください。"
    "表示が変わらなければ、原因は EQRES_ 関数の外にあります。",
)


@function(
    "EQRES_WHY",
    Text(
        "Says in words why a cell with an EQRES_ function shows an error, or gives its warnings. "
        "Blank if there is nothing to say.",
        "EQRES_ 関数のセルがエラーになった理由、またはその注意事項を文章で返します。何もなければ空欄です。",
    ),
    Reference(_CELL),
    example=Example(([[1.0]],), "", Text("A plain number has no error.", "ただの数値にエラーはありません。")),
)
def why(call: Call) -> Text | list[list[Text]]:
    """Return the explanation of each cell of the range, in the range's shape."""
    cells: Cells = call["cell"]
    origin = cells.origin
    if origin is None:
        return _NOT_A_REFERENCE
    rows = []
    for down, row in enumerate(cells.rows):
        rows.append([_explain(origin.moved(down, across), value) for across, value in enumerate(row)])
    return rows


def _explain(cell: Origin, value: object) -> Text:
    if explanation := recall(cell):
        return explanation
    return _UNKNOWN if value in ERRORS else BLANK
