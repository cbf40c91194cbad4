"""Error and merged cells in formats whose library reads them as blanks, and damage told from our own bugs."""

import struct
import zipfile

import openpyxl
import pytest

from eqres_xl import InputError, assess
from eqres_xl.tables import spreadsheet
from eqres_xl.tables.files import open_source
from tests.support import convert


@pytest.fixture
def xlsx(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = "表紙"
    sheet = book.create_sheet("物件")
    for row in (["a0", "構造", "Is値"], [200, "RC", "=1/0"], [200, "RC", 0.5], [200, "RC", "=NA()"]):
        sheet.append(row)
    book.save(tmp_path / "list.xlsx")
    return tmp_path / "list.xlsx"


@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_error_cells_saved_by_libreoffice(soffice, xlsx, refusal, kind):
    convert(soffice, [xlsx], xlsx.parent, kind)
    message = refusal("assess", xlsx.with_suffix(f".{kind}"))
    assert "row 2, column C (Is値): The cell holds the Excel error #DIV/0!" in message
    assert "row 4, column C (Is値): The cell holds the Excel error #N/A" in message


@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_a_merged_share_saved_by_libreoffice(soffice, tmp_path, kind):
    book = openpyxl.Workbook()
    for row in (["a0", "Is値", "再調達価格", "持分"], [200, 0.6, 900, 0.5], [200, 0.5, 400]):
        book.active.append(row)
    book.active.merge_cells("D2:D3")
    book.save(tmp_path / "list.xlsx")
    convert(soffice, [tmp_path / "list.xlsx"], tmp_path, kind)
    with pytest.warns(UserWarning, match="merged over several rows"):
        assert assess(tmp_path / f"list.{kind}")["total_cost"].tolist() == [450, 200]


def record(kind, body=b""):
    """Of an .xlsb file, under 128 bytes long."""
    return (bytes([kind]) if kind < 128 else bytes([kind & 127 | 128, kind >> 7])) + bytes([len(body)]) + body


def wide(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def test_errors_formats_and_struck_cells_in_a_binary_workbook(tmp_path):
    sheets = record(156, struct.pack("<II", 0, 1) + wide("rId1") + wide("物件"))
    cells = [
        record(0, struct.pack("<I", 1) + bytes(21)),
        record(5, struct.pack("<IId", 0, 1, 200)),
        record(3, struct.pack("<IIB", 1, 0, 42)),
    ]
    fonts = [record(43, struct.pack("<HH", 220, flags)) for flags in (0, 8)]
    styles = [record(47, struct.pack("<3H", 0, code, font) + bytes(10)) for code, font in ((0, 0), (164, 1))]
    code = record(44, struct.pack("<H", 164) + wide('0"千円"'))
    extent = record(148, struct.pack("<4I", 1, 1, 0, 1))
    with zipfile.ZipFile(tmp_path / "list.xlsb", "w") as archive:
        archive.writestr(
            "xl/_rels/workbook.bin.rels",
            '<Relationships><Relationship Id="rId1" Target="worksheets/sheet1.bin"/></Relationships>',
        )
        archive.writestr("xl/workbook.bin", record(143) + sheets + record(144) + record(157, bytes(26)))
        archive.writestr("xl/worksheets/sheet1.bin", extent + record(145) + b"".join(cells) + record(146))
        formats = record(615, struct.pack("<I", 1)) + code
        cell_styles = record(617, struct.pack("<I", 2)) + b"".join(styles)
        archive.writestr("xl/styles.bin", formats + b"".join(fonts) + cell_styles)
    (sheet,) = open_source(tmp_path / "list.xlsb").sheets
    assert (sheet.rows[1], sheet.struck) == (["200千円", "#N/A"], {(1, 0)})


def test_an_old_workbook_with_nothing_after_its_mark_is_called_damaged(tmp_path):
    (tmp_path / "list.xls").write_bytes(bytes.fromhex("d0cf11e0a1b11ae1") + bytes(2000))
    with pytest.raises(InputError, match="damaged"):
        open_source(tmp_path / "list.xls")


def test_a_workbook_cut_short_is_called_damaged(xlsx):
    xlsx.write_bytes(xlsx.read_bytes()[:2000])
    with pytest.raises(InputError, match="damaged"):
        open_source(xlsx)


@pytest.mark.parametrize("error", [KeyError, ValueError, IndexError, RuntimeError])
def test_an_error_of_ours_is_not(xlsx, monkeypatch, error):
    def fail(*_):
        raise error("ours")

    monkeypatch.setattr(spreadsheet, "read_parts", fail)
    with pytest.raises(error, match="ours"):
        open_source(xlsx)
