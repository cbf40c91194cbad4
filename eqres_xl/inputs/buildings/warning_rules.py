"""The warnings that follow from a building's facts, and from the motion that it is given."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from eqres_xl.building.facts import BY_CURVE, BY_IS, BY_MURAO, BY_QU_QUN, BY_WOOD, Facts
from eqres_xl.building.inventory import COMPONENTS, EQUIPMENT
from eqres_xl.building.losses import scenario_losses
from eqres_xl.building.marks import Marks
from eqres_xl.compute import Floats, Mask
from eqres_xl.inputs.buildings import abroad
from eqres_xl.inputs.buildings.columns import column
from eqres_xl.inputs.buildings.design import Design
from eqres_xl.inputs.buildings.loss_model import COMPONENT_COSTS, strengthened
from eqres_xl.inputs.buildings.rules import Figure, Rule, apply_rules
from eqres_xl.inputs.buildings.storey_table import low_in_strength
from eqres_xl.spec import building_warnings
from eqres_xl.spec.building_constants import FITTED_PGV_LIMIT, HUGE_COST, MURAO_ERA_ENDS, PML_CONFIDENCE
from eqres_xl.spec.component_columns import NON_STRUCTURAL, OVERRIDABLE
from eqres_xl.spec.constants import Constants
from eqres_xl.spec.graded_columns import GRADED
from eqres_xl.spec.graded_constants import STRONGEST_PGV, TALLEST_STOREYS
from eqres_xl.spec.standard_columns import DESIGN, NEW_CODE, OLD_CODE
from eqres_xl.spec.standard_constants import NEW_CODE_COMPLETION, NEW_CODE_YEAR
from eqres_xl.spec.text import Text
from eqres_xl.tables.table import Table

if TYPE_CHECKING:
    from eqres_xl.inputs.buildings.load import Buildings, CheckedBuildings

_EQUIPMENT_ADDED = Text(
    "Your curve takes the frame's place, and the built-in damage to equipment is added to it. "
    "If it stands for the whole building, use the graded model.",
    "独自の曲線は架構の曲線として使い、これに内蔵の設備の被害を加えています。"
    "建物全体を表す曲線なら、段階損失モデル（graded）を使ってください。",
)
_LAST_OLD_COMPLETION = 1986  # a building of the old code that was completed later is warned of
_NON_STRUCTURAL = [COMPONENTS.index(key) for key in NON_STRUCTURAL]


class Rows(NamedTuple):
    """A table's buildings, as they are and after their retrofits."""

    table: Table
    facts: Facts
    after: Facts
    piloti_ignored: Mask
    design: Design
    estimated_cost: Mask

    def by(self, method: int) -> Mask:
        """True where the structure is modelled by this method, such as BY_IS."""
        return np.asarray(self.facts.method == method)

    def of_type(self, key: str) -> Mask:
        return np.asarray(column(self.table, "structure") == key)


def _for_any(components: tuple[str, ...], formula: str) -> str:
    """Write a formula that holds if `formula` does for any of these components, put in place of {c}."""
    return f"OR({','.join(formula.format(c=key) for key in components)})"


