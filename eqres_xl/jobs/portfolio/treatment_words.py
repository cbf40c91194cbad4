"""What each treatment does, in words: the reader of a report has not seen the table of treatments."""

from __future__ import annotations

from collections.abc import Iterator

from eqres_xl.jobs.portfolio import columns as portfolio_columns
from eqres_xl.jobs.portfolio.decisions import short_name
from eqres_xl.jobs.portfolio.inputs import Inputs
from eqres_xl.jobs.portfolio.treatment_table import Treatments
from eqres_xl.reports.rounding import money_text, position_text
from eqres_xl.reports.summary import some_of
from eqres_xl.spec.fields import Field
from eqres_xl.spec.report import Column, ResultTable
from eqres_xl.spec.text import SENTENCES, Text, Words, join
from eqres_xl.tables.table import Table

_MOST_NAMED = 8
_TITLE = Text("The treatments", "対策の内容")
_DESCRIPTION = Field("description", Text("What is done", "内容"), "text")
_ACTION = Text("{action}: {buildings}.", "{action}: {buildings}。")
_WITH_TERMS = Text("{action}: {buildings} ({terms}).", "{action}: {buildings}（{terms}）。")
_ALL = Text("all properties", "全物件")
_TO = Text("to {position}", "移転先は{position}")
_TERM = Text("{label}: {value}", "{label} {value}")
_BOTH = Text("Damage and business loss", "物的損失と営業損失")


def described(inputs: Inputs) -> ResultTable:
    """Return a table of each treatment's name, with a sentence for each of its rows."""
    treatments = inputs.treatments
    assert treatments is not None
    listed = (inputs.with_purchases or inputs).buildings.table
    building_names = [short_name(name or id) for name, id in zip(listed["name"], listed.ids, strict=True)]
    descriptions = []
    for name in treatments.names:
        sentences = [_sentence(treatments, row, building_names) for row in treatments.rows(name)]
        descriptions.append(join(sentences, SENTENCES))
    columns: dict[Field, Column] = {
        portfolio_columns.TREATMENT: [short_name(name) for name in treatments.names],
        _DESCRIPTION: descriptions,
    }
    return ResultTable("treatment_words", _TITLE, columns)


def _sentence(treatments: Treatments, row: int, building_names: list[Words]) -> Text:
    """Say what one row does, to which buildings, and on what terms."""
    table = treatments.table
    action = table["action"][row]
    if action == "insure" and not table.given("buildings")[row]:
        buildings = _ALL
    else:
        buildings = some_of([building_names[target] for target in treatments.targets[row]], _MOST_NAMED)
    terms = list(_terms(table, row))
    wording = _WITH_TERMS if terms else _ACTION
    return wording.format(
        action=portfolio_columns.ACTION.choice_labels[action], buildings=buildings, terms=join(terms)
    )


def _terms(table: Table, row: int) -> Iterator[Text]:
    if table["action"][row] == "move":
        yield _TO.format(position=position_text(table["lat"][row], table["lon"][row]))
    for field in portfolio_columns.TERMS:
        if table.given(field.key)[row]:
            yield _TERM.format(label=field.label, value=_value(field, table, row))


def _value(field: Field, table: Table, row: int) -> Words:
    value = table[field.key][row]
    if field is portfolio_columns.COVERS and value == "both":
        return _BOTH
    if field.choices:
        return field.choice_labels[value]
    if field.kind == "ratio":
        return f"{100 * value:.10g}%"
    return money_text(value)
