"""A fund's appendix on reported PMLs, read back from Word: each figure is the command's."""

import json

import pytest

from tests.report.pages import assert_reads, captioned, word_blocks

FUND = """\
id,lat,lon,amplification,structure,year,cost_total,reported_pml_ratio,reported_by,reported_pml_definition
A,35.68,139.77,1.8,RC,1978,900,7.25%,Invented Risk,motion
B,35.63,139.88,2.2,S,2010,1500,,,
C,35.45,139.63,1.4,SRC,1995,400,4.37%,Other Firm,{definition}
"""


@pytest.mark.parametrize(
    ("lang", "title", "definition", "definitions_listed"),
    [
        ("en", "Reported PMLs", "risk_curve", [["At the motion"], ["On the risk curve"]]),
        ("ja", "他社の PML値への調整", "motion", [[], []]),  # One definition for all goes into the note.
    ],
)
def test_the_appendix_has_the_commands_figures(
    eqres, tmp_path, blank_pictures, lang, title, definition, definitions_listed
):
    table, report = tmp_path / "fund.csv", tmp_path / "report.docx"
    table.write_text(FUND.format(definition=definition), "utf-8")
    status, output, _ = eqres(
        "portfolio", table, "--samples", 2000, "--lang", lang, "--json", "--out", report
    )
    assert status == 0
    buildings = {building["id"]: building for building in json.loads(output)["buildings"]}
    blocks = word_blocks(report.read_bytes())
    assert ("Appendix Heading", title) in blocks

    _, *rows = captioned(blocks, title)
    assert [cells[:2] for cells in rows] == [["A", "Invented Risk"], ["C", "Other Firm"]]
    assert [cells[2:-3] for cells in rows] == definitions_listed
    assert [cells[-3] for cells in rows] == ["7.25%", "4.37%"]
    for cells in rows:
        building = buildings[cells[0]]
        keys = ("reported_pml_ratio", "fit_factor", "unfitted_pml_ratio")
        assert_reads(cells[-3:], [building[key] for key in keys])
