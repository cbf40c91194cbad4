"""Every building's losses, each computed when it is first asked for. Money is as the inventory has it."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from eqres_xl.building import losses, retrofit
from eqres_xl.building.facts import WOOD
from eqres_xl.building.inventory import Inventory
from eqres_xl.building.models.model import BY_IS_CURVE
from eqres_xl.building.pml_basis import PmlBasis
from eqres_xl.compute import Floats, Ints, Mask
from eqres_xl.hazard.curves import SiteHazard
from eqres_xl.inputs.assessment import rules
from eqres_xl.inputs.assessment.load import Inputs
from eqres_xl.inputs.buildings.columns import repeated
from eqres_xl.inputs.buildings.load import Buildings
from eqres_xl.inputs.buildings.pml_warning_rules import COLLAPSE_RULES, PML_RULES, Collapse, Pml
from eqres_xl.inputs.buildings.rules import apply_rules
from eqres_xl.running.job import Request
from eqres_xl.spec.building_constants import DISCOUNT_RATE, RETROFIT_LIFE
from eqres_xl.spec.standard_columns import AT_MOTION
from eqres_xl.spec.text import Text

_AT_MOTION = Text("Assessing buildings", "建物を評価中")
_IN_A_YEAR = Text("Integrating over the hazard", "年間の損失を計算中")
_IS_NEEDS_PGV = Text(
    "The curves by Is value are in PGV, so no required Is can be found for a building in PGA. "
    "Leave it blank.",
    "Is値による曲線は最大速度に対するものなので、最大加速度で評価する建物の必要Is値は求められません。"
    "空欄にしてください。",
)


class Losses:
    """The losses of some rows of an inventory, which is the present one or the retrofitted one."""

    def __init__(self, inputs: Inputs, request: Request, inventory: Inventory, rows: Ints | slice) -> None:
        self._inputs = inputs
        self._request = request
        self._rows = rows
        self.inventory = inventory.take(rows)
        self.rule = inputs.rule.take(rows)

    @cached_property
    def at_motion(self) -> losses.ScenarioLosses:
        """The losses at the motion at which each building is assessed."""
        motion = self._inputs.loss_motion[self._rows]
        progress = self._request.stage(_AT_MOTION)
        return losses.scenario_losses(self.inventory, motion, self.rule.confidence, progress=progress)

    @cached_property
    def beta(self) -> tuple[Floats, Mask]:
        """The PML by the beta method, and where no beta distribution fits."""
        return losses.beta_pml(self.at_motion)

    @cached_property
    def pml(self) -> Floats:
        """The PML by the run's definition."""
        if self._inputs.definition != AT_MOTION:
            return self._inputs.basis.take(self._rows).pml(self.inventory)
        beta_pml = None
        if (self.rule.method == losses.BETA).any():
            beta_pml, _ = self.beta
        return losses.pml(self.at_motion, self.rule, beta_pml)

    @cached_property
    def annual(self) -> losses.AnnualLosses:
        """The annual losses, which are NaN for a building with no hazard."""
        inputs, rows = self._inputs, self._rows
        curves, curve, scale = inputs.hazard
        hazard = SiteHazard(curves, curve[rows], scale[rows])
        progress = self._request.stage(_IN_A_YEAR)
        annual = losses.annual_losses(self.inventory, hazard, inputs.rate[rows], progress)
        for values in annual:
            values[~inputs.has_hazard[rows]] = np.nan
        return annual

    @cached_property
    def total_cost(self) -> Floats:
        return self.inventory.total_cost

    def business_loss(self) -> Floats:
        return self.at_motion.downtime_days * self.inventory.daily_loss

    def annual_business_loss(self) -> Floats:
        return self.annual.downtime_days * self.inventory.daily_loss

    def annual_total_loss(self) -> Floats:
        return self.annual.mean + self.annual_business_loss()


