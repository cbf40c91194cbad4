from functools import cache

import pytest

from eqres_xl.workbook import write_workbooks
from tests.workbook.cases import LAYOUTS
from tests.workbook.forms import RETROFIT, WAREHOUSE, Form


@pytest.fixture(scope="session")
def form():
    """`form(layout, lang)` gives that workbook, built once."""
    return cache(lambda layout, lang: Form(LAYOUTS[layout], lang))


@pytest.fixture(scope="session")
def written(tmp_path_factory):
    folder = tmp_path_factory.mktemp("written")
    return {
        name: write_workbooks(folder / f"{name}.xlsx", lang, sources)[0]
        for name, lang, sources in (("warehouse", "en", WAREHOUSE), ("retrofit", "ja", RETROFIT))
    }
