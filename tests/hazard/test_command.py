import json
import math
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from tests.addin.dispatcher import call
from tests.support import ROOT

EXAMPLES = ROOT / "workbooks" / "inputs" / "hazard"
SITE = "id,lat,lon\n007,35,139\n"
EVENT = "rate,lat,lon,depth,magnitude\n0.01,35,139,40,7\n"
MEDIAN = 1.41 * 10 ** (0.58 * 7 + 0.0038 * 40 - 1.29 - math.log10(40 + 0.0028 * 10**3.5) - 0.002 * 40)
SIGMA = 0.2 * math.log(10)
ARV_FILE = "#\n# CODE, JCODE, AVS, ARV\n5239400011, 8, 200.0,   1.8000\n5239400012, 0,  0.0,   0.0000\n"


@pytest.fixture
def hazard(eqres, tmp_path):
    """Runs the command on tables given as text."""

    def run(sites, *flags, **tables):
        for key, text in {"sites": sites, **tables}.items():
            (tmp_path / f"{key}.csv").write_text(text, encoding="utf-8")
        inputs = [word for key in tables for word in (f"--{key}", tmp_path / f"{key}.csv")]
        return eqres("hazard", tmp_path / "sites.csv", *inputs, *flags)

    return run


def document(result):
    status, out, err = result
    assert status == 0, err
    return json.loads(out)


def test_one_event_in_closed_form(hazard):
    sites = "id,lat,lon,amplification,avs30\n007,35,139,,\nB,35,139,2,\nC,35,139,,200\n"
    results = document(
        hazard(sites, "--json", "--levels", "10,40", "--return-periods", "50,475", sources=EVENT)
    )
    assert results[0]["id"] == "007"
    for site, factor in zip(results, (1, 2, 2**0.852), strict=True):
        motion = norm(math.log(MEDIAN * factor), SIGMA)
        assert site["rate"] == pytest.approx([0.01 * motion.sf(math.log(a)) for a in (10, 40)], rel=1e-4)
        at_475 = math.exp(motion.isf(-math.log(1 - 1 / 475) / 0.01))
        assert site["values"] == pytest.approx([0, at_475], rel=1e-4)
        six_lower = 0.01 * motion.sf((5.5 - 2.68) / 1.72 * math.log(10))
        assert site["intensity_probabilities"]["6-"] == pytest.approx(-math.expm1(-30 * six_lower), rel=1e-4)


def test_own_equation_in_either_base_is_the_published_one(hazard):
    equations = (
        "name,measure,distance,base,c0,c1,c4,c5,c6,c7,sigma\n"
        "ft,pga,rupture,log10,1.30,0.41,1,0.032,0.41,0.0034,0.21\n"
        f"dv,pga,hypocentral,ln,{math.log(1080)},0.5,1.32,25,,,0.71\n"
    )
    for own, published in (("ft", "fukushima-tanaka-pga"), ("dv", "donovan-pga")):
        first, second = (
            document(hazard(SITE, "--json", "--model", name, sources=EVENT, equations=equations))[0]
            for name in (own, published)
        )
        assert first["rate"] == pytest.approx(second["rate"])
    assert "ft, dv" in hazard(SITE, sources=EVENT, equations=equations)[2]


def test_a_grid_row_is_its_events_and_japanese_headers_work(hazard):
    grid = "年発生頻度,緯度,経度,深さ,最小マグニチュード,最大マグニチュード,b値,地震タイプ\n"
    grid += "0.1,35,139,30,6,6.2,1,スラブ内\n"
    first = 0.1 * (1 - 10**-0.1) / (1 - 10**-0.2)
    events = f"rate,lat,lon,depth,magnitude,kind\n{first},35,139,30,6.05,intraplate\n"
    events += f"{0.1 - first},35,139,30,6.15,intraplate\n"
    rates = [document(hazard(SITE, "--json", sources=text))[0]["rate"] for text in (grid, events)]
    assert rates[0] == pytest.approx(rates[1])


def test_a_renewal_source_uses_its_expected_count(hazard):
    source = "interval,last_event,aperiodicity,lat,lon,depth,magnitude\n88.2,1946,0.22,35,139,20,8\n"
    flags = "--json", "--levels", "0.001", "--set", "renewal_start_year=2017"
    # J-SHIS's 30-year probability for Nankai from 2017.
    assert document(hazard(SITE, *flags, sources=source))[0]["rate"] == pytest.approx([0.713 / 30], rel=0.002)


