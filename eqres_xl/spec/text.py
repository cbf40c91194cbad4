"""Wording in both languages."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

Lang = Literal["ja", "en"]
LANGS: tuple[Lang, ...] = ("ja", "en")


class Text(NamedTuple):
    """One phrase in English and Japanese. Call it with a language to get the string."""

    en: str
    ja: str

    def __call__(self, lang: Lang) -> str:
        return self.ja if lang == "ja" else self.en

    def format(self, **values: object) -> Text:
        """Fill in `{name}` slots; a value that is a Text goes in in the matching language."""
        return Text(
            self.en.format(**{k: v.en if isinstance(v, Text) else v for k, v in values.items()}),
            self.ja.format(**{k: v.ja if isinstance(v, Text) else v for k, v in values.items()}),
        )


class ForOperator(Text):
    """A warning about the input's files and cells, which a client's report leaves out."""

    __slots__ = ()


class AtSetting(Text):
    """A warning that begins with the flag or cell of a setting. A client's report gives `message` alone."""

    message: Text


# A plain string is the same in both languages: a user's own text, or a symbol.
Words = Text | str

BLANK = Text("", "")
COMMA = Text(", ", "、")
SENTENCES = Text(" ", "")


def say(words: Words, lang: Lang) -> str:
    """Return the words in one language."""
    return words(lang) if isinstance(words, Text) else words


def join(parts: Iterable[Words], separator: Text = COMMA) -> Text:
    items = list(parts)
    english = separator.en.join(say(item, "en") for item in items)
    japanese = separator.ja.join(say(item, "ja") for item in items)
    return Text(english, japanese)


def first_few(names: Sequence[Words], most: int) -> Text:
    """Join the first `most` names, with an ellipsis if there are more."""
    if len(names) > most:
        return join([*names[:most], "…"])
    return join(names)
