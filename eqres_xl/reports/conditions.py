"""A report's assumptions and settings as tables, so that every output shows them alike."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from eqres_xl.reports.display import unit_label, value_text
from eqres_xl.spec.constants import STATUS_LABELS, Assumption
from eqres_xl.spec.fields import Choice, Field
from eqres_xl.spec.report import ResultTable
from eqres_xl.spec.text import Lang, Text

ITEM = Field("item", Text("Item", "項目"), "text")
VALUE = Field("value", Text("Value", "値"), "raw")
UNIT = Field("unit", Text("Unit", "単位"), "text")
STATUS = Field(
    "status",
    Text("Status", "区分"),
    "choice",
    choices=tuple(Choice(key, label) for key, label in STATUS_LABELS.items()),
)
SOURCE = Field("source", Text("Source", "出典"), "text")
MEANING = Field("meaning", Text("Meaning", "説明"), "text")
KEY = Field("key", Text("Key", "キー"), "text")

ASSUMPTIONS_TITLE = Text("Assumptions", "前提条件")


def assumptions_table(assumptions: Sequence[Assumption]) -> ResultTable:
    """Return a row for each constant and model, with its value, status and source."""
    return ResultTable(
        "assumptions",
        ASSUMPTIONS_TITLE,
        {
            ITEM: [item.label for item in assumptions],
            VALUE: [item.value for item in assumptions],
            UNIT: [unit_label(item) for item in assumptions],
            STATUS: [item.status for item in assumptions],
            SOURCE: [item.source for item in assumptions],
            KEY: [item.key for item in assumptions],
        },
        Text(
            "Every constant and model that these results rest on. A constant is overridden by its key.",
            "この結果が依拠する定数とモデルの一覧です。定数はキーを指定して上書きできます。",
        ),
    )


def settings_table(settings: Sequence[tuple[Field, Any]]) -> ResultTable:
    """Return a row for each option that has a value."""
    shown = [(field, value_text(field, value)) for field, value in settings]
    shown = [(field, text) for field, text in shown if text.en]
    return ResultTable(
        "settings",
        Text("Settings used", "計算条件"),
        {
            ITEM: [field.label for field, _ in shown],
            VALUE: [text for _, text in shown],
            UNIT: [unit_label(field) for field, _ in shown],
            KEY: [field.key for field, _ in shown],
        },
    )


def settings_line(settings: Sequence[tuple[Field, Any]], lang: Lang) -> str:
    """Return the options on one line. Flags that are off are left out."""
    table = settings_table([(field, value) for field, value in settings if field.kind != "flag" or value])
    rows = zip(table["item"], table["value"], table["unit"], strict=True)
    phrases = (f"{item(lang)}: {value(lang)} {unit(lang)}".strip() for item, value, unit in rows)
    return Text("; ", " ／ ")(lang).join(phrases)
