"""The Word and PDF writers, a firm's template, and the wording for a client."""

import ast
import io
import re
import zipfile

import docx
import numpy as np
import pytest
from docx.shared import Mm, Pt
from openxml_audit import FileFormat, OpenXmlValidator
from pypdf import PdfReader

from eqres_xl.reports.document.layout import set_document
from eqres_xl.reports.document.pdf import write_pdf
from eqres_xl.reports.document.voice import limitation, limitations, plain_form
from eqres_xl.reports.document.word import write_word
from eqres_xl.reports.pictures.inset import find_inset
from eqres_xl.spec import building_warnings
from eqres_xl.spec.errors import Findings, Place
from eqres_xl.spec.fields import Field
from eqres_xl.spec.figures import Axis, Chart, Map, MapPoints, Series
from eqres_xl.spec.pages import (
    Answer,
    Document,
    Facts,
    Figures,
    Heading,
    Limitations,
    Listing,
    Paragraph,
    Tile,
)
from eqres_xl.spec.report import ResultTable
from eqres_xl.spec.text import BLANK, Text
from tests.report.pages import page_texts, word_blocks, word_strings
from tests.support import ROOT, convert

TITLE = Text("Report", "報告書")
NAME = Field("name", Text("Name", "名称"), "text")
LOSS = Field("loss", Text("Loss", "損失"), "ratio", digits=1)


def everything(rows=3):
    table = ResultTable(
        "t", BLANK, {NAME: [f"B{n}" for n in range(rows)], LOSS: np.arange(rows) / 100}, TITLE
    )
    chart = Chart("c", TITLE, Axis("x"), Axis("y"), [Series("a", [1, 2], [3, 4])])
    blocks = [
        Paragraph("Subject", "subject"),
        Heading("First"),
        Answer([Tile(LOSS, 0.1, "note"), Tile(LOSS, 0.2)]),
        Heading("Empty", "part"),
        Paragraph(BLANK),
        Heading("List", "part"),
        Listing(table, {"loss": ["severe", *[""] * (rows - 1)]}, ends_in_total=True, starred=True),
        Figures([chart], 0.3),
        Limitations([building_warnings.COST_ESTIMATED]),
        Heading("Nothing"),
        Heading("Method", "appendix"),
        Heading("Detail", "part"),
        Facts([(TITLE, "a\tb\x00\r\nc"), (TITLE, "")]),
    ]
    return Document(TITLE, [Text("Mind.", "注意です。")], blocks)


def word(document, lang="en", template=None, copies=1):
    return write_word([set_document(document, lang)] * copies, lang, template)


def pdf(document, lang="en"):
    return write_pdf([set_document(document, lang)], lang)


def schema_errors(data, folder):
    (folder / "audited.docx").write_bytes(data)
    errors = OpenXmlValidator(FileFormat.OFFICE_2016, max_errors=0).validate(folder / "audited.docx").errors
    return {f"{error.part_uri}: {error.description}" for error in errors}


