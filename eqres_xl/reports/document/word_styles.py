"""A report's styles in a Word file. A template's own stay as they are, and any that it lacks are added."""

from __future__ import annotations

from typing import Any, NamedTuple

from docx.document import Document as WordFile
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.oxml.ns import qn
from docx.parts.numbering import NumberingPart

from eqres_xl.reports import palette
from eqres_xl.reports.document import design
from eqres_xl.reports.document.design import CELLS, PARAGRAPHS, Type
from eqres_xl.reports.document.layout import APPENDIX
from eqres_xl.reports.document.word_template import xml
from eqres_xl.spec.text import Lang


class ParagraphStyle(NamedTuple):
    name: str  # as the file holds it; Word shows its own styles in the user's language
    look: Type
    keep_with_next: bool = False
    outline_level: int | None = None
    centred: bool = False


_STYLES = {
    "title": ParagraphStyle("Title", PARAGRAPHS["title"], True),
    "subject": ParagraphStyle("Subtitle", PARAGRAPHS["subject"], True),
    "alert": ParagraphStyle("Report Alert", PARAGRAPHS["alert"]),
    "chapter": ParagraphStyle("heading 1", PARAGRAPHS["chapter"], True, 0),
    "part": ParagraphStyle("heading 2", PARAGRAPHS["part"], True, 1),
    "appendix": ParagraphStyle("Appendix Heading", PARAGRAPHS["appendix"], True, 0),
    "appendix part": ParagraphStyle("Appendix Subheading", PARAGRAPHS["part"], True, 1),
    "text": ParagraphStyle("Body Text", PARAGRAPHS["text"]),
    "bullet": ParagraphStyle("List Bullet", PARAGRAPHS["bullet"]),
    "note": ParagraphStyle("Table Note", PARAGRAPHS["note"]),
    "gap": ParagraphStyle("Table End", Type(4, design.AFTER_TABLE)),
    "caption": ParagraphStyle("caption", PARAGRAPHS["caption"], centred=True),
    "picture": ParagraphStyle("Figure", Type(10, 0), True, centred=True),
    "footer": ParagraphStyle("footer", PARAGRAPHS["footer"]),
    "cell": ParagraphStyle("Table Text", CELLS[""]),
    "heading": ParagraphStyle("Table Heading", CELLS["heading"]._replace(fill="")),
    "figure": ParagraphStyle("Key Figure", CELLS["figure"]._replace(fill="")),
    "answer": ParagraphStyle("Main Figure", CELLS["answer"]._replace(fill="")),
}
_TABLE_STYLE = "Report Table"
TABLE_EDGES = ("top", "left", "bottom", "right", "insideH", "insideV")
# Where a template has the second style, the first is made from it, so that it has the firm's look.
_PARENTS = {"appendix": "chapter", "appendix part": "part"}


def twips(points: float) -> int:
    """Convert points to Word's unit, a twentieth of a point."""
    return round(20 * points)


class Styles:
    """Adds to a Word file the report's styles that it lacks.

    `ids` holds each style's identifier in this file, which in a Japanese Word is a name such as a3.
    """

    def __init__(self, file: WordFile, lang: Lang) -> None:
        self._file, self._lang = file, lang
        present = {
            (style.name_val or "").casefold(): style.styleId for style in file.styles.element.style_lst
        }
        self._normal = present.get("normal")
        self._added = {key for key, style in _STYLES.items() if style.name.casefold() not in present}
        self.ids = {
            key: present.get(style.name.casefold(), _id(style.name)) for key, style in _STYLES.items()
        }
        self.table = present.get(_TABLE_STYLE.casefold(), _id(_TABLE_STYLE))
        self._lists = self.new_lists(linked=True)
        for key in _STYLES:
            if key in self._added:
                file.styles.element.append(xml(self._paragraph_style(key)))
        if _TABLE_STYLE.casefold() not in present:
            file.styles.element.append(xml(_table_style()))

    def new_lists(self, *, linked: bool = False) -> dict[str, str]:
        """Add numbering that starts from 1, and return each style's `numPr`.

        A template's headings keep their own numbering. With `linked`, each level is tied to its style.
        """
        heading = '<w:suff w:val="space"/><w:lvlText w:val="{}"/>'
        indent = twips(design.BULLET_INDENT)
        bullet = f'<w:lvlText w:val="•"/><w:pPr><w:ind w:left="{indent}" w:hanging="{indent}"/></w:pPr>'
        appendix = APPENDIX.format(letter="%1")(self._lang)
        lists = (
            {"chapter": ("decimal", heading.format("%1.")), "part": ("decimal", heading.format("%1.%2"))},
            {
                "appendix": ("upperLetter", heading.format(appendix)),
                "appendix part": ("decimal", heading.format("%1.%2")),
            },
            {"bullet": ("bullet", bullet)},
        )
        numbering_by_style: dict[str, str] = {}
        for levels in lists:
            top_style = next(iter(levels))
            if top_style in self._added:
                numbering_by_style |= self._add_list(levels, linked)
        return numbering_by_style

    def _add_list(self, levels: dict[str, tuple[str, str]], linked: bool) -> dict[str, str]:
        """Add one list. `levels` gives each style's number format and markup, from the top level down."""
        numbering = _numbering(self._file)
        abstract = 1 + max(map(int, numbering.xpath("w:abstractNum/@w:abstractNumId")), default=0)
        markup = ""
        for level, (key, (form, text)) in enumerate(levels.items()):
            link = ""
            if linked and key in self._added:
                link = f'<w:pStyle w:val="{self.ids[key]}"/>'
            markup += (
                f'<w:lvl w:ilvl="{level}"><w:start w:val="1"/><w:numFmt w:val="{form}"/>{link}{text}</w:lvl>'
            )
        definition = xml(
            f'<w:abstractNum w:abstractNumId="{abstract}"><w:multiLevelType w:val="multilevel"/>{markup}'
            "</w:abstractNum>"
        )
        before_lists = (qn("w:numPicBullet"), qn("w:abstractNum"))
        numbering.insert(sum(child.tag in before_lists for child in numbering), definition)
        number = numbering.add_num(abstract).numId
        return {
            key: f'<w:numPr><w:ilvl w:val="{level}"/><w:numId w:val="{number}"/></w:numPr>'
            for level, key in enumerate(levels)
            if key in self._added
        }

    def _paragraph_style(self, key: str) -> str:
        markup = f'<w:name w:val="{_STYLES[key].name}"/>'
        numbering = self._lists.get(key, "")
        if key in _PARENTS:
            based_on = self.ids[_PARENTS[key]]
            formatting = f"<w:pPr>{numbering}</w:pPr>"
        else:
            based_on = self._normal
            formatting = _paragraph_properties(key, numbering) + _run_properties(_STYLES[key].look)
        if based_on:
            markup += f'<w:basedOn w:val="{based_on}"/>'
        markup += f"<w:qFormat/>{formatting}"
        return f'<w:style w:type="paragraph" w:styleId="{self.ids[key]}">{markup}</w:style>'


