import pandas as pd
import pytest

import eqres_xl


@pytest.fixture(scope="session")
def assess():
    """Run the assessment on rows given as dictionaries; other tables are dictionaries of columns."""

    def run(*rows, **arguments):
        for key in ("hazard", "curves"):
            if isinstance(arguments.get(key), dict):
                arguments[key] = pd.DataFrame(arguments[key])
        return eqres_xl.run("assess", pd.DataFrame(rows), **arguments)

    return run


@pytest.fixture(scope="session")
def one(assess):
    return lambda row, **arguments: assess(row, **arguments).json()[0]
