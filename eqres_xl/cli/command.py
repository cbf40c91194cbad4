"""How a command is declared, and an argument parser that speaks both languages."""

from __future__ import annotations

import argparse
import difflib
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any, NoReturn

from eqres_xl.cli.terminal import Terminal, screen_width
from eqres_xl.reports.lines import pad, text_width, wrap
from eqres_xl.spec.errors import InputError
from eqres_xl.spec.text import BLANK, LANGS, SENTENCES, Lang, Text, join

_NEGATIVE = re.compile(r"-\.?\d")
_USAGE = Text("Usage: {usage}", "使い方: {usage}")
_SEE_HELP = Text('Run "{prog} --help" for help.', "使い方は「{prog} --help」で表示します。")
_UNKNOWN = Text('"{word}" is not understood here.', "「{word}」は指定できません。")
_LIKELY = Text('Did you mean "{word}"?', "「{word}」の誤りではありませんか。")
_QUOTE = Text(
    "Put a name that holds spaces in quotation marks, and leave no spaces in a list.",
    '空白を含む名前は " で囲み、複数の値は空白を入れずにカンマで区切ってください。',
)
_TWICE = Text(
    '"{first}" and "{second}" were both given, and only one can apply. Keep one, or run each separately.',
    "「{first}」と「{second}」の両方は使えません。どちらか一方にするか、別々に実行してください。",
)
# argparse words its complaints in English only.
_COMPLAINTS = {
    r"argument (?P<name>\S+): expected": Text("{name} needs a value.", "{name} には値が必要です。"),
    r"argument (?P<name>\S+): ignored explicit": Text(
        "{name} takes no value.", "{name} に値は付けられません。"
    ),
    r"argument (?P<name>\S+): invalid choice: (?P<value>.*) \(choose from (?P<known>.*)\)": Text(
        "{name} cannot be {value}. Choose from: {known}.",
        "{name} に {value} は指定できません。次から選んでください: {known}。",
    ),
    r"argument (?P<name>\S+): not allowed with argument (?P<other>\S+)": Text(
        "{name} cannot be used with {other}.", "{name} と {other} は同時に指定できません。"
    ),
    r"the following arguments are required: (?P<name>.*)": Text(
        "Give {name}.", "{name} を指定してください。"
    ),
}


class HelpWanted(Exception):
    """Raised in place of argparse's own printing and exit."""


class _Help(argparse.Action):
    def __call__(self, *_: Any, **__: Any) -> None:
        raise HelpWanted


class Joined(argparse.Action):
    """A flag that may be repeated, and gives its values as one list with semicolons."""

    def __call__(self, parser: Any, namespace: Any, values: Any, option_string: Any = None) -> None:
        earlier = getattr(namespace, self.dest)
        setattr(namespace, self.dest, "; ".join(filter(None, [earlier, values])))


@dataclass(frozen=True)
class Entry:
    """An argument as help lists it."""

    usage: str
    help: Text
    positional: bool
    required: bool


def _usage(action: argparse.Action) -> str:
    """Return an argument as help shows it, such as "--out PATH" or "FILE..."."""
    value = str(action.metavar or action.dest.upper())
    if action.choices:
        value = "|".join(action.choices)
    if action.option_strings:
        flags = ", ".join(action.option_strings)
        return flags if action.nargs == 0 else f"{flags} {value}"
    if action.nargs in ("*", "+"):
        return value + "..."
    return value


