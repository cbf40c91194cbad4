"""The comparison with published PMLs and observed damage."""

import json

import pandas as pd
import pytest

from scripts import validate_loss


@pytest.mark.slow
def test_the_manual_shows_what_the_script_finds(shared_data):
    for table in validate_loss.tables(shared_data, validate_loss.read_filings(shared_data)):
        for lang, page in validate_loss.PAGES.items():
            assert table(lang) in page.read_text("utf-8"), "python scripts/validate_loss.py"


def test_a_funds_own_list_runs_with_japanese_headers(shared_data, eqres, tmp_path):
    published = pd.read_csv(shared_data / "loss" / "published_pml_buildings.csv")
    headers = {
        "name": "物件名称",
        "lat": "緯度",
        "lon": "経度",
        "amplification": "地盤増幅率",
        "year": "竣工年",
    }
    table = (
        published[list(headers)].rename(columns=headers).assign(**{"構造": "RC造", "再調達価格（億円）": 50})
    )
    table.to_csv(path := tmp_path / "物件一覧.csv", index=False, encoding="cp932")
    buildings, fund = (json.loads(eqres(job, path, "--json")[1]) for job in ("assess", "portfolio"))
    assert [building["name"] for building in buildings] == published["name"].tolist()
    assert {(building["loss_model"], building["total_cost"]) for building in buildings} == {
        ("standard", 5000)
    }
    assert fund["ael"] == pytest.approx(sum(building["ael"] for building in buildings), rel=0.01)
    # Funds ask for insurance from 20%, which none of these buildings has.
    assert all(0 < building["pml_ratio"] < 0.2 for building in buildings)
