import json

import pytest


@pytest.mark.parametrize(("lang", "word"), [("en", "calibration, not validation"), ("ja", "較正の結果")])
@pytest.mark.slow
def test_the_demo_compares_with_the_paper_and_its_workbooks_read_back(eqres, tmp_path, lang, word):
    folder = tmp_path / "新しい フォルダー"
    status, output, _ = eqres("demo", "--out", folder, "--lang", lang)
    assert status == 0
    assert "16.24" in output and "16.19" in output
    assert word.replace(" ", "") in "".join(output.split())
    one, four = (
        json.loads(eqres("assess", folder / name, "--json")[1])
        for name in ("building.xlsx", "buildings.xlsx")
    )
    assert [building["loss_model"] for building in four] == ["standard", "standard", "standard", "eqres"]
    assert [building["located_by"] for building in (*one, *four[:3])] == ["municipality"] * 4
    assert one[0]["pml"] == pytest.approx(four[0]["pml"], 1e-4)
    assert four[3]["pml"] == pytest.approx(46.056, 1e-4)
    assert (folder / "results.xlsx").exists()
