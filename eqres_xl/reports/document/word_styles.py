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


class Named(NamedTuple):
    name: str  # as the file holds it; Word shows its own styles in the user's language
    look: Type
    keep_with_next: bool = False
    outline_level: int | None = None
    centred: bool = False


_STYLES = {
    "title": Named("Title", PARAGRAPHS["title"], True),
    "subject": Named("Subtitle", PARAGRAPHS["subject"], True),
    "alert": Named("Report Alert", PARAGRAPHS["alert"]),
    "chapter": Named("heading 1", PARAGRAPHS["chapter"], True, 0),
    "part": Named("heading 2", PARAGRAPHS["part"], True, 1),
    "appendix": Named("Appendix Heading", PARAGRAPHS["appendix"], True, 0),
    "appendix part": Named("Appendix Subheading", PARAGRAPHS["part"], True, 1),
    "text": Named("Body Text", PARAGRAPHS["text"]),
    "bullet": Named("List Bullet", PARAGRAPHS["bullet"]),
    "note": Named("Table Note", PARAGRAPHS["note"]),
    "gap": Named("Table End", Type(4, design.AFTER_TABLE)),
    "caption": Named("caption", PARAGRAPHS["caption"], centred=True),
    "picture": Named("Figure", Type(10, 0), True, centred=True),
    "footer": Named("footer", PARAGRAPHS["footer"]),
    "cell": Named("Table Text", CELLS[""]),
    "heading": Named("Table Heading", CELLS["heading"]._replace(fill="")),
    "figure": Named("Key Figure", CELLS["figure"]._replace(fill="")),
    "answer": Named("Main Figure", CELLS["answer"]._replace(fill="")),
}
_TABLE_STYLE = "Report Table"
# Where a template has the second style, the first is made from it, so that it has the firm's look.
_PARENTS = {"appendix": "chapter", "appendix part": "part"}


def twips(points: float) -> int:
    return round(20 * points)


class Styles:
    """`ids` holds each style's identifier in this file, which in a Japanese Word is a name such as a3."""

    def __init__(self, file: WordFile, lang: Lang) -> None:
        self._file, self._lang = file, lang
        present = {
            (style.name_val or "").casefold(): style.styleId for style in file.styles.element.style_lst
        }
        self._normal = present.get("normal")
        self._own = {key for key, style in _STYLES.items() if style.name.casefold() not in present}
        self.ids = {
            key: present.get(style.name.casefold(), _id(style.name)) for key, style in _STYLES.items()
        }
        self.table = present.get(_TABLE_STYLE.casefold(), _id(_TABLE_STYLE))
        self._lists = self.new_lists(linked=True)
        for key in _STYLES:
            if key in self._own:
                file.styles.element.append(xml(self._paragraph_style(key)))
        if _TABLE_STYLE.casefold() not in present:
            file.styles.element.append(xml(_table_style()))

    def new_lists(self, *, linked: bool = False) -> dict[str, str]:
        """Numbering that starts from 1, as each style's `numPr`. A template's headings keep their own."""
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
        found: dict[str, str] = {}
        for levels in lists:
            if next(iter(levels)) in self._own:
                found |= self._add_list(levels, linked)
        return found

    def _add_list(self, levels: dict[str, tuple[str, str]], linked: bool) -> dict[str, str]:
        numbering = _numbering(self._file)
        abstract = 1 + max(map(int, numbering.xpath("w:abstractNum/@w:abstractNumId")), default=0)
        markup = ""
        for level, (key, (form, text)) in enumerate(levels.items()):
            link = f'<w:pStyle w:val="{self.ids[key]}"/>' if linked and key in self._own else ""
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
            if key in self._own
        }

    def _paragraph_style(self, key: str) -> str:
        style, parent = _STYLES[key], _PARENTS.get(key)
        based_on = self.ids[parent] if parent else self._normal
        head = f'<w:style w:type="paragraph" w:styleId="{self.ids[key]}"><w:name w:val="{style.name}"/>'
        head += f'<w:basedOn w:val="{based_on}"/>' if based_on else ""
        numbered, look = self._lists.get(key, ""), style.look
        if parent:
            return f"{head}<w:qFormat/><w:pPr>{numbered}</w:pPr></w:style>"
        line = f'w:line="{twips(look.leading)}" w:lineRule="exact"'
        if key == "picture":  # an exact line would cut it off
            line = 'w:line="240" w:lineRule="auto"'
        paragraph = [
            "<w:keepNext/>" * style.keep_with_next,
            "<w:widowControl/>",
            numbered,
            shading(look.fill),
            '<w:autoSpaceDE w:val="0"/><w:autoSpaceDN w:val="0"/><w:snapToGrid w:val="0"/>',
            f'<w:spacing w:before="{twips(look.before)}" w:after="{twips(look.after)}" {line}/>',
            "" if numbered else '<w:ind w:left="0" w:firstLine="0"/>',
            f'<w:jc w:val="{"center" if style.centred else "left"}"/>',
            "" if style.outline_level is None else f'<w:outlineLvl w:val="{style.outline_level}"/>',
        ]
        run = f'{"<w:b/>" * look.bold}<w:color w:val="{look.color}"/><w:sz w:val="{round(2 * look.size)}"/>'
        return f"{head}<w:qFormat/><w:pPr>{''.join(paragraph)}</w:pPr><w:rPr>{run}</w:rPr></w:style>"


def shading(fill: str) -> str:
    return f'<w:shd w:val="clear" w:color="auto" w:fill="{fill}"/>' if fill else ""


def _id(name: str) -> str:
    return name.title().replace(" ", "")


def _numbering(file: WordFile) -> Any:
    """The file's lists. python-docx cannot add this part to a file that has none."""
    try:
        return file.part.part_related_by(RELATIONSHIP_TYPE.NUMBERING).element  # type: ignore[attr-defined]
    except KeyError:
        name, element = PackURI("/word/numbering.xml"), xml("<w:numbering/>")
        part = NumberingPart(name, CONTENT_TYPE.WML_NUMBERING, element, file.part.package)
        file.part.relate_to(part, RELATIONSHIP_TYPE.NUMBERING)
        return element


def _table_style() -> str:
    sides = ("top", "left", "bottom", "right", "insideH", "insideV")
    borders = "".join(f'<w:{side} w:val="single" w:sz="4" w:color="{palette.RULE}"/>' for side in sides)
    paddings = zip(sides, [design.CELL_ABOVE, design.CELL_SIDE] * 2, strict=False)
    margins = "".join(f'<w:{side} w:w="{twips(points)}" w:type="dxa"/>' for side, points in paddings)
    return (
        f'<w:style w:type="table" w:customStyle="1" w:styleId="{_id(_TABLE_STYLE)}">'
        f'<w:name w:val="{_TABLE_STYLE}"/>'
        f"<w:tblPr><w:tblBorders>{borders}</w:tblBorders><w:tblCellMar>{margins}</w:tblCellMar></w:tblPr>"
        f'<w:tblStylePr w:type="firstRow"><w:tcPr>{shading(palette.TINT)}</w:tcPr></w:tblStylePr>'
        f'<w:tblStylePr w:type="firstCol"><w:tcPr>{shading(palette.TINT)}</w:tcPr></w:tblStylePr></w:style>'
    )