class Parser(argparse.ArgumentParser):
    """A parser whose help and errors are in both languages. It raises InputError, and never exits."""

    def __init__(self, prog: str, about: Text) -> None:
        super().__init__(prog, add_help=False, allow_abbrev=False)
        self.about = about
        self.entries: list[Entry] = []
        self._flags: dict[str, argparse.Action] = {}
        self._repeatable: set[str] = set()  # the destinations that gather every value given

    def argument(self, *names: str, help: Text = BLANK, **options: Any) -> None:
        """`add_argument`, with help in both languages."""
        action = self.add_argument(*names, **options)
        self._flags.update(dict.fromkeys(action.option_strings, action))
        if options.get("action") in ("append", Joined):
            self._repeatable.add(action.dest)
        required = action.required and action.nargs != "*"
        self.entries.append(Entry(_usage(action), help, not action.option_strings, required))

    def read(self, words: Sequence[str]) -> argparse.Namespace:
        """Parse a command's words. Raises HelpWanted for --help, and InputError for a misuse."""
        words = self._join_negatives(words)
        arguments, left_over = self.parse_known_intermixed_args(words)
        if left_over:
            word = left_over[0]
            advice = _QUOTE
            if word.startswith("-"):
                advice = _did_you_mean(word.partition("=")[0], self._flags)
            raise self.misuse(_UNKNOWN.format(word=word), advice)
        self._refuse_repeats(words)
        return arguments

    def _refuse_repeats(self, words: Sequence[str]) -> None:
        """Refuse a flag that is given two different values. argparse would silently keep the last."""
        stated: dict[str, str] = {}
        for word, following in zip_longest(words, words[1:], fillvalue=""):
            name, equals, value = word.partition("=")
            action = self._flags.get(name)
            if action is None or action.dest in self._repeatable:
                continue
            given = name
            if action.nargs != 0:
                if not equals:
                    value = following
                given = f"{name} {value}"
            if stated.setdefault(action.dest, given) != given:
                raise self.misuse(given_twice(stated[action.dest], given))

    def _join_negatives(self, words: Sequence[str]) -> list[str]:
        """Tie a value such as -33.4,-70.6 to its flag; argparse would take it for another flag."""
        joined: list[str] = []
        for word in words:
            previous = joined[-1] if joined else ""
            action = self._flags.get(previous)
            if action and action.nargs != 0 and _NEGATIVE.match(word):
                joined[-1] += f"={word}"
            else:
                joined.append(word)
        return joined

    def error(self, message: str) -> NoReturn:
        for pattern, wording in _COMPLAINTS.items():
            if match := re.match(pattern, message):
                raise self.misuse(wording.format(**match.groupdict()))
        raise self.misuse(Text(message, message))

    def misuse(self, *sentences: Text) -> InputError:
        """Return the error to raise: these sentences, and then how to get help."""
        parts = [*sentences, _SEE_HELP.format(prog=self.prog)]
        return InputError(join((part for part in parts if part.en), SENTENCES))

    def unknown(self, word: str, choices: Iterable[str]) -> InputError:
        """Return the error to raise for a word that is none of these."""
        return self.misuse(_UNKNOWN.format(word=word), _did_you_mean(word, choices))

    @property
    def synopsis(self) -> str:
        words = [self.prog]
        for entry in self.entries:
            if entry.required:
                words.append(entry.usage)
            elif entry.positional:
                words.append(f"[{entry.usage}]")
        return " ".join([*words, "[OPTIONS]"])

    def help_text(self, lang: Lang) -> str:
        usage = _USAGE.format(usage=self.synopsis)(lang)
        about = wrap(self.about(lang), screen_width())
        arguments = listing([(entry.usage, entry.help(lang)) for entry in self.entries])
        return "\n".join([usage, "", *about, "", *arguments])


def given_twice(first: str, second: str) -> Text:
    return _TWICE.format(first=first, second=second)


def _did_you_mean(word: str, choices: Iterable[str]) -> Text:
    close = difflib.get_close_matches(word, list(choices), n=1, cutoff=0.7)
    if not close:
        return BLANK
    return _LIKELY.format(word=close[0])


def listing(rows: Sequence[tuple[str, str]]) -> list[str]:
    """Names in one column and their wrapped descriptions in another."""
    column = min(26, max(text_width(name) for name, _ in rows))
    lines = []
    for name, description in rows:
        if text_width(name) > column:
            lines.append(f"  {name}")
            name = ""
        for line in wrap(description, screen_width() - column - 4):
            lines.append(f"  {pad(name, column)}  {line}".rstrip())
            name = ""
    return lines


def _no_arguments(parser: Parser) -> None:
    pass


@dataclass(frozen=True)
class Command:
    """A command of `eqres`. `run` returns the exit status, and raises InputError for bad input."""

    name: str
    help: Text
    run: Callable[[argparse.Namespace, Terminal], int]
    configure: Callable[[Parser], None] = _no_arguments
    title: Text = BLANK  # in the list of commands, where `help` is too long

    def parser(self) -> Parser:
        parser = Parser(f"eqres {self.name}", self.help)
        self.configure(parser)
        parser.argument(
            "--lang",
            choices=LANGS,
            type=str.lower,
            help=Text(
                "The language. By default that of EQRES_LANG, or else of the system.",
                "表示と出力の言語。省略すると環境変数 EQRES_LANG、それもなければシステムの言語。",
            ),
        )
        parser.argument(
            "-h", "--help", action=_Help, nargs=0, help=Text("Show this help.", "この説明を表示します。")
        )
        return parser
