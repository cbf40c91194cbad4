"""The add-in's VBA and AppleScript: the sources in vba/, with their {{slots}} filled in."""

from __future__ import annotations

import re
from collections.abc import Mapping
from importlib import metadata, resources

from eqres_xl.spec.text import Lang, Text
from eqres_xl.spec.workbooks import FORMAT_NAME

from ..declare import Function
from ..everyday import category, wizard_summary
from ..failures import STOPPED
from ..functions import all_functions
from ..protocol import MAX_SHEET_CELLS, REPLIES_MAKER
from ..wording import argument_help, wizard_text
from .machine import SCRIPT_NAME, Machine

# -E and -P keep PYTHONPATH and the current folder, which may be a workbook's, off the Python path.
PYTHON_FLAGS = ("-E", "-P", "-m", "eqres_xl.udfs.launch")

_MESSAGES = {
    "working": Text("EQRES-XL is working...", "EQRES-XL が計算しています..."),
    "placing": Text("EQRES-XL is adding the results...", "EQRES-XL が結果を書き込んでいます..."),
    "cancelled": Text("Cancelled. The workbook is unchanged.", "中止しました。ブックは変更していません。"),
    "not_placed": Text(
        "Excel could not add the sheets to your workbook, so they have opened as a new workbook.",
        "シートをお使いのブックに追加できなかったため、新しいブックとして開きました。",
    ),
    "undescribed": Text(
        "Excel refused the Function Wizard's help for these functions. They work without it, and the Help "
        "button explains them.",
        "次の関数の説明を「関数の挿入」に登録できませんでした。計算には影響しません。"
        "引数の説明は「ヘルプ」ボタンでご覧ください。",
    ),
    "stopped": STOPPED,
    "cannot_start": Text(
        'EQRES-XL could not start Python. Run "eqres doctor" at a command prompt to see why.',
        "EQRES-XL は Python を起動できませんでした。"
        "コマンドプロンプト（Mac ではターミナル）で「eqres doctor」を実行すると、原因を確認できます。",
    ),
    "needs_windows": Text(
        "The worksheet functions need Excel for Windows. On a Mac, use the ribbon.",
        "ワークシート関数は Windows 版の Excel でのみ使えます。Mac ではリボンを使ってください。",
    ),
    "not_ours": Text(
        "EQRES-XL writes only to sheets that it made.", "EQRES-XL は、自ら作成したシートにのみ書き込みます。"
    ),
}
# Words that VBA does not take as the name of an argument.
_RESERVED = re.compile(
    "abs|addressof|and|any|array|as|attribute|boolean|byref|byte|byval|call|case|circle|close|const|currency|"
    "date|debug|decimal|declare|dim|do|doevents|double|each|else|elseif|empty|end|enum|eqv|erase|event|exit|"
    "false|fix|for|friend|function|get|global|gosub|goto|if|imp|implements|in|input|int|integer|is|lbound|len|"
    "let|like|local|lock|long|loop|me|mod|new|next|not|nothing|null|on|open|option|optional|or|preserve|print|"
    "private|pset|public|put|redim|rem|resume|return|scale|seek|select|set|sgn|shared|single|spc|static|stop|"
    "string|sub|tab|then|to|true|type|typeof|ubound|unlock|until|variant|wend|while|with|write|xor"
)
MAX_SIGNATURE = 255  # characters in a function's name and its arguments'
_ABBREVIATIONS = {
    "_median": "_med",
    "equipment": "equip",
    "foundation": "found",
    "strength_factor": "strength",
    "amplification": "amp",
    "pml_": "",
    "cost_structure": "cost_struct",
}
_UNITS_PER_LINE = 120  # a line holds 1,023 characters, and a statement 25 lines


def literal(text: str) -> str:
    """Return an ASCII expression for any text, since VBA source is in the code page of whoever opens it."""
    data = text.encode("utf-16-be", "surrogatepass")
    units = [_escaped(int.from_bytes(data[at : at + 2])) for at in range(0, len(data), 2)]
    lines = ["".join(units[at : at + _UNITS_PER_LINE]) for at in range(0, len(units), _UNITS_PER_LINE)]
    expression = '"' + '" & _\n        "'.join(lines) + '"'
    if "^" in expression:
        return f"EqresText({expression})"
    return expression