def _paragraph_properties(key: str, numbering: str) -> str:
    """Return a style's `pPr`, whose children Word requires in this order."""
    style = _STYLES[key]
    look = style.look
    line = f'w:line="{twips(look.leading)}" w:lineRule="exact"'
    if key == "picture":  # an exact line would cut it off
        line = 'w:line="240" w:lineRule="auto"'
    side = "center" if style.centred else "left"

    markup = ""
    if style.keep_with_next:
        markup += "<w:keepNext/>"
    markup += "<w:widowControl/>" + numbering + shading(look.fill)
    markup += '<w:autoSpaceDE w:val="0"/><w:autoSpaceDN w:val="0"/><w:snapToGrid w:val="0"/>'
    markup += f'<w:spacing w:before="{twips(look.before)}" w:after="{twips(look.after)}" {line}/>'
    if not numbering:
        markup += '<w:ind w:left="0" w:firstLine="0"/>'
    markup += f'<w:jc w:val="{side}"/>'
    if style.outline_level is not None:
        markup += f'<w:outlineLvl w:val="{style.outline_level}"/>'
    return f"<w:pPr>{markup}</w:pPr>"


def _run_properties(look: Type) -> str:
    bold = "<w:b/>" if look.bold else ""
    half_points = round(2 * look.size)
    return f'<w:rPr>{bold}<w:color w:val="{look.color}"/><w:sz w:val="{half_points}"/></w:rPr>'


def shading(fill: str) -> str:
    """Return the markup of a background colour, given as RRGGBB. A blank colour gives none."""
    if not fill:
        return ""
    return f'<w:shd w:val="clear" w:color="auto" w:fill="{fill}"/>'


def _id(name: str) -> str:
    return name.title().replace(" ", "")


def _numbering(file: WordFile) -> Any:
    """Return the file's lists. A file that has none gets the part, which python-docx cannot add."""
    try:
        return file.part.part_related_by(RELATIONSHIP_TYPE.NUMBERING).element  # type: ignore[attr-defined]
    except KeyError:
        name = PackURI("/word/numbering.xml")
        element = xml("<w:numbering/>")
        part = NumberingPart(name, CONTENT_TYPE.WML_NUMBERING, element, file.part.package)
        file.part.relate_to(part, RELATIONSHIP_TYPE.NUMBERING)
        return element


def _table_style() -> str:
    borders = "".join(f'<w:{edge} w:val="single" w:sz="4" w:color="{palette.RULE}"/>' for edge in TABLE_EDGES)
    above, side = design.CELL_ABOVE, design.CELL_SIDE
    paddings = {"top": above, "left": side, "bottom": above, "right": side}
    margins = "".join(f'<w:{edge} w:w="{twips(points)}" w:type="dxa"/>' for edge, points in paddings.items())
    return (
        f'<w:style w:type="table" w:customStyle="1" w:styleId="{_id(_TABLE_STYLE)}">'
        f'<w:name w:val="{_TABLE_STYLE}"/>'
        f"<w:tblPr><w:tblBorders>{borders}</w:tblBorders><w:tblCellMar>{margins}</w:tblCellMar></w:tblPr>"
        f'<w:tblStylePr w:type="firstRow"><w:tcPr>{shading(palette.TINT)}</w:tcPr></w:tblStylePr>'
        f'<w:tblStylePr w:type="firstCol"><w:tcPr>{shading(palette.TINT)}</w:tcPr></w:tblStylePr></w:style>'
    )