FACT_RULES: tuple[Rule[Rows], ...] = (
    Rule(abroad.ABROAD, test=lambda rows: abroad.inputs_abroad(rows.table), formula=abroad.ABROAD_FORMULA),
    Rule(
        building_warnings.AFTER_1994,
        test=lambda rows: rows.by(BY_MURAO) & (rows.facts.year > MURAO_ERA_ENDS[-1]),
        formula=f'AND(structure_method="murao",N(era_year)>{MURAO_ERA_ENDS[-1]})',
    ),
    Rule(
        building_warnings.NO_YEAR,
        test=lambda rows: rows.by(BY_MURAO) & np.isnan(rows.facts.year),
        formula='AND(structure_method="murao",era_year="")',
    ),
    Rule(
        building_warnings.SRC_AS_RC,
        test=lambda rows: rows.by(BY_MURAO) & rows.of_type("SRC"),
        formula='AND(structure_method="murao",read_structure="SRC")',
    ),
    Rule(
        building_warnings.IS_FOR_STEEL,
        test=lambda rows: rows.by(BY_IS) & (rows.of_type("S") | rows.of_type("LS")),
        formula='AND(structure_method="is",OR(read_structure="S",read_structure="LS"))',
    ),
    Rule(
        building_warnings.PILOTI_IGNORED,
        test=lambda rows: rows.piloti_ignored,
        formula='OR(AND(piloti<>"none",piloti<>1,NOT(piloti_applies)),'
        'AND(read_retrofit_piloti<>"",NOT(retrofit_by_type)))',
    ),
    Rule(
        building_warnings.HUGE_COST,
        test=lambda rows: rows.facts.cost.sum(axis=1) > HUGE_COST,
        formula=f"N(use_cost_total)>{HUGE_COST:G}",
    ),
    Rule(
        building_warnings.WOOD_NO_YEAR,
        test=lambda rows: rows.by(BY_WOOD) & np.isnan(rows.facts.year),
        formula='AND(structure_method="wood",era_year="")',
    ),
    Rule(
        building_warnings.WOOD_IS_IGNORED,
        test=lambda rows: rows.by(BY_WOOD) & ~np.isnan(rows.facts.is_value),
        formula='AND(structure_method="wood",read_is_value<>"")',
    ),
    Rule(
        building_warnings.STRENGTH_IGNORED,
        test=lambda rows: ~rows.facts.models.takes_strength & strengthened(rows.table),
        formula="AND(NOT(takes_strength),strengthened)",
    ),
    Rule(
        building_warnings.ISOLATION_ASSUMED,
        test=lambda rows: rows.facts.models.takes_strength & (rows.facts.isolated | rows.after.isolated),
        formula="AND(takes_strength,OR(read_isolated=1,read_retrofit_isolated=1))",
    ),
    Rule(
        building_warnings.TOO_TALL,
        test=lambda rows: (column(rows.table, "storeys") > TALLEST_STOREYS) & ~rows.by(BY_CURVE),
        formula=f'AND(N(read_storeys)>{TALLEST_STOREYS},structure_method<>"curve")',
    ),
    Rule(
        building_warnings.PART_WITHOUT_COST,
        test=lambda rows: (
            ~rows.facts.models.parts_apart
            & (rows.after.apart & (rows.facts.cost == 0))[:, _NON_STRUCTURAL].any(axis=1)
        ),
        formula="AND(NOT(parts_apart),"
        f"{_for_any(NON_STRUCTURAL, 'AND(retrofit_{c}_apart,{c}_cost_share=0)')})",
    ),
    Rule(
        building_warnings.RETROFIT_CHANGES_METHOD,
        test=lambda rows: (
            rows.after is not rows.facts
            and (rows.after.method != rows.facts.method) | (rows.after.apart != rows.facts.apart).any(axis=1)
        ),
        formula="OR(retrofit_structure_method<>structure_method,"
        f"{_for_any(OVERRIDABLE, 'retrofit_{c}_apart<>{c}_apart')})",
    ),
)


def _near_1981(rows: Rows) -> Mask:
    """True where no code is stated, and the year of completion could be of either."""
    year = rows.facts.year
    either_code = (year >= NEW_CODE_YEAR) & (year < NEW_CODE_COMPLETION)
    return rows.facts.models.takes_design & rows.by(BY_MURAO) & ~rows.design.stated & either_code


def _code_conflict(rows: Rows) -> Mask | bool:
    """True where the permit or the year denies a stated code, or the permit is later than the completion."""
    design = rows.design
    if not np.count_nonzero(design.stated):
        return False
    year = column(rows.table, "year")
    code = column(rows.table, "seismic_code")
    conflict = (code == NEW_CODE) & (design.new_permit == 0)
    conflict |= (code == OLD_CODE) & (design.new_permit == 1)
    conflict |= design.new_code & (year < NEW_CODE_YEAR)
    conflict |= design.old_code & (year > _LAST_OLD_COMPLETION)
    conflict |= design.permit_year > year
    return np.asarray(design.stated & conflict)


