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


def motion_from_median(case: Case, slot: Slot, z: int, absent: str, median: str = "median") -> str:
    """Return the motion `z` times ζ from a state's median, or `absent` if the state is not in use."""
    centre = case.state(*slot, median)
    log_std = case.state(*slot, "log_std")
    return f'IF({centre}="",{absent},{centre}*EXP({z}*{log_std}))'


def state_chance(
    case: Case, slot: Slot, motion: str, cells: Mapping[Slot, str], median: str = "median"
) -> str:
    """P(this state) at a motion: what the milder states leave, less the probability of a worse one.

    `cells` hold every state's probability at that motion, side by side. `median` may be "unfitted".
    """
    component, state = slot
    remaining = "1"
    if state:
        remaining = f"1-SUM({cells[component, 0]}:{cells[component, state - 1]})"
    if (component, state + 1) not in cells:
        return f"MAX(0,{remaining})"
    worse_median = case.state(component, state + 1, median)
    worse_log_std = case.state(component, state + 1, "log_std")
    worse = exceedance(motion, worse_median, worse_log_std)
    return f"MAX(0,{remaining}-{worse})"


def path_probabilities(content: Content, case: Case, chances: Mapping[Slot, str]) -> str:
    """Return every path's probability, for use within SUMPRODUCT. `chances` hold each state's."""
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
    """Return the loss ratio's variance. A path's uniform range adds its width squared, over 12."""
    low, high, loss = (case(f"leaf_{what}") for what in ("low", "high", "loss"))
    # In LibreOffice a power that underflows is an error, where a product is 0.
    return f"SUMPRODUCT({probabilities}*(({loss}-{mean})*({loss}-{mean})+({high}-{low})^2/12))"


def not_exceeding(case: Case, probabilities: str, loss: str) -> str:
    """Return the probability that the loss ratio is at most `loss`."""
    low, high, density = (case(f"leaf_{what}") for what in ("low", "high", "density"))
    within = f"({high}>{loss})*({low}<{loss})*({loss}-{low})*{density}"
    return f"SUMPRODUCT({probabilities}*(({high}<={loss})+{within}))"


def exceeding(case: Case, weights: str, loss: str) -> str:
    """Return the probability, or the annual rate if `weights` are rates, of a loss ratio above `loss`."""
    low, high, density = (case(f"leaf_{what}") for what in ("low", "high", "density"))
    within = f"({high}>{loss})*({low}<={loss})*({high}-{loss})*{density}"
    return f"SUMPRODUCT({weights}*(({low}>{loss})+{within}))"


def steps_short(cumulative: str) -> str:
    """Count the steps of the loss distribution that fall short of the confidence level."""
    return f'COUNTIF({cumulative},"<"&{REACHED})'


def slope_after(case: Case, weights: str, step: str) -> str:
    """Return the probability, or the rate, per unit of loss between this step's loss and the next."""
    low, high, density = (case(f"leaf_{what}") for what in ("low", "high", "density"))
    return f"SUMPRODUCT({weights}*{density}*({low}<={step})*({high}>{step}))"


def loss_reaching(case: Case, passed: str, shortfall: str, slope: str) -> str:
    """Return the smallest loss at which the distribution reaches a limit.

    At step number `passed` it misses the limit by `shortfall`. From there it rises at `slope`, and if that is
    not enough it jumps past the limit at the next step.
    """
    before = f"INDEX({case('step_loss')},{passed})"
    after = f"INDEX({case('step_loss')},{passed}+1)"
    return f"IF({passed}*{slope}>0,MIN({after},{before}+{shortfall}/{slope}),{after})"


def beta_size(mean: str, variance: str) -> str:
    """α + β of the beta distribution with this mean and variance of the loss ratio; 0 if there is none."""
    size = f"{mean}*(1-{mean})/{variance}-1"
    return f"IF({variance}>1E-18,IF({size}>1E-9,{size},0),0)"


def beta_pml(mean: str, variance: str, size: str, exact: str) -> str:
    """Return the PML by the beta distribution whose α + β is `size`, or `exact` if there is none.

    BETAINV may fail to converge at the ends, or where the distribution is all but normal. Those cases are
    taken first.
    """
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
    """Return the value for the chosen method, from those for beta, exact and factor."""
    *others, last = by_method
    return by_key("pml_method", dict(zip(results.PML_BY_METHOD, others, strict=False)), last)
