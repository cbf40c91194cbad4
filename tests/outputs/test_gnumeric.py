"""The live workbook, calculated from nothing by Gnumeric, which shares no code with our other engines."""

import re
import shutil
import subprocess
import zipfile

import pytest
from python_calamine import CalamineWorkbook

from tests.support import missing
from workbooks import build

pytestmark = pytest.mark.slow
# Gnumeric may keep more digits than Excel. The annual loss's spread within a step is a difference of two
# numbers near a million, of which a double keeps about seven.
TOLERANCE = 1e-6
LIVE = [example for example in build.examples() if example.kind == "building"]


def numbers(path):
    found = {}
    with CalamineWorkbook.from_path(path) as book:
        for sheet in book.sheet_names:
            for r, row in enumerate(book.get_sheet_by_name(sheet).to_python(skip_empty_area=False), 1):
                found |= {(sheet, r, c): cell for c, cell in enumerate(row, 1) if type(cell) in (int, float)}
    return found


def edited(path, copy, edit):
    with zipfile.ZipFile(path) as source, zipfile.ZipFile(copy, "w") as target:
        for name in source.namelist():
            content = source.read(name)
            target.writestr(name, edit(content) if name.endswith(".xml") else content)
    return copy


def for_gnumeric(xml):
    """With no stored value, and with no ASC, since Gnumeric's turns some katakana into invalid bytes.

    The examples are typed in the usual widths, so their words match without it.
    """
    xml = re.sub(rb"(?<=</f>)<v>[^<]*</v>", b"", xml)
    return re.sub(rb"\bASC\(", b"CONCATENATE(", xml)


@pytest.mark.parametrize(("index", "example"), list(enumerate(LIVE)), ids=[example.name for example in LIVE])
def test_every_number_is_the_one_that_gnumeric_finds(index, example, tmp_path):
    ssconvert = shutil.which("ssconvert") or missing("Gnumeric (ssconvert) is not installed")
    (path,) = example.write(tmp_path, ("ja", "en")[index % 2])
    bare, calculated = edited(path, tmp_path / "bare.xlsx", for_gnumeric), tmp_path / "theirs.xlsx"
    subprocess.run([ssconvert, "--recalc", bare, calculated], check=True, capture_output=True, timeout=300)
    ours, theirs = numbers(path), numbers(calculated)
    assert len(ours) - len(numbers(bare)) > 1000, "too few numbers come from formulas"
    differing = [
        (place, ours.get(place), theirs.get(place))
        for place in sorted(ours.keys() | theirs.keys())
        if place not in ours or theirs.get(place) != pytest.approx(ours[place], rel=TOLERANCE, abs=1e-9)
    ]
    assert not differing, f"{len(differing)} of {len(ours)} differ: {differing[:8]}"
