import tempfile
from functools import cache

import openpyxl
import pytest
from eqres_xl.udfs.addin.install import build

from tests.addin.profiles import stand_in


@pytest.fixture(scope="session")
def windows(tmp_path_factory):
    return stand_in("windows", tmp_path_factory.mktemp("windows"))


@pytest.fixture(scope="session")
def addin(windows, tmp_path_factory):
    """`addin(lang)` is the path of the add-in, built for the stand-in Windows."""

    @cache
    def built(lang):
        path = tmp_path_factory.mktemp("addin") / "EQRES-XL.xlam"
        build(windows, lang, path)
        return path

    return lambda lang="en": built(lang)  # so that addin() and addin("en") share one build


@pytest.fixture(scope="session")
def parse_once():
    """pyOpenVBA's parser, with a memory. Each Excel keeps its variables apart from the parsed code."""
    from pyopenvba.interpreter import parse_module

    return cache(parse_module)


@pytest.fixture
def start_excel(addin, parse_once, monkeypatch, tmp_path):
    """`start_excel(lang)` is an Excel in memory that has loaded the add-in."""
    from tests.addin.excel import Excel
    from tests.addin.object_model import complete_object_model

    (tmp_path / "temp").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "temp"))
    monkeypatch.setattr("pyopenvba.interpreter._runtime.parse_module", parse_once)
    complete_object_model(monkeypatch)
    return lambda lang="en", **options: Excel(addin(lang), tmp_path / "temp", **options)


@pytest.fixture
def own_book(tmp_path):
    """A user's own workbook, whose table starts at B3."""

    def write(rows, formats=(), others=("Notes",)):
        book = openpyxl.Workbook()
        sheet = book.active
        sheet.title = "物件 '26"
        for r, row in enumerate(rows, 3):
            for c, value in enumerate(row, 2):
                if sheet.cell(r, c, value).data_type == "f":
                    sheet.cell(r, c).data_type = "s"
        for address, code in formats:
            sheet[address].number_format = code
        for title in others:
            book.create_sheet(title)["A1"] = "mine"
        book.save(tmp_path / "評価 1.xlsx")
        return tmp_path / "評価 1.xlsx"

    return write
