"""The files in the folder `cases` beside the third-party data, each with the answer stated there."""

from pathlib import Path

import pytest

FIGURES = ("total_cost", "lat", "lon", "nel_ratio", "pml_ratio")


@pytest.fixture(autouse=True)
def in_the_folder(shared_data, monkeypatch):
    monkeypatch.chdir(shared_data.parent / "cases")


def warnings_of(rows):
    return " ".join(warning for row in rows for warning in row["warnings"])


@pytest.mark.parametrize(
    ("name", "warning"),
    [
        ("backslash_paths.xlsx", ""),
        ("example_sheet_first.xlsx", "were not: 記入例"),
        ("first_and_second_diagnosis.csv", "highest level of diagnosis"),
        ("flats_merged_by_storey.csv", ""),
        ("format_man_oku.xlsx", ""),
        ("format_thousands.xls", ""),
        ("header_no_particle.csv", ""),
        ("isolation_denied.csv", '"免震床" is read as not base-isolated'),
        ("parent_and_wings.csv", "left out as their total: 甲工場"),
        ("retrofit_done.csv", "the retrofit is finished"),
        ("sold_or_share_in_name.csv", "are left out: 乙（売却済）"),
        ("src_read_as_steel.csv", '"鉄骨鉄筋造" is read as SRC'),
        ("struck_row.xlsx", "struck through"),
        ("web_export.xls", ""),
        ("wings_merged_by_storey.csv", "甲団地 A (rows 2-3); 甲団地 B (rows 4-5)"),
        ("year_in_date_cell.xlsx", "is read as 2005"),
        ("year_placeholder_date.csv", '"1899/12/30" is read as blank'),
        ("year_western_and_era.csv", ""),
    ],
)
def test_a_file_gives_the_figures_of_its_plain_twin(results, name, warning):
    rows, twin = results("assess", name), results("assess", Path(name).with_suffix(".twin.csv"))
    for key in FIGURES:
        assert [row[key] for row in rows] == pytest.approx([row[key] for row in twin]), key
    assert warning in warnings_of(rows)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("format_under_yen_header.xlsx", "the format and the header's unit disagree"),
        ("two_numbers_in_cell.csv", "two or more numbers in one cell"),
        ("second_header_skipped.csv --skip-bad-rows", "row 4: This row is a second header"),
        ("password.xlsx", "protected by a password"),
        ("town_taken_for_municipality.csv", "松田町一番地"),
    ],
)
def test_refusals(refusal, arguments, cause):
    assert cause in " ".join(refusal("assess", *arguments.split()).split())


def test_each_town_taken_for_a_municipality_is_warned_of(results):
    first, second = results("assess", "town_taken_for_municipality.csv", "--skip-bad-rows")
    assert "is placed in 千葉県印旛郡栄町" in warnings_of([first])
    assert "is placed in 岩手県下閉伊郡山田町" in warnings_of([second])


def test_a_school_list_equals_its_plain_spelling(results, write):
    years = ["1975", "1975", "", "1972", "1972", "1972"]
    twin = write(
        "所在地,構造,建築年,再調達価格\n" + "".join(f"名古屋市中区,RC,{year},100\n" for year in years)
    )
    rows = results("assess", "school_cells.csv")
    assert [row["pml"] for row in rows] == [row["pml"] for row in results("assess", twin)]
    assert "seem to be retrofitted already" in warnings_of(rows)


def test_a_position_in_one_cell(results):
    (row,) = results("assess", "position_in_one_cell.csv")
    assert (row["lat"], row["lon"]) == (34.702, 135.496)
