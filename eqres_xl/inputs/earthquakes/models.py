"""Ground-motion models from users' own equations, and the choice of a model by name."""

from __future__ import annotations

import difflib
import math
import unicodedata
from collections.abc import Mapping

from eqres_xl.hazard.ground_motion import Equation, Model, Validity, find_model, model_names
from eqres_xl.spec.constants import Assumption, Constants
from eqres_xl.spec.errors import Findings, Place
from eqres_xl.spec.ground_motion import DISTANCES, EQUATIONS, MEASURES, OWN
from eqres_xl.spec.source_messages import WHICH_EQUATION
from eqres_xl.spec.sources import DEFAULT_MODEL
from eqres_xl.spec.text import Text, join
from eqres_xl.tables.grid import Source
from eqres_xl.tables.reader import Table, read_table

_TAKEN = Text(
    "A built-in model has this name. Choose another.",
    "内蔵の距離減衰式と同じ名前です。別の名前にしてください。",
)
_UNKNOWN = Text(
    'There is no ground-motion model "{name}".{guess} Choose from: {names}.',
    "距離減衰式「{name}」はありません。{guess}次から選んでください: {names}。",
)
_GUESS = Text(' Did you mean "{name}"?', "「{name}」ではありませんか。")
_ABOUT = Text(
    "{label}. {measure} on {ground}, by {distance}. {note}",
    "{label}。{ground}の{measure}を、{distance}から求めます。{note}",
)
# The field of `Equation` that each column gives.
_COEFFICIENTS = {
    "c0": "constant",
    "c1": "magnitude",
    "c2": "magnitude2",
    "c3": "depth",
    "c4": "spreading",
    "c5": "near",
    "c6": "growth",
    "c7": "decay",
    "sigma": "sigma",
}


def _key(name: str) -> str:
    return unicodedata.normalize("NFKC", name).strip().lower().replace("_", "-").replace("–", "-")


def load_equations(source: Source | None, findings: Findings) -> dict[str, Model]:
    """Return the user's own models by name. Without a table there are none."""
    if source is None:
        return {}
    table = read_table(source, EQUATIONS, findings)
    models = {}
    for row, name in enumerate(table["name"]):
        if find_model(_key(name), Constants()):
            findings.error(_TAKEN, table.place(row, "name"))
        models[str(name)] = _own_model(table, row)
    return models


def _own_model(table: Table, row: int) -> Model:
    def bound(key: str, otherwise: float) -> float:
        return float(table[key][row]) if table.given(key)[row] else otherwise

    equation = Equation(**{name: float(table[key][row]) for key, name in _COEFFICIENTS.items()})
    if table["base"][row] != "ln":
        equation = equation.from_log10()
    return Model(
        name=str(table["name"][row]),
        measure=str(table["measure"][row]),
        distance=str(table["distance"][row]),
        reference=OWN,
        validity=Validity(
            min_magnitude=bound("min_magnitude", -math.inf),
            max_magnitude=bound("max_magnitude", math.inf),
            max_distance=bound("max_distance", math.inf),
        ),
        equation=equation,
        fictitious_depth=float(table["c8"][row]),
    )


def choose_model(
    name: str, own: Mapping[str, Model], constants: Constants, findings: Findings, place: Place
) -> Model | None:
    """Return the model of that name and cite it among the assumptions, or record an error and return None."""
    own_by_key = {_key(label): model for label, model in own.items()}
    model = own_by_key.get(_key(name)) or find_model(_key(name), constants)
    if model is None:
        names = [*own, *model_names()]
        close = difflib.get_close_matches(_key(name), names, n=1)
        guess = _GUESS.format(name=close[0]) if close else ""
        listed = join([*names, "kanno-sa-0.05 … kanno-sa-5"])
        findings.error(_UNKNOWN.format(name=name, guess=guess, names=listed), place)
    elif model.measure in MEASURES and model.distance in DISTANCES:  # else its row has an error
        constants.cite(describe_model(model))
    return model


def requested_model(
    name: str | None, own: Mapping[str, Model], constants: Constants, findings: Findings, place: Place
) -> Model | None:
    """Do as `choose_model` does. Without a name, take the user's only equation, or else the default."""
    if not name and len(own) > 1:
        findings.error(WHICH_EQUATION.format(names=join(own)), place)
        return None
    name = name or next(iter(own), DEFAULT_MODEL)
    return choose_model(name, own, constants, findings, place)


def describe_model(model: Model) -> Assumption:
    """Return the model's entry among the assumptions: what it predicts, on what ground, and from what."""
    reference = model.reference
    about = _ABOUT.format(
        label=reference.label,
        measure=MEASURES[model.measure].label,
        ground=reference.ground,
        distance=DISTANCES[model.distance].label,
        note=reference.note,
    )
    label = Text("Ground-motion model", "距離減衰式")
    return Assumption(f"model:{model.name}", label, model.name, reference.status, about)
