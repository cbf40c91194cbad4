import io

import pytest
from PIL import Image

from eqres_xl.reports.document import pictures


@pytest.fixture(scope="module")
def blank_pictures():
    """Drawing takes most of the time of a report."""
    blank = io.BytesIO()
    Image.new("RGB", (9, 9)).save(blank, "PNG")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(pictures, "page_picture", lambda figure, lang, shape: (blank.getvalue(), shape))
        yield
