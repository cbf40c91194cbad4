from functools import cache

import pytest

from tests.workbook.cases import LAYOUTS
from tests.workbook.forms import Form


@pytest.fixture(scope="session")
def form():
    """`form(layout, lang)` gives that workbook, built once."""
    return cache(lambda layout, lang: Form(LAYOUTS[layout], lang))
