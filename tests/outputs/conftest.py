import io

import pytest
from PIL import Image

from eqres_xl.reports import pictures


@pytest.fixture
def blank_maps(monkeypatch):
    """Maps are slow to draw, and the tests that take this do not look at them."""
    blank = io.BytesIO()
    Image.new("RGB", (9, 9)).save(blank, "PNG")
    monkeypatch.setattr(pictures, "render_within", lambda *_: blank.getvalue())