def _escaped(code: int) -> str:
    """Return a UTF-16 unit as itself, or as ^ and four hexadecimal digits, which EqresText decodes."""
    if 32 <= code < 127 and chr(code) not in '"^':
        return chr(code)
    return f"^{code:04X}"


def command_line(machine: Machine) -> str:
    """What xlwings' DLL runs. It starts no shell, so quotes are all that a path needs."""
    return f'"{machine.command_python or machine.python}" {" ".join(PYTHON_FLAGS)} serve $(CLSID)'


def modules(machine: Machine, lang: Lang) -> dict[str, str]:
    """The source of each module, by its file name."""
    functions = all_functions().values()
    slots = {
        **{key: literal(text(lang)) for key, text in _MESSAGES.items()},
        "lang": literal(lang),
        "format_name": literal(FORMAT_NAME),
        "apple_script": literal(SCRIPT_NAME),
        "command_line": literal(command_line(machine)),
        "dll_folder": literal(str(machine.dll_folder)),
        "max_sheet_cells": str(MAX_SHEET_CELLS),
        "replies_maker": literal(REPLIES_MAKER),
        "xlwings_version": machine.xlwings_version,
        "xlwings_licence": _xlwings_licence(),
        "wrappers": "\n\n".join(map(_wrapper, functions)),
        "describe_calls": "\n".join(f"    Describe{function.name}" for function in functions),
        "describe_procedures": "\n\n".join(_description(function, lang) for function in functions),
    }
    names = sorted(file.name for file in (resources.files("eqres_xl.udfs") / "vba").iterdir())
    return {name: _filled(name, slots) for name in names if name.endswith((".bas", ".cls"))}


def apple_script(machine: Machine) -> str:
    """Return the Mac's script. Python's path goes in as code points, so it needs no quoting or encoding."""
    path = "{" + ", ".join(str(ord(character)) for character in str(machine.python)) + "}"
    return _filled(SCRIPT_NAME, {"python": path, "python_flags": " ".join(PYTHON_FLAGS)})


def _filled(name: str, slots: Mapping[str, str]) -> str:
    source = (resources.files("eqres_xl.udfs") / "vba" / name).read_text(encoding="ascii")
    return re.sub(r"\{\{(\w+)\}\}", lambda match: slots[match[1]], source)


def _xlwings_licence() -> str:
    """Return xlwings' licence notice as VBA comments."""
    files = metadata.files("xlwings") or ()
    notice = next(file for file in files if file.name == "LICENSE.txt").read_text(encoding="utf-8")
    return "\n".join(f"' {line}".rstrip() for line in notice.encode("ascii", "replace").decode().splitlines())


def parameter_names(function: Function) -> list[str]:
    """The arguments' keys, shortened only as far as the Function Wizard needs to show them all."""
    keys = [argument.key for argument in function.arguments]
    names = [key + "_" if _RESERVED.fullmatch(key) else key for key in keys]
    for long, short in _ABBREVIATIONS.items():
        if len(function.name) + len(",".join(names)) > MAX_SIGNATURE:
            names = [name.replace(long, short) for name in names]
    return names


def _wrapper(function: Function) -> str:
    """Return the VBA function that a cell calls."""
    names = parameter_names(function)
    # VBA takes no required argument after an optional one; Python reports it if it is left out.
    parameters = []
    prefix = ""
    for name, argument in zip(names, function.arguments, strict=True):
        if argument.optional:
            prefix = "Optional "
        parameters.append(prefix + name)
    return (
        f"Public Function {function.name}({', '.join(parameters)})\n"
        f'    {function.name} = EqresCall("{function.name}", Array({", ".join(names)}))\n'
        "End Function"
    )


def _description(function: Function, lang: Lang) -> str:
    """Return the VBA procedure that gives the function's help to the Function Wizard."""
    helps = [literal(wizard_text(argument_help(argument)(lang))) for argument in function.arguments]
    heading = literal(category(function)(lang))
    summary = literal(wizard_summary(function, lang))
    return "\n".join(
        [
            f"Private Sub Describe{function.name}()",
            f"    Dim argumentHelp(1 To {len(helps)}) As String",
            *(f"    argumentHelp({number}) = {text}" for number, text in enumerate(helps, 1)),
            f'    Describe "{function.name}", {heading}, {summary}, argumentHelp',
            "End Sub",
        ]
    )
