"""A declaration in words, for help, templates and the reference."""

from __future__ import annotations

import math

from eqres_xl.reports.display import NO, YES, setting_text, value_text
from eqres_xl.spec.fields import Field
from eqres_xl.spec.text import BLANK, SENTENCES, Text, join

REQUIRED = Text("Required.", "必須。")
_OR = Text(" / ", " / ")


def flag(key: str) -> str:
    """Return the command's flag for an option's key."""
    return "--" + key.replace("_", "-")


def sentences(*parts: Text) -> Text:
    """Join the sentences that are not blank."""
    return join((part for part in parts if part.en), SENTENCES)


def allowed(field: Field) -> Text:
    """Describe the values that a field takes. The text is blank if it takes any."""
    if field.kind == "flag":
        return join([YES, NO], _OR)
    if field.choices:
        return join((choice.label for choice in field.choices), _OR)
    parts = []
    if field.positive and field.minimum <= 0:
        parts.append(Text("above 0", "0 より大きい"))
    elif math.isfinite(field.minimum):
        parts.append(Text("{n} or more", "{n} 以上").format(n=value_text(field, field.minimum)))
    if math.isfinite(field.maximum):
        parts.append(Text("up to {n}", "{n} 以下").format(n=value_text(field, field.maximum)))
    return join(parts)


def default_note(field: Field) -> Text:
    """Return a sentence that gives the field's default, as it is typed in a command."""
    default = field.default
    if default is None or default in ("", ()) or field.kind == "flag":
        return BLANK
    if not isinstance(default, str):
        default = setting_text(field, default, "en").replace(", ", ",")
    return Text("Default: {d}.", "既定値: {d}。").format(d=default)


def explain_option(field: Field) -> Text:
    """Return an option's help: its heading, meaning, choices and default."""
    parts = [Text("{h}.", "{h}。").format(h=field.heading), field.help]
    keys = join(choice.key for choice in field.choices)
    if keys.en:
        parts.append(Text("One of: {keys}.", "選択肢: {keys}。").format(keys=keys))
    parts.append(default_note(field))
    if field.required:
        parts.append(REQUIRED)
    return sentences(*parts)
