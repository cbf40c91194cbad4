"""The parts that the printed reports of several jobs share."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from eqres_xl.reports import summary
from eqres_xl.reports.lines import clip, one_line
from eqres_xl.spec import results
from eqres_xl.spec.constants import STATUS_LABELS
from eqres_xl.spec.fields import Field
from eqres_xl.spec.graded_columns import EQRES, GRADED, STANDARD
from eqres_xl.spec.report import Column, Report, ResultTable
from eqres_xl.spec.sites import GROUND_SOURCE, LOCATED_BY, NAME
from eqres_xl.spec.text import BLANK, SENTENCES, Text, join

# A list of more than MOST_IN_PLACE rows moves to an appendix, and its LEADING_ROWS stand in for it.
MOST_IN_PLACE = 40
LEADING_ROWS = 10
MOST_IN_APPENDIX = 1_000
CONCLUSION = Text("Conclusion", "評価結果の概要")
METHOD = Text("Method", "評価方法")
HAZARD = Text("Earthquakes and shaking", "地震ハザード")
GROUND = Text("Position and ground", "位置・地盤")
LOSS_MODEL = Text("Loss model", "損失モデル")
LEFT_OUT = Text("Not counted", "対象外の事項")

_LONGEST_WORDS = 160  # characters of a user's name or address
_LONGEST_ON_CONSOLE = 30
_LINES = Text("\n", "\n")
_LOSS_MODELS = {
    STANDARD: Text(
        "The standard model is an event tree of the frame's and the equipment's damage, each state with a "
        "range of loss. {level}",
        "標準モデル: 架構と設備の被害状態のイベントツリーで、被害状態ごとに損失率の幅を与えます。{level}",
    ).format(level=results.MODEL_LEVELS[STANDARD]),
    GRADED: Text(
        "The graded model gives each building one damage state, and each state a range of loss. {level}",
        "段階損失モデル: 建物全体の被害状態ごとに損失率の幅を与えます。{level}",
    ).format(level=results.MODEL_LEVELS[GRADED]),
    EQRES: Text(
        "The EQRES paper's model sums the losses of structure, equipment and finish over an event tree.",
        "論文モデル（EQRES）: 躯体・設備・仕上げなどの損失をイベントツリーで合算します。",
    ),
}


def excerpt(table: ResultTable, keys: Iterable[str], rows: Sequence[int] | None = None) -> ResultTable:
    """Return these columns of these rows, with no title or note. Absent and blank columns are left out."""
    if rows is None:
        rows = range(len(table))
    fields = {field.key: field for field in table.columns}
    columns: dict[Field, Column] = {}
    for key in keys:
        if key not in fields:
            continue
        field = fields[key]
        cells = [table.columns[field][row] for row in rows]
        if not summary.is_blank(cells):
            columns[field] = cells
    return ResultTable(table.key, BLANK, columns)


def relabelled(table: ResultTable, **labels: Text) -> ResultTable:
    """Return the table with new headings, which are given by the keys of their columns."""
    columns = {
        replace(field, label=labels.get(field.key, field.label)): column
        for field, column in table.columns.items()
    }
    return replace(table, columns=columns)


def with_digits(columns: Mapping[Field, Column], digits: Mapping[Field, int]) -> dict[Field, Column]:
    """Return the columns, with those in `digits` to be shown to so many decimals."""
    return {
        replace(field, digits=digits.get(field, field.digits)): column for field, column in columns.items()
    }


def clipped(table: ResultTable) -> ResultTable:
    """Return the table with its names cut short enough for one line of the console."""
    columns = dict(table.columns)
    for field, column in table.columns.items():
        if field.key == NAME.key:
            columns[field] = [clip(one_line(name), _LONGEST_ON_CONSOLE) for name in column]
    return replace(table, columns=columns)


def users_words(text: str) -> str:
    """Return a name or an address on one line, and short enough for a table's row."""
    return clip(one_line(text), _LONGEST_WORDS)


def _tally(field: Field, column: Column) -> Text:
    """The choices that a column holds, each with its count unless there is only one."""
    counts = Counter(key for key in column if key)
    labels = field.choice_labels
    if len(counts) == 1:
        return labels[next(iter(counts))]
    wording = Text("{label} ({n:,})", "{label} {n:,} 件")
    return join((wording.format(label=labels[key], n=n) for key, n in counts.most_common()), Text(", ", "・"))


def tallies(table: ResultTable, fields: Iterable[Field]) -> Text:
    """Count the choices in each of these columns, in a sentence each. Absent and blank ones get none."""
    keys = {field.key for field in table.columns}
    wording = Text("{label}: {choices}.", "{label}: {choices}。")
    sentences = []
    for field in fields:
        if field.key in keys and any(table[field.key]):
            sentences.append(wording.format(label=field.label, choices=_tally(field, table[field.key])))
    return join(sentences, SENTENCES)


def hazard_basis(report: Report) -> Text:
    """Describe the source model and the ground-motion model, as the assumptions cite them."""
    sources = _cited(report, "sources:")
    if not sources:
        sources = [Text("Source model: the user's own.", "震源モデル: 利用者が指定した震源。")]
    return join([*sources, *_cited(report, "model:")], _LINES)


def ground_basis(report: Report, table: ResultTable) -> Text:
    """Say how the table's rows were placed and where their ground came from, with the data's credits."""
    lines = _cited(report, "positions", "ground:")
    counts = tallies(table, (LOCATED_BY, GROUND_SOURCE))
    if counts.en:
        lines.insert(0, counts)
    return join(lines, _LINES)


def loss_model_basis(table: ResultTable) -> Text:
    """Describe each loss model that the table's rows use. Where there are several, count their rows."""
    models = table[results.LOSS_MODEL.key]
    lines = [description for key, description in _LOSS_MODELS.items() if key in models]
    if len(lines) > 1:
        lines.insert(0, tallies(table, [results.LOSS_MODEL]))
    return join(lines, _LINES)


def _cited(report: Report, *prefixes: str) -> list[Text]:
    """Return a line, with status and source, for each assumption whose key has one of the prefixes."""
    wording = Text("{label} ({status}): {source}", "{label}（{status}）: {source}")
    return [
        wording.format(label=item.label, status=STATUS_LABELS[item.status], source=item.source)
        for item in report.assumptions
        if item.key.startswith(prefixes)
    ]
