"""An XML file as a tree of elements. No DTD is loaded, no entity is expanded, and its size is limited."""

from __future__ import annotations

import math
import re
import unicodedata
from pathlib import Path
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from eqres_xl.spec.errors import InputError, Place, Problem
from eqres_xl.spec.text import Text
from eqres_xl.tables import files, limits
from eqres_xl.tables.decoding import decode, marked_encoding

MAX_BYTES = 10 * limits.MEGABYTE  # forty times the largest of 7,929 real logs
MAX_NESTING = 32

_BROKEN = Text(
    "The XML is broken or cut short here ({reason}). Get the file again from its source.",
    "XML がこの位置で壊れているか、途中で切れています（{reason}）。ファイルを入手し直してください。",
)
_ENTITIES = Text(
    "The XML declares or uses an entity of its own, which no boring log or JMA report does. It is not read.",
    "この XML には独自の実体（ENTITY）があります。正規のデータにはないものなので、読み込みません。",
)
_TOO_DEEP = Text(
    "The XML is nested more than {n} deep, which no boring log or JMA report is. It is not read.",
    "この XML は入れ子が {n} 段を超えています。正規のデータではありえないため、読み込みません。",
).format(n=MAX_NESTING)


def is_xml(path: files.AnyPath) -> bool:
    """Whether the file is XML, by its name or else by how it begins."""
    if Path(path).suffix.lower() == ".xml":
        return True
    if not Path(path).is_file():
        return False
    try:
        with Path(path).open("rb") as file:
            start = file.read(200)
    except OSError:
        return False
    text = start.decode(marked_encoding(start) or "utf-8", "ignore")
    return text.lstrip("\ufeff \t\r\n").startswith(("<?xml", "<!DOCTYPE", "<ボーリング情報"))


def read_xml(path: files.AnyPath) -> Element:
    """Return the root element. The encoding is found from the bytes, as most files declare a wrong one."""
    name = str(path)
    text = decode(files.read_bytes(path, MAX_BYTES), name)
    text = re.sub(r"\A(\s*)<\?xml[^>]*>", r"\1", text)
    parser = expat.ParserCreate()
    builder = TreeBuilder()
    nesting = 0

    def refusal(message: Text) -> InputError:
        return InputError([Problem(message, Place(name, row=parser.CurrentLineNumber))])

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal nesting
        nesting += 1
        if nesting > MAX_NESTING:
            raise refusal(_TOO_DEEP)
        builder.start(tag, attributes)

    def end(tag: str) -> None:
        nonlocal nesting
        nesting -= 1
        builder.end(tag)

    def refuse_entity(*details: object) -> None:
        raise refusal(_ENTITIES)

    parser.buffer_text = True
    parser.specified_attributes = True
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = builder.data
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse_entity
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        raise refusal(_BROKEN.format(reason=expat.ErrorString(error.code))) from None
    return builder.close()


def text_of(element: Element, tag: str) -> str:
    """Return the text of the first descendant with this tag, on one line, or "" if there is none."""
    descendant = next(element.iter(tag), None)
    if descendant is None:
        return ""
    return " ".join((descendant.text or "").split())


def number_of(element: Element, tag: str) -> float:
    """Return the number in the first descendant with this tag. NaN if it is absent, blank or no number."""
    text = unicodedata.normalize("NFKC", text_of(element, tag)).replace("−", "-")
    if re.fullmatch(r"[-+]?(\d{1,9}\.?\d*|\.\d+)", text):
        return float(text)
    return math.nan
