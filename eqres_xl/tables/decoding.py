"""Bytes to text, for the encodings in which users' files come."""

from __future__ import annotations

import codecs
import re
from contextlib import suppress

from eqres_xl.spec.errors import InputError, Place, Problem
from eqres_xl.spec.text import Text, Words

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_SAMPLE = 1 << 18
_UNDECODABLE = Text(
    'This line holds bytes that are not UTF-8, Shift_JIS or UTF-16 text. Save the file as "CSV UTF-8" or '
    "as an Excel workbook.",
    "この行に UTF-8・Shift_JIS・UTF-16 のいずれでも読めない文字があります。"
    "「CSV UTF-8」または Excel ブックとして保存し直してください。",
)
_NOT_TEXT = Text(
    "This is neither a text file nor a workbook. Save the table as CSV or as an Excel workbook.",
    "テキストファイルでも Excel ブックでもありません。表を CSV または Excel ブックとして保存してください。",
)


def decode(data: bytes, file: Words = "") -> str:
    """Return the text, with "\\n" for every line end, and without byte-order marks or end-of-file padding."""
    text = _decoded(data, file).replace("\ufeff", "").replace("\0", "").rstrip("\x1a")
    if _is_binary(text[:4096].encode()):
        raise InputError([Problem(_NOT_TEXT, Place(file))])
    if "\r" in text:
        return re.sub(r"\r\r?\n|\r", "\n", text)
    return text


def _decoded(data: bytes, file: Words) -> str:
    """Try the encoding that the file marks, or else UTF-8 and then the older code pages."""
    marked = marked_encoding(data)
    encoding = marked or "utf-8"
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        bad_byte = error.start
    if not marked:
        text = _legacy_text(data)
        if text is not None:
            return text
    if _is_binary(data):
        raise InputError([Problem(_NOT_TEXT, Place(file))])
    before = data[:bad_byte].decode(encoding, "replace")
    line = len(re.findall(r"\r\n?|\n", before)) + 1
    raise InputError([Problem(_UNDECODABLE, Place(file, row=line))])


def _is_binary(data: bytes) -> bool:
    start = data[:4096]
    return start.startswith(b"%PDF") or len(re.findall(rb"[\x01-\x08\x0e-\x1f]", start)) > 2 + len(start) / 50


def marked_encoding(data: bytes) -> str | None:
    """Return the encoding that a byte-order mark shows, or the zero bytes of UTF-16. Otherwise None."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:4096].rstrip(b"\0")
    even = start[::2].count(0)
    odd = start[1::2].count(0)
    if max(even, odd) > max(1, len(start) / 10, 4 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _legacy_text(data: bytes) -> str | None:
    """Decode the text in a Japanese or Western code page, if its characters bear that out."""
    first = next(re.finditer(rb"[\x80-\xff]", data)).start()
    sample = data[first : first + _SAMPLE]
    as_utf8 = sample.decode("utf-8", "replace")
    if len(re.findall(r"[^\x00-\x7f\ufffd]", as_utf8)) > 2 * as_utf8.count("\ufffd"):
        return None  # UTF-8 with stray bytes
    with suppress(UnicodeDecodeError):
        text = data.decode("cp932")
        # Other code pages often decode as Shift_JIS too, but into rare kanji and half-width kana alone.
        characters = set(re.findall(r"[^\x00-\x7f]", text[first : first + _SAMPLE]))
        if any(0x81 <= character.encode("cp932", "replace")[0] <= 0x98 for character in characters):
            return text
        if re.search(r"[ｦ-ﾟ]{2}", text) and not re.search(r"[^\x00-\x7f･-ﾟ]", text):
            return text
    with suppress(UnicodeDecodeError):
        if not re.search(rb"[\x80-\xff]{3}|(?<![A-Za-z])[\x80-\xff]{2}(?![A-Za-z])", sample):
            return data.decode("cp1252")
    with suppress(UnicodeDecodeError):
        text = data.decode("euc_jp")
        if re.search(r"[ぁ-ヶ]", text):
            return text
    return None