@pytest.mark.parametrize("extension", ["csv", "xlsx"])
def test_the_curve_feeds_the_assessment_without_amplifying_twice(hazard, eqres, tmp_path, extension):
    curve, buildings = tmp_path / f"curve.{extension}", tmp_path / "buildings.csv"
    sites = "id,lat,lon,amplification\nT,35.68,139.77,1.5\nO,34.70,135.51,1\n"
    results = document(hazard(sites, "--json", "--return-periods", "475", "--out", curve, "--lang", "ja"))
    buildings.write_text("id,is_value,cost_structure,amplification\nT,0.6,100,1.5\nO,0.6,100,1\n", "utf-8")
    assessed = document(eqres("assess", buildings, "--hazard", curve, "--json"))
    assert [b["pgv"] for b in assessed] == pytest.approx([site["values"][0] for site in results], rel=0.005)


@pytest.mark.parametrize("table", ["by_source", "by_magnitude", "by_distance"])
def test_shares_sum_to_one(eqres, tmp_path, table):
    out = tmp_path / "shares.csv"
    eqres(
        "hazard",
        EXAMPLES / "plants.csv",
        "--sources",
        EXAMPLES / "sources.csv",
        "--table",
        table,
        "--out",
        out,
    )
    sums = pd.read_csv(out).groupby(["id", "return_period"]).share.sum()
    assert sums.tolist() == pytest.approx([1] * 8)


def test_shares_of_two_like_events_follow_their_rates(hazard, tmp_path):
    sources = "name,rate,lat,lon,depth,magnitude\nN,0.03,35.3,139,10,7\nS,0.01,34.7,139,10,7\n"
    hazard(
        SITE, "--return-periods", "475", "--table", "by_source", "--out", tmp_path / "o.csv", sources=sources
    )
    rows = pd.read_csv(tmp_path / "o.csv")
    assert rows.source.tolist() == ["N", "S"] and rows.share.tolist() == pytest.approx([0.75, 0.25])
    assert rows.distance.tolist() == pytest.approx([math.hypot(33.358, 10)] * 2, rel=1e-4)


def test_jshis_amplification_by_place_and_by_mesh(hazard):
    sites = "id,lat,lon,mesh,amplification\nA,35.001,139.001,,\nB,,,5239400011,\n"
    sites += "sea,,,5239400012,\nD,35.001,139.001,,1.1\n"
    results = document(hazard(sites, "--json", sources=EVENT, amplification=ARV_FILE))
    assert [site["amplification"] for site in results] == [1.8, 1.8, 1, 1.1]
    assert any("sea" in warning for warning in results[0]["warnings"])


def test_leaving_a_models_range_warns(hazard):
    (site,) = document(hazard(SITE, "--json", "--model", "sadigh-pga", sources=EVENT))
    assert any("depth over 25 km" in warning for warning in site["warnings"])


@pytest.mark.parametrize(
    ("sites", "flags", "tables", "words"),
    [
        ("lat,lon\n35,139\n37.57,126.98\n", (), {}, ["row 3", "outside Japan"]),
        ("id,lat,lon,mesh\nA,,,\nB,,,123\n", (), {}, ["no position", '"123" is not a mesh code']),
        (SITE, ("--model", "anaka-pgv"), {}, ['Did you mean "annaka-pgv"']),
        (SITE, ("--levels", "0"), {}, ["--levels"]),
        (SITE, ("--model", "kanno-pga"), {"amplification": ARV_FILE}, ["does not suit"]),
        (SITE, (), {"amplification": "# CODE, ARV\n5.24E+09,1.8\n"}, ["10-digit mesh code"]),
        (SITE, (), {"amplification": SITE}, ["not a J-SHIS amplification file"]),
        (SITE, (), {"amplification": ARV_FILE.replace("1.8000", "x")}, ["row 3", "ARV"]),
        (
            SITE,
            (),
            {"sources": "rate,depth,magnitude,b_value,coordinates,dip\n,10,7,1,139 35; 140 36,45\n"},
            ["annual rate or the mean interval", "either one magnitude", "latitude first", "dip and width"],
        ),
        (
            SITE,
            (),
            {"sources": "rate,depth,magnitude,coordinates\n1,10,7,35 139; 36 139; 35 139\n"},
            ["no area"],
        ),
        (
            SITE,
            ("--set", "rupture_step=0.01"),
            {
                "sources": "shape,rate,depth,magnitude,coordinates,dip,width\n"
                "floating,1,0,5,30 139; 36 139,90,90\n"
            },
            ["5,000,000 events"],
        ),
    ],
)
def test_bad_input_is_refused_with_every_error(hazard, sites, flags, tables, words):
    status, out, err = hazard(sites, *flags, **tables)
    assert (status, out) == (2, "")
    assert [word for word in words if word not in " ".join(err.split())] == []


