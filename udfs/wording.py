"""A function's signature and help, as the Function Wizard, the help workbook and the reference give them."""

from __future__ import annotations

from eqres_xl.spec.text import SENTENCES, Text, Words, join

from .declare import Argument, Function

MAX_HELP = 254  # characters that the Function Wizard takes


def signature(function: Function) -> str:
    """Return the function's name and arguments, with the optional ones in brackets."""
    names = [f"[{argument.key}]" if argument.optional else argument.key for argument in function.arguments]
    return f"{function.name}({', '.join(names)})"


def argument_help(argument: Argument) -> Text:
    """The label, unit and default, which always fit the Function Wizard; then the explanation and choices."""
    field = argument.field
    sentences: list[Words] = [Text("{heading}.", "{heading}。").format(heading=field.heading)]
    if argument.optional and field.default is not None:
        sentences.append(
            Text("Default: {value}.", "省略時は {value}。").format(value=_as_in_formula(field.default))
        )
    elif argument.optional:
        sentences.append(Text("Optional.", "省略可。"))
    if field.help.en:
        sentences.append(field.help)
    if field.choices:
        keys = ", ".join(choice.key for choice in field.choices)
        sentences.append(Text("One of: {keys}.", "選択肢: {keys}。").format(keys=keys))
    return join(sentences, SENTENCES)


def wizard_text(text: str, limit: int = MAX_HELP) -> str:
    """Return the text, cut with an ellipsis if it is longer than the limit."""
    if len(text) <= limit:
        return text
    return text[: limit - 1] + "…"


def _as_in_formula(value: object) -> str:
    if isinstance(value, tuple):
        return "{" + ",".join(map(_as_in_formula, value)) + "}"
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        return f"{value:g}"
    return str(value)
