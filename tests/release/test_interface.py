"""What has been released stays."""

import pytest

from tests.release import interface


@pytest.mark.parametrize("kind", interface.KINDS)
def test_the_public_names_are_those_released(kind):
    released = {item for item in interface.released() if item[0] == kind}
    current = interface.current(kind)
    assert sorted(released - current) == [], "users depend on these names: restore them"
    assert sorted(current - released) == [], (
        "if these are meant to be public: python -m tests.release.interface"
    )
