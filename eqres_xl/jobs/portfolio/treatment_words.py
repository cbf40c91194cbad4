"""What each treatment does, in words: the reader of a report has not seen the table of treatments."""

from __future__ import annotations

from collections.abc import Iterator

from eqres_xl.jobs.portfolio import columns as spec
from eqres_xl.jobs.portfolio.decisions import short_name
from eqres_xl.jobs.portfolio.inputs import Inputs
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
_BOTH = Text("Damage and lost profit", "物的損失と営業損失")


def described(inputs: Inputs) -> ResultTable:
    """Each treatment's name, and a sentence for each of its rows."""
    treatments = inputs.treatments
    assert treatments is not None
    table, listed = treatments.table, (inputs.with_purchases or inputs).buildings.table
    names = [short_name(name or id) for name, id in zip(listed["name"], listed.ids, strict=True)]
    descriptions = []
    for name in treatments.names:
        sentences = []
        for row in treatments.rows(name):
            targets, terms = treatments.targets[row], list(_terms(table, row))
            is_all = table["action"][row] == "insure" and not table.given("buildings")[row]
            buildings = _ALL if is_all else some_of([names[each] for each in targets], _MOST_NAMED)
            wording = _WITH_TERMS if terms else _ACTION
            action = _label(spec.ACTION, table["action"][row])
            sentences.append(wording.format(action=action, buildings=buildings, terms=join(terms)))
        descriptions.append(join(sentences, SENTENCES))
    columns: dict[Field, Column] = {
        spec.TREATMENT: [short_name(name) for name in treatments.names],
        _DESCRIPTION: descriptions,
    }
    return ResultTable("treatment_words", _TITLE, columns)


def _terms(table: Table, row: int) -> Iterator[Text]:
    if table["action"][row] == "move":
        yield _TO.format(position=position_text(table["lat"][row], table["lon"][row]))
    for field in spec.TERMS:
        if table.given(field.key)[row]:
            yield _TERM.format(label=field.label, value=_value(field, table, row))


def _value(field: Field, table: Table, row: int) -> Words:
    value = table[field.key][row]
    if field.choices:
        return _BOTH if value == "both" else _label(field, value)
    return f"{100 * value:.10g}%" if field.kind == "ratio" else money_text(value)


def _label(field: Field, key: str) -> Text:
    return next(choice.label for choice in field.choices if choice.key == key)
