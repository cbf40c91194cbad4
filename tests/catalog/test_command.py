"""The job from end to end."""

import csv
import json
import math

import numpy as np
import openpyxl
import pytest

from eqres_xl.jobs.catalog import JOB
from eqres_xl.running.runner import run_job
from eqres_xl.spec.errors import Findings
from eqres_xl.tables.grid import Grid
from eqres_xl.tables.hazard import load_hazard
from tests.addin.dispatcher import call
from tests.support import ROOT

INVENTED = ROOT / "workbooks" / "inputs" / "catalog" / "invented-earthquakes.csv"
SITE = ("--site", "38.26,140.88")


def on_a_line(depth=50.0, lat=35.0):
    """Twenty earthquakes in 100 years. The k-th has magnitude 8 - ln k."""
    rows = ([2000 - round((k - 1) * 99 / 19), lat, 139.0, depth, 8 - math.log(k)] for k in range(1, 21))
    return [["year", "lat", "lon", "depth", "magnitude"], *rows]


def run(rows, **options):
    return run_job(JOB, {"catalog": Grid(rows)}, {"site": "35,139", "return_periods": "100", **options})


def strongest(rows, **options):
    return run(rows, **options).table("events").records()[0]


def test_the_expected_motion_follows_from_the_equation():
    rank = -100 * math.log(1 - 1 / 475)
    result = run(on_a_line(), model="donovan-pga,mcguire-pgd", return_periods="475").json()
    assert result["values"] == pytest.approx([1080 * math.exp(4) * 75**-1.32 * rank**-0.5])
    assert result["models"][1]["values"] == pytest.approx(
        [0.393 * 10 ** (0.434 * (8 - math.log(rank))) * 75**-0.885]
    )


def test_spectra_follow_from_kannos_table(shared_data):
    lines = (shared_data / "ground-motion" / "kanno2006_deep.csv").read_text(encoding="utf-8").splitlines()
    rows = [line.replace(",", " ").split() for line in lines]
    _, a, b, c = map(float, next(row for row in rows if row[0] in ("1", "1.0", "1.00"))[:4])
    sa = 10 ** (a * (8 - math.log(-100 * math.log(0.99))) + 50 * b - math.log10(50) + c)
    spectra = run(on_a_line(), fit_count=20).table("spectra")  # the slope is 1.1, past the default's limit
    ours = next(row for row in spectra.records() if row["period"] == 1)
    assert (ours["sa"], ours["sv"], ours["sd"]) == pytest.approx((sa, sa / math.tau, sa / math.tau**2))


@pytest.mark.parametrize(
    ("depth", "term", "h"), [(10, 0, 10), (40, -0.02, 40), (90, 0.12, 90), (500, 0.12, 200)]
)
def test_depth_gives_the_type_and_its_term_is_capped(depth, term, h):
    log = 0.58 * 8 + 0.0038 * h + term - 1.29 - math.log10(depth + 28) - 0.002 * depth
    assert strongest(on_a_line(depth))["pgv"] == pytest.approx(1.41 * 10**log)


def test_the_conversion_and_the_ground_scale_the_motion():
    plain = strongest(on_a_line(), model="donovan-pga")["pga"]
    converted = strongest(on_a_line(), model="donovan-pga", magnitude_conversion="0.5,3")
    assert (converted["pga"], converted["magnitude"]) == pytest.approx((plain * math.exp(-0.5), 8))
    assert strongest(on_a_line(), avs30=200)["pgv"] == pytest.approx(strongest(on_a_line())["pgv"] * 2**0.852)


def test_your_own_equation_is_the_default():
    own = Grid([["name", "measure", "base", "c1", "sigma"], ["ours", "pgv", "ln", 0.5, 0.5]])
    report = run_job(JOB, {"catalog": Grid(on_a_line()), "equations": own}, {"site": (35, 139)})
    assert report.table("lines")["model"] == ["ours"]
    assert report.table("lines")["slope"] == pytest.approx([-0.5])


