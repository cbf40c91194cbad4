"""The parts that the printed reports of several jobs share."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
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

# A list of more rows than the first moves to an appendix, and its leading rows stand in for it.
MOST_IN_PLACE, LEADING_ROWS, MOST_IN_APPENDIX = 40, 10, 1_000
CONCLUSION = Text("Conclusion", "評価結果の概要")
METHOD = Text("Method", "評価方法")
HAZARD = Text("Earthquakes and shaking", "地震ハザード")
GROUND = Text("Position and ground", "位置・地盤")
LOSS_MODEL = Text("Loss model", "損失モデル")
LEFT_OUT = Text("Not counted", "対象外の事項")
GRADED_LEVEL = results.MODEL_LEVELS[GRADED]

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
    ).format(level=GRADED_LEVEL),
    EQRES: Text(
        "The EQRES paper's model sums the losses of structure, equipment and finish over an event tree.",
        "論文モデル（EQRES）: 躯体・設備・仕上げなどの損失をイベントツリーで合算します。",
    ),
}


def excerpt(table: ResultTable, keys: Iterable[str], rows: Sequence[int] | None = None) -> ResultTable:
    """These columns of these rows, with no title or note. A column that is absent or blank is left out."""
    fields = {field.key: field for field in table.columns}
    chosen = range(len(table)) if rows is None else rows
    columns = {
        fields[key]: [table.columns[fields[key]][row] for row in chosen] for key in keys if key in fields
    }
    filled = {field: column for field, column in columns.items() if not summary.is_blank(column)}
    return ResultTable(table.key, BLANK, filled)


def relabelled(table: ResultTable, **labels: Text) -> ResultTable:
    """With a client's words for some headings, by the keys of their columns."""
    columns = {
        replace(field, label=labels.get(field.key, field.label)): column
        for field, column in table.columns.items()
    }
    return replace(table, columns=columns)


def clipped(table: ResultTable) -> ResultTable:
    """With names short enough for one line of the console."""
    columns = {
        field: [clip(one_line(name), _LONGEST_ON_CONSOLE) for name in column]
        if field.key == NAME.key
        else column
        for field, column in table.columns.items()
    }
    return replace(table, columns=columns)


def users_words(text: str) -> str:
    """A name or an address, on one line and short enough for a table's row."""
    return clip(one_line(text), _LONGEST_WORDS)


def _tally(field: Field, column: Column) -> Text:
    """The choices that a column holds, each with its count unless there is only one."""
    counts = Counter(key for key in column if key)
    labels = {choice.key: choice.label for choice in field.choices}
    if len(counts) == 1:
        return labels[next(iter(counts))]
    wording = Text("{label} ({n:,})", "{label} {n:,} 件")
    return join((wording.format(label=labels[key], n=n) for key, n in counts.most_common()), Text(", ", "・"))


def tallies(table: ResultTable, fields: Iterable[Field]) -> Text:
    """A sentence for each of these columns of choices that the table has and fills."""
    keys = {field.key for field in table.columns}
    stated = (
        Text("{label}: {choices}.", "{label}: {choices}。").format(
            label=f.label, choices=_tally(f, table[f.key])
        )
        for f in fields
        if f.key in keys and any(table[f.key])
    )
    return join(stated, SENTENCES)


def hazard_basis(report: Report) -> Text:
    """The source model and the ground-motion model, as the assumptions cite them."""
    own = Text("Source model: the user's own.", "震源モデル: 利用者が指定した震源。")
    return join([*(_cited(report, "sources:") or [own]), *_cited(report, "model:")], _LINES)


def ground_basis(report: Report, table: ResultTable) -> Text:
    """How the table's rows were placed and where their ground came from, with the data's credits."""
    stated = tallies(table, (LOCATED_BY, GROUND_SOURCE))
    return join([*([stated] if stated.en else []), *_cited(report, "positions", "ground:")], _LINES)


def loss_model_basis(table: ResultTable) -> Text:
    models = table[results.LOSS_MODEL.key]
    used = [words for key, words in _LOSS_MODELS.items() if key in models]
    return join([*([tallies(table, [results.LOSS_MODEL])] if len(used) > 1 else []), *used], _LINES)


def _cited(report: Report, *keys: str) -> list[Text]:
    """The assumptions whose keys begin so, each with its status and source."""
    wording = Text("{label} ({status}): {source}", "{label}（{status}）: {source}")
    cited = (item for item in report.assumptions if item.key.startswith(keys))
    return [wording.format(label=i.label, status=STATUS_LABELS[i.status], source=i.source) for i in cited]