class Assessment:
    """All results of the buildings. The warnings that go with a result are added as it is computed."""

    def __init__(self, inputs: Inputs, request: Request) -> None:
        self._inputs = inputs
        self._request = request
        self._buildings = inputs.buildings
        self.present = Losses(inputs, request, inputs.buildings.inventory, slice(None))

    @cached_property
    def pml(self) -> Floats:
        present, buildings = self.present, self._buildings
        if self._inputs.definition != AT_MOTION:
            return present.pml
        by_beta = present.rule.method == losses.BETA
        fell_back = np.zeros_like(by_beta)
        if by_beta.any():
            _, fell_back = present.beta
        subject = Pml(present.at_motion.mean, present.pml, by_beta, fell_back)
        apply_rules(PML_RULES, subject, buildings.warning_marks)
        if buildings.models.one_whole.any():
            collapse = Collapse(self.chances[-1], buildings.models.one_whole, present.rule)
            apply_rules(COLLAPSE_RULES, collapse, buildings.warning_marks)
        return present.pml

    @cached_property
    def annual(self) -> losses.AnnualLosses:
        subject = rules.Annual(self._inputs.hazard_source, self.extension_share())
        apply_rules(rules.ANNUAL_RULES, subject, self._buildings.warning_marks)
        return self.present.annual

    def extension_share(self) -> Floats:
        """Return the share of AEL that comes from beyond the ends of the hazard curve."""
        annual = self.present.annual
        return annual.from_extensions / np.where(annual.mean > 0, annual.mean, 1.0)

    @cached_property
    def nel_by_component(self) -> Floats:
        """Each building's NEL by component: shape (n, components)."""
        return losses.losses_by_component(self.present.inventory, self._inputs.loss_motion)

    @cached_property
    def chances(self) -> Floats:
        """The probability of no damage to the frame, and of each grade: shape (1 + grades, n)."""
        return losses.grade_chances(
            self.present.inventory, self._buildings.state_grades, self._inputs.loss_motion
        )

    def pml_ratio_with_medians(self, factor: float) -> Floats:
        """Return the PML ratio with all medians multiplied by a factor."""
        return self._inputs.basis.times(1 / factor).pml(self.present.inventory) / self.present.total_cost

    def pml_ratio_on_ground(self, amplification: Floats) -> Floats:
        """Return the PML ratio on other ground. It is NaN where none is given, or a surface motion is."""
        inputs = self._inputs
        ratio = np.full(len(amplification), np.nan)
        given_at_surface = inputs.table.given("scenario_pgv") & (inputs.definition == AT_MOTION)
        rows = np.flatnonzero(~np.isnan(amplification) & ~given_at_surface)
        if len(rows):
            factor = self._buildings.loss_amplification(amplification) / inputs.sites.amplification
            basis = inputs.basis.take(rows).times(factor[rows])
            ratio[rows] = basis.pml(self.present.inventory.take(rows)) / self.present.total_cost[rows]
        return ratio

    @cached_property
    def required_is(self) -> retrofit.RequiredIs:
        return required_is(self._buildings, self._inputs.basis, self._request)

    @cached_property
    def retrofitted(self) -> Losses:
        """The losses of the buildings that have a retrofit. `after_retrofit` puts them in their rows."""
        buildings = self._buildings
        rows = np.flatnonzero(buildings.has_retrofit)
        retrofitted = Losses(self._inputs, self._request, buildings.retrofitted, rows)
        subject = rules.Retrofit(self.present.at_motion.mean, self.after_retrofit(retrofitted.at_motion.mean))
        apply_rules(rules.RETROFIT_RULES, subject, buildings.warning_marks)
        return retrofitted

    def after_retrofit(self, values: Floats) -> Floats:
        """Put each value in its building's row. A building with no retrofit gets NaN."""
        by_building = np.full(len(self._inputs.table), np.nan)
        by_building[self._buildings.has_retrofit] = values
        return by_building

    @cached_property
    def retrofit_benefit(self) -> Floats:
        """The present value of the fall in AEL and annual business loss."""
        table, traced = self._buildings.table, self._buildings.traced
        rows = self._buildings.has_retrofit
        life = traced.with_default(table[RETROFIT_LIFE.key], rows, RETROFIT_LIFE)
        discount = traced.with_default(table[DISCOUNT_RATE.key], rows, DISCOUNT_RATE)
        saved = self.present.annual_total_loss() - self.after_retrofit(self.retrofitted.annual_total_loss())
        return saved * retrofit.annuity_factor(discount, life)


def required_is(buildings: Buildings, basis: PmlBasis, request: Request) -> retrofit.RequiredIs:
    """Find the Is value that meets each building's target PML. It is NaN where there is no target.

    Raise InputError for a target that no Is value can describe.
    """
    table = buildings.table
    if not table.given("target_pml_ratio").any():
        blank = repeated(np.nan, len(table))
        return retrofit.RequiredIs(blank, blank)
    target = table["target_pml_ratio"] * buildings.inventory.total_cost
    has_target = ~np.isnan(target)
    wooden = buildings.facts.structure == WOOD
    table.reject(has_target & (buildings.measure == "pga"), "target_pml_ratio", _IS_NEEDS_PGV)
    request.findings.check()
    value, lowest = np.full((2, len(table)), np.nan)
    for model, in_model in buildings.models.rows.items():
        wanted = has_target & ~wooden & in_model
        rows = np.flatnonzero(wanted)
        if len(rows):
            value[rows], lowest[rows] = retrofit.required_is(
                buildings.inventory.take(rows),
                by_is=buildings.traced.curve(model.curves[BY_IS_CURVE], wanted),
                basis=basis.take(rows),
                target=target[rows],
                strength=buildings.strength[rows],
            )
    apply_rules(rules.TARGET_RULES, rules.Target(has_target, wooden, value), buildings.warning_marks)
    return retrofit.RequiredIs(value, lowest)
