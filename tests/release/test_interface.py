"""What has been released stays."""

import pytest

from eqres_xl.spec import scenarios, standard_constants
from eqres_xl.spec.columns import named_fields, split_names
from eqres_xl.spec.errors import NOWHERE, Findings
from eqres_xl.tables.settings import read_constants
from tests.release import interface


@pytest.mark.parametrize("kind", interface.KINDS)
def test_the_public_names_are_those_released(kind):
    released = {item for item in interface.released() if item[0] == kind}
    current = interface.current(kind)
    assert sorted(released - current) == [], "users depend on these names: restore them"
    assert sorted(current - released) == [], (
        "if these are meant to be public: python -m tests.release.interface"
    )


@pytest.mark.parametrize(
    ("name", "key"),
    [
        ("Days closed", "downtime_days"),
        ("Days closed (days)", "downtime_days"),
        ("Lost profit (million yen)", "mean_business_loss"),
        ("Days closed, worst site", "longest_downtime_days"),
        ("Downtime", "downtime_days"),
    ],
)
def test_a_label_of_an_earlier_version_still_names_its_column(name, key):
    fields = [scenarios.DOWNTIME_DAYS, scenarios.BUSINESS_LOSS, scenarios.LONGEST_DOWNTIME]
    assert [field.key for field in named_fields(fields, split_names(name, fields), NOWHERE)] == [key]


def test_a_label_of_an_earlier_version_still_names_its_constant():
    overrides = read_constants({"Days closed: equipment, Light": 7}, standard_constants.CONSTANTS, Findings())
    assert overrides == {"standard_equipment_days_light": 7}
