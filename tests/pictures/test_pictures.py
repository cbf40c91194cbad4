import io
import xml.etree.ElementTree as ET

import matplotlib
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.colors import to_rgb
from PIL import Image

from eqres_xl.hazard.extent import Extent
from eqres_xl.reports.pictures import FORMATS, render_sheet
from eqres_xl.reports.pictures.coast import land_path
from eqres_xl.reports.pictures.frame import map_extent
from eqres_xl.reports.pictures.style import phrase
from eqres_xl.spec.figures import (
    PALETTE,
    Axis,
    Bars,
    Chart,
    Map,
    MapCells,
    MapLines,
    MapPoints,
    Scale,
    Series,
)
from eqres_xl.spec.text import Text

TITLE = Text("Hazard curve", "ハザード曲線")
SCALE = Scale("PGV", [10], ["#00FF00", "#FF00FF"], ["low", "high"])
CHART = Chart("c", TITLE, Axis("x", log=True), Axis("y", log=True), [Series("a", [1, 100], [1, 0.01])])


def render(figure, lang, format="png"):
    return render_sheet([figure], lang, format)


def pixels(figure, lang="en"):
    return np.asarray(Image.open(io.BytesIO(render(figure, lang))))


def where(image, color):
    """The rows and columns that have exactly this colour."""
    return np.nonzero((image == np.rint(np.multiply(to_rgb(color), 255))).all(axis=2))


@pytest.mark.parametrize("format", FORMATS)
def test_a_figure_always_gives_the_same_file(format):
    first = render(CHART, "ja", format)
    assert first == render(CHART, "ja", format)
    assert first.startswith({"png": b"\x89PNG", "svg": b"<?xml", "pdf": b"%PDF"}[format])


def test_a_power_law_is_straight_on_log_axes():
    x = np.geomspace(1, 100, 30)
    rows, columns = where(pixels(Chart("c", TITLE, CHART.x, CHART.y, [Series("", x, x**-2)])), PALETTE[0])
    assert np.corrcoef(rows, columns)[0, 1] > 0.9999


def test_stacked_bars_keep_their_proportions():
    image = pixels(Bars("b", TITLE, ["A"], Axis("y"), [("", [3]), ("", [1])], stacked=True))
    lower, upper = (where(image, color)[0] for color in PALETTE[:2])
    assert len(lower) / len(upper) == pytest.approx(3, rel=0.02)
    assert upper.max() < lower.min() + 2


def test_bars_with_long_names_lie_on_their_side_in_order():
    names = ["A source with a very long name, the first", "A source with a very long name, the second"]
    rows, columns = where(pixels(Bars("b", TITLE, names, Axis("y"), [("", [4, 1])])), PALETTE[0])
    upper = rows < (rows.min() + rows.max()) / 2
    assert np.ptp(columns[upper]) / np.ptp(columns[~upper]) == pytest.approx(4, rel=0.03)


def test_japanese_is_drawn_in_a_font_that_has_it():
    svg = render(CHART, "ja", "svg").decode()
    assert "IPAex" in svg
    assert "LastResort" not in svg


def test_users_text_is_never_markup():
    name = "$\\frac{ & <b>\x00\ud800 --"
    svg = render(Bars("b", Text(name, name), [name], Axis(name), [(name, [1]), ("_x", [2])]), "en", "svg")
    assert ET.fromstring(svg).tag.endswith("svg")


def test_the_callers_settings_are_neither_used_nor_changed():
    plain = render(CHART, "en")
    with matplotlib.rc_context({"font.size": 30, "axes.facecolor": "black"}):
        assert render(CHART, "en") == plain
        assert matplotlib.rcParams["font.size"] == 30


def test_a_sheet_holds_figures_two_abreast():
    one, three = (Image.open(io.BytesIO(render_sheet([CHART] * n, "en"))).size for n in (1, 3))
    assert three == (2 * one[0], 2 * one[1])


NUMBERS = st.lists(st.sampled_from([0, -1, 1, 1e-300, 1e-12, 2.5, 1e12, 1e300, np.nan, np.inf]), max_size=3)


@settings(max_examples=8)
@given(NUMBERS, st.booleans(), st.sampled_from([None, 0.0, 1.0]), st.sampled_from([None, 0.0, 1.0]))
def test_any_numbers_give_a_picture(values, log, minimum, maximum):
    axis = Axis("y", log, minimum=minimum, maximum=maximum)
    figures = [
        Chart("c", TITLE, axis, axis, [Series("a", values, values[::-1], "line_points")]),
        Bars("b", TITLE, [str(value) for value in values], axis, [("a", values)]),
    ]
    assert render_sheet(figures, "en", "svg").rstrip().endswith(b"</svg>")


@pytest.mark.parametrize(
    "layer",
    [
        MapPoints("none", [], []),
        MapPoints("pole", [90], [0], names=["N"]),
        MapPoints("unknown", [np.nan, 35], [np.nan, 139], values=[1, np.nan], names=["a", "b"]),
        MapPoints("crowd", [35] * 200, [139] * 200, names=["same place"] * 200),
        MapLines("line", [0, 1, np.nan, 2], [179, -179, np.nan, 0]),
        MapCells([-40], [-120], 0.01, 0.01, [20]),
        MapCells([35], [139], 0.1, 0.1, [np.nan]),
    ],
)
def test_any_layer_gives_a_map(layer):
    assert pixels(Map("m", TITLE, [layer], SCALE)).std() > 5


def test_cells_take_the_colour_of_their_class_and_their_place():
    image = pixels(Map("m", TITLE, [MapCells([47, 48], [100, 100], 1, 1, [9.99, 10])], SCALE))
    south, north = (where(image, color)[0] for color in SCALE.colors)
    assert len(north) == pytest.approx(len(south), rel=0.03)
    assert np.median(north) < np.median(south)


def test_a_map_across_the_date_line_is_narrow():
    extent = map_extent(Map("m", TITLE, [MapPoints("", [-17, -21], [178, -175])]))
    assert extent.east - extent.west < 10
    assert extent.contains([-17, -21], [178, -175]).all()


@pytest.mark.parametrize(
    ("lat", "lon", "land"),
    [
        (35.68, 139.77, True),  # Tokyo Station
        (35.50, 139.88, False),  # Tokyo Bay
        (34.40, 134.85, True),  # Awaji Island
        (28.70, 77.20, True),  # New Delhi
        (-17.80, 178.00, True),  # Viti Levu
        (67.00, 182.00, True),  # Chukotka, beyond the date line
        (-80.00, 0.00, True),  # Antarctica
        (42.00, 51.00, False),  # the Caspian
        (0.00, -140.00, False),
    ],
)
def test_the_coast_parts_land_from_sea(lat, lon, land):
    from matplotlib.path import Path

    rings = land_path(Extent(lat - 1, lat + 1, lon - 1, lon + 1)).to_polygons()
    assert sum(Path(ring).contains_point((lon, lat)) for ring in rings) % 2 == land


def test_long_words_are_wrapped_and_cut():
    assert phrase("one two three four", "en", 9, 2) == "one two\nthree…"
    assert phrase("あいうえ。かき", "ja", 8, 2) == "あいう\nえ。かき"
