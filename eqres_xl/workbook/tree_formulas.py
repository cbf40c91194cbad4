"""The event tree as formulas: its probabilities, the distribution of its loss, and PML.

A case's `leaf_` names are columns with a row for each path that the workbook has room for. The rows past
the last path in use hold zeros, and so add nothing to a sum.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from eqres_xl.spec import results
from eqres_xl.workbook.content import Content, Slot
from eqres_xl.workbook.formulas import CONFIDENCE, Case, by_key, first_of

# A cumulative probability this close to the confidence level has reached it.
REACHED = f"({CONFIDENCE}-1E-12)"


def exceedance(motion: str, median: str, log_std: str, milder: str = "") -> str:
    """P(this state or worse), capped at the milder state's. A state with no median cannot occur."""
    probability = f"NORMSDIST(LN({motion}/{median})/{log_std})"
    capped = f"MIN({milder},{probability})" if milder else probability
    return f"IF(N({median})*{motion}>0,{capped},0)"


def state_chance(
    case: Case, slot: Slot, motion: str, cells: Mapping[Slot, str], median: str = "median"
) -> str:
    """P(this state) at a motion: what the milder states leave, less the probability of a worse one.

    `cells` hold every state's probability at that motion, side by side. `median` may be "unfitted".
    """
    component, state = slot
    left = "1"
    if state:
        left = f"1-SUM({cells[component, 0]}:{cells[component, state - 1]})"
    if (component, state + 1) not in cells:
        return f"MAX(0,{left})"
    worse = exceedance(motion, *(case.state(component, state + 1, what) for what in (median, "log_std")))
    return f"MAX(0,{left}-{worse})"


def path_probabilities(content: Content, case: Case, chances: Mapping[Slot, str]) -> str:
    """Within SUMPRODUCT, the probability of every path, from the cells that hold each state's."""
    picked = []
    for component, count in content.states.items():
        rows = case(f"leaf_{component}")
        terms = (f"({rows}={state + 1})*{chances[component, state]}" for state in range(count + 1))
        picked.append(f"({'+'.join(terms)})")
    foundation, *others = picked
    return f"{foundation}*({case('leaf_lost')}+{'*'.join(others)})"


def mean_loss(case: Case, probabilities: str) -> str:
    return f"SUMPRODUCT({probabilities}*{case('leaf_loss')})"


def variance(case: Case, probabilities: str, mean: str) -> str:
    """A loss that is uniform over a range has a variance of its own: the width squared, over 12."""
    low, high, loss = (case(f"leaf_{what}") for what in ("low", "high", "loss"))
    # In LibreOffice a power that underflows is an error, where a product is 0.
    return f"SUMPRODUCT({probabilities}*(({loss}-{mean})*({loss}-{mean})+({high}-{low})^2/12))"


def not_exceeding(case: Case, probabilities: str, loss: str) -> str:
    low, high, density = (case(f"leaf_{what}") for what in ("low", "high", "density"))
    within = f"({high}>{loss})*({low}<{loss})*({loss}-{low})*{density}"
    return f"SUMPRODUCT({probabilities}*(({high}<={loss})+{within}))"


def exceeding(case: Case, weights: str, loss: str) -> str:
    low, high, density = (case(f"leaf_{what}") for what in ("low", "high", "density"))
    within = f"({high}>{loss})*({low}<={loss})*({high}-{loss})*{density}"
    return f"SUMPRODUCT({weights}*(({low}>{loss})+{within}))"


def steps_short(cumulative: str) -> str:
    """How many steps of the loss distribution fall short of the confidence level."""
    return f'COUNTIF({cumulative},"<"&{REACHED})'


def slope_after(case: Case, weights: str, step: str) -> str:
    """The probability, or the rate, per unit of loss between this step's loss and the next."""
    low, high, density = (case(f"leaf_{what}") for what in ("low", "high", "density"))
    return f"SUMPRODUCT({weights}*{density}*({low}<={step})*({high}>{step}))"


def loss_reaching(case: Case, passed: str, lack: str, slope: str) -> str:
    """The smallest loss at which the distribution reaches a limit, missed by `lack` at step `passed`.

    Between two steps it is straight, and what it then lacks it gains at the second all at once.
    """
    before, after = (f"INDEX({case('step_loss')},{step})" for step in (passed, f"{passed}+1"))
    return f"IF({passed}*{slope}>0,MIN({after},{before}+{lack}/{slope}),{after})"


def beta_size(mean: str, variance: str) -> str:
    """α + β of the beta distribution with this mean and variance of the loss ratio; 0 if there is none."""
    size = f"{mean}*(1-{mean})/{variance}-1"
    return f"IF({variance}>1E-18,IF({size}>1E-9,{size},0),0)"


def beta_pml(mean: str, variance: str, size: str, exact: str) -> str:
    """BETAINV may fail to converge at the ends, or where the distribution is all but normal."""
    shape = f"{size}*{mean},{size}*(1-{mean})"
    special = [
        (f"MIN({shape})<=0", exact),
        (f"MIN({shape})>1E6", f"{mean}+NORMSINV({CONFIDENCE})*SQRT({variance})"),
        (f"BETADIST(1E-12,{shape})>={CONFIDENCE}", "0"),
        (f"BETADIST(1-1E-12,{shape})<{CONFIDENCE}", "1"),
    ]
    return first_of(special, f"BETAINV({CONFIDENCE},{shape})")


def factor_pml(mean: str) -> str:
    return f"MIN(1,use_pml_factor*{mean})"


def chosen_pml(by_method: Sequence[str]) -> str:
    """The value for the chosen method, from those for beta, exact and factor."""
    *others, last = by_method
    return by_key("pml_method", dict(zip(results.PML_BY_METHOD, others, strict=False)), last)