def _lone_structure_cost(rows: Rows) -> Mask | bool:
    """True where only the structure has a cost, so that the loss leaves out finish and equipment."""
    table = rows.table
    if not table.has("cost_structure"):
        return False
    lone = table.given("cost_structure") & ~table.any_given(set(COMPONENT_COSTS) - {"cost_structure"})
    return lone & rows.facts.models.takes_design & ~rows.by(BY_CURVE) & ~rows.by(BY_WOOD)


def _design_ignored(rows: Rows) -> Mask:
    """True where facts are given that the building's loss model does not read."""
    given = rows.table.any_given(field.key for field in DESIGN)
    given |= rows.table.given("floor_area") & ~rows.facts.has_cost
    return given & ~rows.facts.models.takes_design


_CODE_CONFLICT = (
    f'AND(stated_code<>"",OR(read_seismic_code&new_permit="{NEW_CODE}0",read_seismic_code&new_permit="{OLD_CODE}1",'
    f'AND(read_year<>"",OR(N(permit_year)>read_year,'
    f"IF(new_code,read_year<{NEW_CODE_YEAR},read_year>{_LAST_OLD_COMPLETION})))))"
)
_NO_OTHER_COST = "&".join(f"read_{key}" for key in COMPONENT_COSTS if key != "cost_structure") + '=""'
_ANY_DESIGN = "&".join(f"read_{field.key}" for field in DESIGN) + '<>""'
# Of the facts that the standard model alone reads.
DESIGN_RULES: tuple[Rule[Rows], ...] = (
    Rule(
        building_warnings.NEAR_1981,
        test=_near_1981,
        formula='AND(takes_design,structure_method="murao",stated_code="",'
        f"N(read_year)>={NEW_CODE_YEAR},N(read_year)<{NEW_CODE_COMPLETION})",
    ),
    Rule(building_warnings.CODE_CONFLICT, test=_code_conflict, formula=_CODE_CONFLICT),
    Rule(
        building_warnings.OLD_CODE_NO_YEAR,
        test=lambda rows: (
            rows.design.stated
            & rows.design.old_code
            & (rows.by(BY_MURAO) | rows.by(BY_WOOD))
            & np.isnan(column(rows.table, "year"))
            & np.isnan(rows.design.permit_year)
        ),
        formula='AND(takes_design,read_seismic_code="old",known_year="",'
        'OR(structure_method="murao",structure_method="wood"))',
    ),
    Rule(
        building_warnings.QU_QUN_IGNORED,
        test=lambda rows: rows.facts.models.takes_design & rows.table.given("qu_qun") & ~rows.by(BY_QU_QUN),
        formula='AND(takes_design,read_qu_qun<>"",structure_method<>"qu_qun")',
    ),
    Rule(
        building_warnings.DESIGN_IGNORED,
        test=_design_ignored,
        formula=f'AND(NOT(takes_design),OR({_ANY_DESIGN},AND(read_floor_area<>"",NOT(has_cost))))',
    ),
    Rule(
        building_warnings.LONE_STRUCTURE_COST,
        test=_lone_structure_cost,
        formula=f'AND(takes_design,read_cost_structure<>"",{_NO_OTHER_COST},'
        'structure_method<>"curve",structure_method<>"wood")',
    ),
    Rule(
        _EQUIPMENT_ADDED,
        test=lambda rows: (
            rows.facts.models.takes_design
            & rows.by(BY_CURVE)
            & ~(rows.facts.in_pga | rows.of_type("W") | rows.facts.apart[:, EQUIPMENT])
        ),
        formula='AND(structure_method="curve",equipment_method="built_in")',
    ),
    Rule(building_warnings.COST_ESTIMATED, test=lambda rows: rows.estimated_cost, formula="cost_estimated"),
)


