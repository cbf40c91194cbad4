"""How every client's report ends: its limitations, its method, and its constants."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from eqres_xl import __version__
from eqres_xl.reports import summary
from eqres_xl.reports.chapters import METHOD
from eqres_xl.reports.conditions import ITEM, SOURCE, STATUS, VALUE
from eqres_xl.reports.document.voice import limitation
from eqres_xl.spec.constants import STATUS_LABELS, STATUS_MEANINGS, Assumption
from eqres_xl.spec.fields import Field
from eqres_xl.spec.pages import Block, Facts, Heading, Limitations, Listing, Paragraph
from eqres_xl.spec.report import Column, Report, ResultTable
from eqres_xl.spec.text import SENTENCES, Text, Words, join

CALCULATION = Text("Calculation", "計算方法")
LIMITATIONS = Text("Limitations", "留意事項")
SOFTWARE = (Text("Software", "使用プログラム"), f"EQRES-XL {__version__}")
_CONSTANTS = Text("Constants", "定数と出典")
_CONSTANTS_TABLE = Text("The constants and models used, with their status", "使用した定数・モデルとその区分")
_STATUS_ORDER = ("user", "assumed", "calibrated", "inferred", "public", "paper")
_VALUE = Field("value", VALUE.label, "raw")
_DITTO = Text("As above", "同上")


def limitations(report: Report) -> Iterator[Block]:
    """Yield the chapter of limitations, if the report has any warning."""
    warnings = summary.all_warnings(report)
    if warnings:
        yield Heading(LIMITATIONS)
        yield Limitations(warnings)


def basis(report: Report, facts: Sequence[tuple[Text, Words]]) -> Iterator[Block]:
    """Yield the appendices of every report: the job's own facts about its method, and its constants."""
    lines = []
    for label, words in facts:
        if isinstance(words, Text):
            words = limitation(words)  # drops any advice to the operator
        lines.append((label, words))
    yield Heading(METHOD, "appendix")
    yield Facts([*lines, SOFTWARE])
    yield from constants(report.assumptions)


def constants(assumptions: Sequence[Assumption]) -> Iterator[Block]:
    """Yield the appendix that lists each constant with its status and source.

    Constants of one source stand together, so that the source is printed once.
    """
    by_source: dict[tuple[str, Text], list[Assumption]] = {}
    for item in assumptions:
        by_source.setdefault((item.status, item.source), []).append(item)
    groups = sorted(by_source.values(), key=lambda group: _STATUS_ORDER.index(group[0].status))
    if not groups:
        return
    items: list[Assumption] = []
    sources: list[Text] = []
    for group in groups:
        items += group
        sources.append(group[0].source)
        sources += [_DITTO] * (len(group) - 1)
    columns: dict[Field, Column] = {
        ITEM: [_name(item) for item in items],
        _VALUE: [_value(item) for item in items],
        STATUS: [item.status for item in items],
        SOURCE: sources,
    }
    statuses = dict.fromkeys(group[0].status for group in groups)
    wording = Text('"{label}": {meaning}', "「{label}」: {meaning}")
    meanings = [wording.format(label=STATUS_LABELS[key], meaning=STATUS_MEANINGS[key]) for key in statuses]
    yield Heading(_CONSTANTS, "appendix")
    yield Paragraph(join(meanings, SENTENCES))
    yield Listing(ResultTable("constants", _CONSTANTS_TABLE, columns))


def _name(item: Assumption) -> Text:
    """Return the item's label. A ground-motion model also gets its name, as the report's tables give it."""
    if item.key.startswith("model:"):
        return Text("{label} ({name})", "{label}（{name}）").format(label=item.label, name=item.value)
    return item.label


def _value(item: Assumption) -> Words:
    """Return the value with its unit. It is blank for a model, whose value is only its key."""
    if isinstance(item.value, str):
        return ""
    parts: list[Words] = [f"{item.value:.6g}"]
    if item.unit:
        parts.append(item.unit.label)
    return join(parts, Text(" ", " "))
