"""The PDF of the building workbook's report."""

import json

import pytest

from eqres_xl.jobs.assess.workbook.report.printed import MAX_REPORTS
from eqres_xl.reports.rounding import pml_text
from tests.report.pages import page_texts


@pytest.mark.slow
def test_several_buildings_give_their_reports_in_turn_and_a_figure_stays_one_page(eqres, tmp_path):
    table, pdf = tmp_path / "two.csv", tmp_path / "out.pdf"
    table.write_text("id,a0,is_value,cost_structure\nNorth,200,0.6,100\nSouth,250,0.3,100\n", "utf-8")
    status, output, _ = eqres("assess", table, "--out", pdf, "--json")
    pages = page_texts(pdf.read_bytes())
    assert (status, [page[-3:] for page in pages]) == (0, ["1/2", "2/2"] * 2)
    for page, building in zip(pages[::2], json.loads(output), strict=True):
        assert building["id"] in page
        assert f"thePMLis{pml_text(building['pml_ratio']).en}" in page
    assert eqres("assess", table, "--out", pdf, "--figure", "risk_curve")[0] == 0
    assert len(page_texts(pdf.read_bytes())) == 1


def test_a_pdf_is_refused_for_no_building_and_for_too_many(eqres, tmp_path):
    table, pdf = tmp_path / "many.csv", tmp_path / "out.pdf"
    table.write_text("a0,is_value,cost_total\n" + "200,0.6,100\n" * (MAX_REPORTS + 1), "utf-8")
    for arguments, remedy in (((), "--from"), (("--from", table), "Split the table")):
        status, _, errors = eqres("new", pdf, *arguments)
        assert status != 0
        assert remedy in errors
    assert list(tmp_path.iterdir()) == [table]
