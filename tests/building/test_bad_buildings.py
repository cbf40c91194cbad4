"""Errors between a building's columns."""

import pytest

from eqres_xl import InputError
from tests.building.reference import OFFICE

CURVES = {"curve": ["g"], "measure": ["pga"], "median": [500], "log_std": [0.5], "loss_ratio": [1]}


def test_all_errors_come_at_once_with_their_places(eqres, tmp_path):
    path = tmp_path / "list.csv"
    path.write_text(
        "id,lat,lon,a0,is_value,structure,cost_structure\n"
        "a,,,200,0.5,,-1\n"
        "a,,,200,inf,,10\n"
        "c,139.7,35.6,,0.5,,10\n"
        "d,,,200,,木造,10\n"
        "e,,,#DIV/0!,0.5,,10\n"
        "f,,,,,,10\n",
        encoding="utf-8",
    )
    status, out, err = eqres("assess", path, "--json", "--loss-model", "eqres")
    assert (status, out) == (2, "")
    expected = [
        "row 2, column G (cost_structure): -1 is out of range",
        'row 3, column A (id): "a" is already used in row 2',
        'row 3, column E (is_value): "inf" is not a number',
        "row 4, column B (lat): Latitude and longitude look swapped",
        "row 5, column F (structure): The paper's loss model (eqres) has no curves for wood",
        "row 6, column D (a0): The cell holds the Excel error #DIV/0!",
        "row 7, column D (a0): The building has no hazard",
        "row 7, column E (is_value): The building has no fragility",
    ]
    lines = err.splitlines()[1:]
    assert len(lines) == len(expected)
    assert all(line.startswith(f"{path}, {start}") for line, start in zip(lines, expected, strict=True))
    assert "5行目、F列" in eqres("assess", path, "--loss-model", "eqres", "--lang", "ja")[2]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (dict.fromkeys(["cost_structure", "cost_equipment", "cost_finish", "cost_other"], 0), "add up to 0"),
        ({"cost_structure": None}, "the structure's is blank"),
        ({"structure_curve": "h"}, 'no curve "h"'),
        ({"structure_curve": "g"}, "structure's fragility is in PGA and this component's in PGV"),
        ({"finish_curve": "g"}, "structure's fragility is in PGV and this component's in PGA"),
        ({"piloti": "maybe"}, "is no piloti"),
        ({"piloti": 1.2}, "is no piloti"),
        ({"retrofit_cost": 5}, "nothing that the retrofit changes"),
        ({"a0": None, "lat": 35.0}, "both latitude and longitude"),
        ({"a0": None, "lat": 28.7, "lon": 77.2}, "outside Japan"),
    ],
)
def test_errors_between_columns(one, change, message):
    with pytest.raises(InputError, match=message):
        one(OFFICE | change, curves=CURVES)


def test_piloti_as_zero_and_one_is_not_guessed(assess):
    with pytest.raises(InputError, match="both 0 and 1"):
        assess(OFFICE | {"piloti": 0}, OFFICE | {"piloti": 1})


def test_unknown_constants_and_options(one):
    with pytest.raises(InputError, match='Did you mean "equipment_median"'):
        one(OFFICE, constants={"equipmnt_median": 100})
    with pytest.raises(InputError, match="out of range"):
        one(OFFICE, constants={"pml_confidence": 90})
    with pytest.raises(InputError, match='takes no "period"'):
        one(OFFICE, period=100)