def test_word_gets_real_styles_captions_and_tables(tmp_path):
    data = word(everything(), copies=2)
    blocks = word_blocks(data)
    assert [style for style, _ in blocks[: len(blocks) // 2]] == [
        *("Title", "Report Alert", "Subtitle", "Heading 1", "table", "Heading 2", "Caption", "table"),
        *("Table Note", "Caption", "List Bullet", "Appendix Heading", "Appendix Subheading", "table"),
    ]
    assert blocks[6:8] == [
        ("Caption", "Table 1  List"),
        ("table", [["Name", "Loss"], ["B0", "0.0%**"], ["B1", "1.0%"], ["B2", "2.0%"]]),
    ]
    body = zipfile.ZipFile(io.BytesIO(data)).read("word/document.xml").decode()
    assert (body.count("SEQ Table"), body.count(r"\r 1"), body.count("<w:tblHeader/>")) == (2, 2, 2)
    assert docx.Document(io.BytesIO(data)).styles["Figure"].paragraph_format.line_spacing == 1  # not exact
    assert "<w:sz " not in body  # sizes come from styles alone
    assert schema_errors(data, tmp_path) == set()


@pytest.fixture
def template(tmp_path):
    """As a Japanese Word saves one: a cover, a header, and styles whose identifiers are not their names."""
    firm = docx.Document()
    firm.sections[0].left_margin = Mm(60)
    firm.sections[0].header.paragraphs[0].text = "架空設計事務所"
    firm.styles["Heading 1"].font.size = Pt(21)
    firm.styles["Heading 1"].style_id = "1"
    firm.add_paragraph("Cover")
    marker = firm.add_paragraph("{{re")
    marker.add_run("port}}")
    firm.add_paragraph("Back")
    plain, path = io.BytesIO(), tmp_path / "firm.dotx"
    firm.save(plain)
    with zipfile.ZipFile(plain) as source, zipfile.ZipFile(path, "w") as target:
        for name in source.namelist():
            content = source.read(name).replace(b'"Heading1"', b'"1"')
            target.writestr(name, content.replace(b"document.main+xml", b"template.main+xml"))
    return path, plain.getvalue()


def test_a_firms_template_keeps_its_pages_and_styles(template, tmp_path):
    path, as_document = template
    before = path.read_bytes()
    data = word(everything(), "ja", path)
    file, texts = docx.Document(io.BytesIO(data)), list(word_strings(word_blocks(data)))
    assert (texts[0], texts[1], texts[-1]) == ("Cover", "報告書", "Back")
    heading = next(paragraph for paragraph in file.paragraphs if paragraph.text == "First")
    assert (heading.style.style_id, heading.style.font.size) == ("1", Pt(21))
    section = file.sections[0]
    assert section.header.paragraphs[0].text == "架空設計事務所"
    room = section.page_width - section.left_margin - section.right_margin
    assert sum(column.width for column in file.tables[0].columns) == pytest.approx(room, rel=0.01)
    assert schema_errors(data, tmp_path) <= schema_errors(as_document, tmp_path)
    assert path.read_bytes() == before


def test_the_command_takes_a_template_and_refuses_a_bad_one(eqres, template, tmp_path, blank_pictures):
    table, out = tmp_path / "one.csv", tmp_path / "out.docx"
    table.write_text("scenario_pgv,is_value,cost_total\n50,0.6,100\n", "utf-8")
    openpyxl_like = tmp_path / "book.docx"
    with zipfile.ZipFile(openpyxl_like, "w") as archive:
        archive.writestr("[Content_Types].xml", "<Types")
    for bad in (table, openpyxl_like, tmp_path / "absent.docx"):
        status, _, errors = eqres("assess", table, "--word-template", bad, "--out", out)
        assert status != 0
        assert bad.name in errors and "unexpected" not in errors
        assert not out.exists()
    assert eqres("assess", table, "--word-template", template[0], "--out", out)[0] == 0
    assert word_blocks(out.read_bytes())[0][1] == "Cover"
    assert eqres("assess", table, "--word-template", out, "--out", out)[0] != 0


def test_libreoffice_numbers_the_headings_and_captions_as_the_pdf_does(soffice, tmp_path):
    path = tmp_path / "report.docx"
    path.write_bytes(word(everything(), copies=2))
    convert(soffice, [path], tmp_path, "pdf", seconds=180)
    theirs, ours = (
        "".join(page_texts(path.with_suffix(".pdf").read_bytes())),
        "".join(page_texts(pdf(everything()))),
    )
    for words in ("1.First", "1.1List", "Table1List", "Figure1Report", "AppendixAMethod", "A.1Detail"):
        assert (ours.count(words), theirs.count(words)) == (1, 2), words


def test_a_pdfs_text_can_be_copied_and_its_bytes_repeat():
    words = ["髙島屋ビル（東館）", "Café (a\\b) ζ ≥ 0.6 ×", "ｶﾞｰﾃﾞﾝ①", "Ελλάδα ğ", "<b>&amp;"]
    document = Document(TITLE, [], [Paragraph("\n".join([*words, "ヒ\u3099ル서"]))])
    data = pdf(document, "ja")
    (text,) = page_texts(data)
    assert all("".join(word.split()) in text for word in [*words, "ビル〓"])
    reader = PdfReader(io.BytesIO(data), strict=True)
    assert reader.metadata.title == "報告書"
    assert [round(float(side)) for side in reader.pages[0].mediabox[2:]] == [595, 842]
    assert b"FontFile2" in data and len(data) < 60_000
    assert pdf(document, "ja") == data


def test_long_text_and_tables_flow_over_pages_at_full_size(blank_pictures):
    document = everything(rows=150)
    long = [Paragraph("word " * 3000), Facts([(TITLE, "欄" * 6000)]), Paragraph("x" * 500)]
    data = pdf(document._replace(blocks=[*document.blocks, *long]))
    pages = page_texts(data)
    assert [("".join(pages)).count(words) for words in ("word", "欄", "xxxxx")] == [
        3000,
        6000,
        pytest.approx(98, abs=3),
    ]
    assert all("NameLoss" in page for page in pages if re.search(r"B\d", page))
    sizes = set()
    for page in PdfReader(io.BytesIO(data)).pages:
        page.extract_text(
            visitor_text=lambda text, _m, _t, _f, size: sizes.add(size) if text.strip() else None
        )
    assert min(sizes) == 8


@pytest.mark.parametrize(
    ("polite", "plain"),
    [
        ("使っています。", "使っている。"),
        ("評価しました（仮定です）。", "評価した（仮定である）。"),
        ("示しますが、含みません。", "示すが、含まない。"),
        ("表示します。", "表示する。"),
        ("みなしました。", "みなした。"),
        ("根拠がありません。", "根拠がない。"),
        ("読めませんでした。", "読めなかった。"),
        ("大きいです。", "大きい。"),
        ("ますます増えます。", "ますます増える。"),
    ],
)
def test_polite_japanese_becomes_plain(polite, plain):
    assert plain_form(polite) == plain


def test_every_sentence_of_the_program_has_a_plain_form():
    left = []
    for path in (ROOT / "eqres_xl").rglob("*.py"):
        nodes = ast.walk(ast.parse(path.read_text("utf-8")))
        texts = [
            node.value for node in nodes if isinstance(node, ast.Constant) and isinstance(node.value, str)
        ]
        left += [text for text in texts if re.search("(?:です|ます|ません|ました)。", plain_form(text))]
    assert left == []


def test_a_client_gets_the_limitation_without_the_advice():
    assert limitation(building_warnings.ON_BEDROCK) == (
        "No site amplification is given, so the motion is that of Vs 400 bedrock. Soft ground shakes up to "
        "about twice as hard.",
        "地盤増幅率の指定がないため、工学的基盤（Vs 400）の揺れで評価しています。"
        "軟弱地盤では2倍程度になることがある。",
    )
    warnings = [words for words in vars(building_warnings).values() if isinstance(words, Text)]
    advised = [words for words in warnings if "ください" in words.ja]
    assert len(advised) > 10
    for warning in advised:
        stated = limitation(warning)
        assert "ください" not in stated.ja and 0 < len(stated.en) < len(warning.en), warning
    findings = Findings()
    findings.warn(TITLE, Place("list.xlsx", "Sheet1", 3))
    findings.warn(building_warnings.NO_YEAR)
    findings.warn(building_warnings.SRC_AS_RC, Place(header="--scenario"))
    findings.warn(building_warnings.NO_HAZARD, Place("list.xlsx", "Settings", 3, is_setting=True))
    kept = [building_warnings.NO_YEAR, building_warnings.SRC_AS_RC, building_warnings.NO_HAZARD]
    assert limitations(findings.warnings) == kept


def test_only_a_crowded_wide_map_gets_an_inset_and_it_hides_no_point():
    def mapped(points):
        lat, lon = np.transpose(points)
        return Map("m", TITLE, [MapPoints("", lat, lon, names=["a"] * len(lat))])

    tokyo = np.random.default_rng(1).normal((35.68, 139.75), 0.05, (20, 2)).tolist()
    cities = [[43.06, 141.35], [33.59, 130.4], [34.7, 135.5], [26.2, 127.7], [36.6, 136.6]]
    assert find_inset(mapped(tokyo)) is None
    assert find_inset(mapped([*cities, *tokyo[:3]])) is None
    inset = find_inset(mapped([*cities, *tokyo]))
    lat, lon = np.transpose([*cities, *tokyo])
    assert inset.part.contains(lat, lon).tolist() == [False] * 5 + [True] * 20
    (south, north, west, east), (left, bottom, width, height) = inset.whole, inset.box
    x, y = (lon - west) / (east - west) - left, (lat - south) / (north - south) - bottom
    assert not ((x > 0) & (x < width) & (y > 0) & (y < height)).any()