@pytest.mark.parametrize(
    "flags", [("--max-distance", "1"), ("--truncation", "0"), ("--model", "kanno-sa-1.0")]
)
def test_unusual_results_still_make_a_workbook(hazard, tmp_path, flags):
    status, _, err = hazard(SITE, "--out", tmp_path / "o.xlsx", *flags, sources=EVENT)
    assert status == 0 and (tmp_path / "o.xlsx").stat().st_size, err


def test_a_few_sites_do_not_wait_for_the_compiler():
    code = (
        "import sys; from eqres_xl.cli.main import main; main(sys.argv[1:]); sys.exit('numba' in sys.modules)"
    )
    command = [sys.executable, "-c", code, "hazard", EXAMPLES / "cities.csv", "--json"]
    done = subprocess.run(command, capture_output=True, check=True)
    assert len(json.loads(done.stdout)) == 6


def test_worksheet_functions_fail_cell_by_cell():
    assert call("EQRES_JAPAN_PGV", [[35.68], [48.9]], [[139.77], [2.3]])[1] == ["#NUM!"]
    (pgv,), (error,) = call("EQRES_INTENSITY_PGV", [["6弱"], ["強い"]])
    assert pgv == pytest.approx(43.6, abs=0.05)
    assert error == "#VALUE!"
    assert call("EQRES_MESH_CENTER", [[5339.0], ["x"]])[0] == pytest.approx([35 + 2 / 3, 139.5])


@pytest.mark.parametrize(("years", "national"), [(30, 0.713), (50, 0.927)])
def test_a_renewal_source_has_its_own_chance_over_any_period(hazard, years, national):
    source = "interval,last_event,aperiodicity,lat,lon,depth,magnitude\n88.2,1946,0.22,35,139,20,8\n"
    flags = "--json", "--levels", "0.001", "--years", years, "--set", "renewal_start_year=2017"
    # J-SHIS's probabilities for Nankai from 2017.
    assert document(hazard(SITE, *flags, sources=source))[0]["probability"] == pytest.approx(
        [national], abs=0.001
    )


def test_extra_sources_add_their_rates_to_the_japan_model(hazard):
    japan, own, both = (
        document(hazard(SITE, "--json", "--levels", "20,60", **tables))[0]
        for tables in ({}, {"sources": EVENT}, {"extra-sources": EVENT})
    )
    assert both["rate"] == pytest.approx(np.add(japan["rate"], own["rate"]), rel=0.001)
    missed = np.subtract(1, japan["probability"]) * np.subtract(1, own["probability"])
    assert both["probability"] == pytest.approx(1 - missed, rel=0.001)


def test_an_extra_source_that_repeats_a_built_in_one_warns(hazard):
    extra = "name,rate,lat,lon,depth,magnitude\n立川断層帯,0.001,35.7,139.4,10,7\n"
    (site,) = document(hazard(SITE, "--json", **{"extra-sources": extra}))
    assert any("does not replace" in warning for warning in site["warnings"])


def test_addresses_take_the_built_in_ground_and_noto_is_warned_of(hazard):
    sites = "id,address,lat,lon\nWajima,石川県輪島市河井町,,\nKoto,東京都江東区,,\nBare,,35.67,139.82\n"
    wajima, koto, bare = document(hazard(sites, "--json"))
    assert (koto["located_by"], koto["ground_source"]) == ("municipality", "municipality")
    assert koto["amplification"] > 1.5
    assert (bare["located_by"], bare["ground_source"], bare["amplification"]) == ("given", "none", 1)
    (noto,) = (warning for warning in wajima["warnings"] if "Monzen" in warning)
    assert "Wajima" in noto and "Koto" not in noto
    assert any("bedrock" in warning and "Bare" in warning for warning in bare["warnings"])


def test_chances_can_be_poisson(hazard):
    (site,) = document(hazard(SITE, "--json", "--set", "renewal_chances=0"))
    assert site["probability"] == pytest.approx(-np.expm1(-30 * np.array(site["rate"])))