def warn_of_facts(checked: CheckedBuildings) -> Marks[Text]:
    """Return the warnings that follow from the buildings' facts, and give the alert for any abroad."""
    table, before, after = checked.table, checked.before, checked.after
    warning_marks: Marks[Text] = Marks(len(table))
    piloti_ignored = before.piloti_ignored | after.piloti_ignored
    rows = Rows(table, before.facts, after.facts, piloti_ignored, checked.design, checked.estimated_cost)
    apply_rules((*FACT_RULES, *DESIGN_RULES), rows, warning_marks)
    if checked.storeys:
        warning_marks.add(low_in_strength(checked.storeys, table), building_warnings.LOW_CTU_SD)
    abroad.alert_if_abroad(table, warning_marks)
    return warning_marks


class Shaken(NamedTuple):
    """What `MOTION_RULES` test: n buildings, each with its surface motion."""

    facts: Facts
    motion: Floats
    past_fit: Mask  # the paper's model, at a PGV above the one that it was fitted at
    graded_pml_ratio: Floats


def _on_defaults(facts: Facts) -> Mask:
    """True where equipment, finish or other has the default median."""
    return np.asarray((facts.one_state & np.isnan(facts.median))[:, _NON_STRUCTURAL].any(axis=1))


_ON_DEFAULTS = _for_any(NON_STRUCTURAL, 'AND({c}_method="median",read_{c}_median="")')
_PAST_FIT = f"parts_apart,works_in_pgv,motion>{FITTED_PGV_LIMIT:g}"


def _compared(facts: Facts, past_fit: Mask) -> Mask:
    """True where the graded model's PML is set beside the paper's."""
    return past_fit & ((facts.method != BY_CURVE) | _on_defaults(facts))


COMPARED_FORMULA = f'AND({_PAST_FIT},OR(structure_method<>"curve",{_ON_DEFAULTS}))'

MOTION_RULES: tuple[Rule[Shaken], ...] = (
    Rule(
        building_warnings.BEYOND_CURVES,
        test=lambda rows: (
            ~rows.facts.models.parts_apart & (rows.facts.method != BY_CURVE) & (rows.motion > STRONGEST_PGV)
        ),
        formula=f'AND(NOT(parts_apart),structure_method<>"curve",motion>{STRONGEST_PGV:g})',
    ),
    Rule(
        building_warnings.DEFAULTS_AT_STRONG_MOTION,
        test=lambda rows: rows.past_fit.any() and rows.past_fit & _on_defaults(rows.facts),
        formula=f"AND({_PAST_FIT},{_ON_DEFAULTS})",
    ),
    Rule(
        building_warnings.GRADED_BESIDE,
        test=lambda rows: ~np.isnan(rows.graded_pml_ratio),
        formula="ISNUMBER(out_graded_pml_ratio)",
        figures={"pml": Figure(lambda rows: rows.graded_pml_ratio, "out_graded_pml_ratio")},
    ),
)


def warn_of_motion(buildings: Buildings, motion: Floats, constants: Constants) -> Floats:
    """Add the warnings that follow from each building's surface motion.

    Return the graded model's PML ratio where it is set beside the paper's, and NaN elsewhere.
    """
    facts = buildings.facts
    past_fit = facts.models.parts_apart & (motion > FITTED_PGV_LIMIT) & (buildings.measure == "pgv")
    graded_ratio = np.full(len(motion), np.nan)
    if past_fit.any():
        rows = np.flatnonzero(_compared(facts, past_fit))
        if len(rows):
            confidence = constants.overrides.get(PML_CONFIDENCE.key, PML_CONFIDENCE.value)
            graded = scenario_losses(buildings.under_model(GRADED), motion[rows], confidence, rows)
            graded_ratio[rows] = graded.quantile / graded.total_cost
    apply_rules(MOTION_RULES, Shaken(facts, motion, past_fit, graded_ratio), buildings.warning_marks)
    return graded_ratio
