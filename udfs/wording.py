"""A function's signature and help, as the Function Wizard, the help workbook and the reference give them."""

from __future__ import annotations

from eqres_xl.spec.text import SENTENCES, Text, Words, join

from .declare import Argument, Function

MAX_HELP = 254  # characters that the Function Wizard takes


def signature(function: Function) -> str:
    names = (f"[{a.key}]" if a.optional else a.key for a in function.arguments)
    return f"{function.name}({', '.join(names)})"


def argument_help(argument: Argument) -> Text:
    """The label, unit and default, which always fit the Function Wizard; then the explanation and choices."""
    field = argument.field
    parts: list[Words] = [Text("{heading}.", "{heading}。").format(heading=field.heading)]
    if argument.optional and field.default is not None:
        parts.append(Text("Default: {value}.", "省略時は {value}。").format(value=_shown(field.default)))
    elif argument.optional:
        parts.append(Text("Optional.", "省略可。"))
    if field.help.en:
        parts.append(field.help)
    if field.choices:
        keys = ", ".join(choice.key for choice in field.choices)
        parts.append(Text("One of: {keys}.", "選択肢: {keys}。").format(keys=keys))
    return join(parts, SENTENCES)


def wizard_text(text: str, limit: int = MAX_HELP) -> str:
    return text if len(text) <= limit else text[: limit - 1] + "…"


def _shown(value: object) -> str:
    if isinstance(value, tuple):
        return "{" + ",".join(map(_shown, value)) + "}"
    if isinstance(value, bool):
        return str(value).upper()
    return f"{value:g}" if isinstance(value, float) else str(value)