@pytest.mark.parametrize(("fit", "count"), [([], 12), (["--fit", "yearly"], 60), (["--fit-count", 30], 30)])
def test_new_delhi(fit, count, eqres, shared_data):
    """Worked again here from the raw file. The paper's 167 earthquakes and 90 gal come from another one."""
    path = shared_data / "catalogs" / "southasia_SACAT1900_2008v2.txt"
    year, lat, lon, depth, m = np.loadtxt(path, skiprows=1, usecols=(0, 6, 7, 8, 11), delimiter="\t").T
    north, east, site = np.radians(lat), np.radians(lon - 77.2), math.radians(28.7)
    km = 6371 * np.arccos(np.sin(north) * math.sin(site) + np.cos(north) * math.cos(site) * np.cos(east))
    gal = 1080 * np.exp(0.5 * m) * (np.hypot(km, np.where(depth < 0, 20, depth)) + 25) ** -1.32
    gal = np.sort(gal[(km <= 800) & (year >= 1920) & (year <= 1979) & (m >= 5)])[::-1]
    line = np.polyfit(np.log(np.arange(1, count + 1) / 60), np.log(gal[:count]), 1)
    options = (
        "--site 28.70,77.20 --radius 800 --since 1920 --until 1979 --min-magnitude 5 --model donovan-pga"
    )
    result = json.loads(eqres("catalog", path, *options.split(), *fit, "--return-periods", 100, "--json")[1])
    assert result["event_count"] == len(gal) == 137
    assert result["values"] == pytest.approx([math.exp(np.polyval(line, math.log(-math.log(0.99))))])


def test_every_record_is_accounted_for(eqres):
    result = json.loads(eqres("catalog", INVENTED, *SITE, "--since", 1980, "--decluster", "--json")[1])
    with INVENTED.open(encoding="utf-8") as file:
        rows = list(csv.reader(file))[2:]
    assert result["event_count"] + sum(result["left_out"].values()) == len(rows)
    assert result["left_out"]["not_earthquake"] == sum(row[-1] == "explosion" for row in rows)
    assert result["left_out"]["aftershock"] > 0
    assert (result["missing_years"], result["years_observed"]) == ([1987], 40)


def test_the_invented_b_value_is_recovered():
    result = run_job(JOB, {"catalog": INVENTED}, {"site": SITE[1]}).json()
    assert result["b_value"] == pytest.approx(0.9, abs=3 * result["b_error"])


def test_the_radius_reaches_across_the_date_line(eqres, tmp_path):
    path = tmp_path / "fiji.csv"
    path.write_text(
        "year,lat,lon,mag\n1990,-17,179,6\n1995,-17,-179,7\n2000,-18,181,6.5\n2005,-17,170,7\n", "utf-8"
    )
    result = json.loads(eqres("catalog", path, "--site", "-17,179.9", "--json")[1])
    assert (result["event_count"], result["catalog"]["west"], result["catalog"]["east"]) == (3, 170, 181)


@pytest.mark.parametrize(("name", "lang"), [("curve.csv", "ja"), ("results.xlsx", "en")])
def test_the_curve_feeds_a_building_assessment(eqres, tmp_path, name, lang):
    expected = json.loads(
        eqres("catalog", INVENTED, *SITE, "--json", "--out", tmp_path / name, "--lang", lang)[1]
    )
    (tmp_path / "b.csv").write_text("id,is_value,cost_structure\nA,0.6,100\n", encoding="utf-8")
    status, output, _ = eqres("assess", tmp_path / "b.csv", "--hazard", tmp_path / name, "--json")
    assert status == 0
    assert json.loads(output)[0]["pgv"] == pytest.approx(expected["values"][-1], rel=1e-6)
    findings = Findings()
    assert load_hazard(tmp_path / name, None, findings).measure == "pgv"
    about_layout = [warning.en for warning in findings.warnings if "comes with" not in warning.en]
    assert all("Columns not used: observed" in warning for warning in about_layout)
    if name.endswith(".xlsx"):
        front = openpyxl.load_workbook(tmp_path / name).worksheets[0]
        assert (len(front._charts), len(front._images)) == (10, 1)


def test_the_map_shows_faults_and_map_lines(tmp_path):
    (tmp_path / "map").write_text(" 338000140000\n 239000141000\n", encoding="ascii")
    sources = {
        "catalog": INVENTED,
        "faults": INVENTED.with_name("invented-faults.csv"),
        "map_lines": tmp_path / "map",
    }
    layers = run_job(JOB, sources, {"site": SITE[1]}).figures()[0].layers
    assert [(layer.style, layer.lat[0]) for layer in layers[1:3]] == [("coast", 38), ("fault", 38.55)]


def warnings_of(**options):
    report = run_job(JOB, {"catalog": INVENTED}, {"site": SITE[1], "radius": 300, **options})
    return [warning.en for warning in report.warnings]


@pytest.fixture(scope="module")
def usual_warnings():
    return warnings_of()


