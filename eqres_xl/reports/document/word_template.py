"""The Word file that a report is written into: a firm's own template, or a blank A4 one."""

from __future__ import annotations

import io
import zipfile
import zlib
from pathlib import Path
from typing import Any

import docx
from docx.document import Document as WordFile
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Pt
from lxml import etree

from eqres_xl.reports.document import design
from eqres_xl.reports.files import AnyPath
from eqres_xl.spec.errors import InputError, Place, Problem
from eqres_xl.spec.text import Lang, Text

MARKER = "{{report}}"
_MOST_MEGABYTES = 100  # unpacked
_TYPES = "[Content_Types].xml"
_TEMPLATE_TYPE = b"wordprocessingml.template.main+xml"
_DOCUMENT_TYPE = b"wordprocessingml.document.main+xml"
_KEPT_STYLES = ("Normal", "Default Paragraph Font", "Normal Table", "No List")
_JAPANESE_FONT = "游ゴシック"

_UNREADABLE = Text(
    "This cannot be used as a Word template. In Word, save it as .docx or .dotx, with no macros and no "
    "password.",
    "Word のひな形として読めません。"
    "Word で、マクロやパスワードのない .docx か .dotx として保存してください。",
)
_NOT_FOUND = Text(
    "This Word template cannot be opened. Check its name and folder.",
    "Word のひな形を開けません。ファイル名とフォルダーを確認してください。",
)
_TOO_LARGE = Text(
    "A Word template may hold at most {n} MB. Remove its text and pictures, and keep its styles.",
    "Word のひな形の大きさは {n} MB までです。本文や画像を削除し、スタイルだけを残してください。",
).format(n=_MOST_MEGABYTES)


def xml(markup: str) -> Any:
    """Parse Word markup into an element. The prefix w is declared here, so the markup must not declare it."""
    end = min(markup.index(mark) for mark in "> /" if mark in markup)  # of the root's name
    return parse_xml(f"{markup[:end]} {nsdecls('w')}{markup[end:]}")


def open_template(path: AnyPath) -> WordFile:
    """Open a copy of a .docx or .dotx file. Raise InputError if it cannot serve as a template."""

    def refusal(message: Text) -> InputError:
        return InputError([Problem(message, Place(str(path)))])

    copy = io.BytesIO()
    try:
        with zipfile.ZipFile(Path(path)) as source, zipfile.ZipFile(copy, "w") as target:
            if sum(entry.file_size for entry in source.infolist()) > _MOST_MEGABYTES * 1e6:
                raise refusal(_TOO_LARGE)
            for name in source.namelist():
                data = source.read(name)
                if name == _TYPES:  # python-docx opens only documents
                    data = data.replace(_TEMPLATE_TYPE, _DOCUMENT_TYPE)
                target.writestr(name, data)
        file = docx.Document(copy)
    except InputError:
        raise
    except OSError:
        raise refusal(_NOT_FOUND) from None
    except (zipfile.BadZipFile, zlib.error, etree.LxmlError, KeyError, ValueError, RuntimeError):
        raise refusal(_UNREADABLE) from None
    _drop_parts(file, "stylesWithEffects")  # Word 2010's second copy of the styles would lack the report's
    return file


def _drop_parts(file: WordFile, *kinds: str) -> None:
    for relations in (file.part.rels, file.part.package.rels):
        for key, relation in list(relations.items()):
            if relation.reltype.endswith(kinds):
                del relations[key]


def blank_file(lang: Lang) -> WordFile:
    """Return python-docx's default file, on A4, without its styles, lists and theme fonts."""
    file = docx.Document()
    styles = file.styles.element
    for style in list(file.styles):
        if style.name not in _KEPT_STYLES:
            styles.remove(style.element)
    fonts = f'w:ascii="Arial" w:hAnsi="Arial" w:cs="Arial" w:eastAsia="{_JAPANESE_FONT}"'
    latin_language = "en-US" if lang == "ja" else "en-GB"
    defaults = (
        f'<w:docDefaults><w:rPrDefault><w:rPr><w:rFonts {fonts}/><w:sz w:val="20"/>'
        f'<w:lang w:val="{latin_language}" w:eastAsia="ja-JP"/></w:rPr></w:rPrDefault>'
        "<w:pPrDefault/></w:docDefaults>"
    )
    styles.replace(styles.find(qn("w:docDefaults")), xml(defaults))
    file.part.numbering_part.element[:] = []
    # Without this, Word opens the file in the mode of Word 2007.
    mode = 'w:name="compatibilityMode" w:uri="http://schemas.microsoft.com/office/word" w:val="15"'
    file.settings.element[:] = [xml(f"<w:compat><w:compatSetting {mode}/></w:compat>")]
    _drop_parts(file, "stylesWithEffects", "thumbnail", "customXml", "webSettings")
    section = file.sections[0]
    section.page_width = Pt(design.PAGE_WIDTH)
    section.page_height = Pt(design.PAGE_HEIGHT)
    margin = Pt(design.MARGIN)
    section.left_margin = section.right_margin = section.top_margin = section.bottom_margin = margin
    section.footer_distance = Pt(design.MARGIN / 2 - 6)
    file.core_properties.author = file.core_properties.comments = ""
    return file