@pytest.mark.parametrize(
    ("options", "warning"),
    [
        ({"since": 1900}, "covers only 1971 to 2020"),
        ({"radius": 900}, "beyond the catalogue's extent"),
        ({"fit_count": 5}, "only 5 earthquakes"),
        ({"fit_count": 9999}, "do not lie on a line"),
        ({"return_periods": 10_000}, "over 10 times the strongest"),
        ({"avs30": 300}, "no rule for AVS30 in si-midorikawa-pga, mcguire-pgd"),
    ],
)
def test_warnings_come_only_when_earned(usual_warnings, options, warning):
    assert any(warning in text for text in warnings_of(**options))
    assert not any(warning in text for text in usual_warnings)


def test_an_incomplete_record_is_pointed_out(shared_data):
    path = shared_data / "catalogs" / "southasia_SACAT1900_2008v2.txt"
    report = run_job(JOB, {"catalog": path}, {"site": "28.7,77.2", "radius": 800, "min_magnitude": 3})
    text = " ".join(warning.en for warning in report.warnings)
    assert "the record is incomplete" in text
    assert "smaller ones are probably missing" in text


@pytest.mark.parametrize(
    ("options", "messages"),
    [
        (
            "--site 140.88,38.26 --since 2000 --until 1990 --model donovan",
            ["not a place", "before", "donovan-pga"],
        ),
        ("--site 0,0", ["selected: 0", "Beyond the radius 774", "35.2°N to 41.4°N"]),
        ("--site 38,140 --magnitude-conversion 1", ["two numbers"]),
        ("--radius 100", ["--site"]),
    ],
)
def test_bad_options_are_all_explained(eqres, options, messages):
    status, output, error = eqres("catalog", INVENTED, *options.split())
    assert (status, output) == (2, "")
    assert all(message in " ".join(error.split()) for message in messages)


def test_worksheet_functions():
    table = call("EQRES_CATALOG", on_a_line(), "35,139", None, None, None, None, "donovan-pga", 100)
    assert table[1][1] == pytest.approx(1080 * math.exp(4) * 75**-1.32 * (-100 * math.log(0.99)) ** -0.5)
    assert call("EQRES_CATALOG", on_a_line(), "0,0") in ("#VALUE!", "#NUM!")
    assert call("EQRES_B_VALUE", [[4.0], [5.0], [5.1], [5.5]], 5) == pytest.approx(math.log10(math.e) / 0.25)
    assert call("EQRES_B_VALUE", [[5.0], [5.0]]) in ("#VALUE!", "#NUM!")
    assert call("EQRES_B_VALUE", [[5.0], [5.5]], 9) in ("#VALUE!", "#NUM!")


@pytest.mark.parametrize("pasted", [True, False])
def test_the_template_takes_fixed_width_records(eqres, tmp_path, pasted):
    records = [f"{n:5}{1900 + 10 * n:5}  20914000 3600{500 + 30 * n:5}" for n in range(1, 8)]
    eqres("new", tmp_path / "blank.xlsx", "--kind", "catalog")
    book = openpyxl.load_workbook(tmp_path / "blank.xlsx")
    settings = {row[0].value: row[1] for row in book["Settings"].iter_rows(max_col=2)}
    settings["Site (latitude, longitude)"].value = "35.68,139.77"
    if pasted:
        header = next(cell.row for cell in book["Catalogue"]["A"] if cell.value == "Date")
        for row, record in enumerate(records, header + 1):
            book["Catalogue"].cell(row, 1, record)
    else:
        (tmp_path / "eq.dat").write_text("\n".join(records), encoding="ascii")
        settings["Catalogue file"].value = "eq.dat"
    book.save(tmp_path / "filled.xlsx")
    assert json.loads(eqres("catalog", tmp_path / "filled.xlsx", "--json")[1])["event_count"] == 7


def test_values_far_past_a_short_record_are_withheld(tmp_path):
    rows = [[f"1995-{month:02}-10", 35 + month / 10, 139, 5 + month / 10] for month in range(1, 13)]
    catalog = Grid([["date", "lat", "lon", "mag"], *rows])
    report = run_job(JOB, {"catalog": catalog}, {"site": "35,139", "return_periods": "2,475"})
    near, far = report.json()["values"]
    assert near > 0 and np.isnan(far) and np.isnan(report.json()["spectra"]["values"][1]).all()
    assert any("withheld at 475 years" in warning.en for warning in report.warnings)
    assert report.table("hazard_curve")["rate"].min() > 0.09
