"""The published models. Coefficients stand as printed; the ranges of validity are recalled."""

from __future__ import annotations

import csv
import math
from dataclasses import replace
from functools import cache
from importlib.resources import files

import numpy as np

from eqres_xl.compute import Floats
from eqres_xl.hazard.amplification import site_amplification
from eqres_xl.hazard.ground_motion.model import LN10, Equation, Model, Validity
from eqres_xl.spec import ground_motion as spec
from eqres_xl.spec.constants import Constants
from eqres_xl.spec.units import GRAVITY

_LN_G, _LOG_G = math.log(GRAVITY), math.log10(GRAVITY)


def _from_bedrock(avs30: Floats, constants: Constants) -> Floats:
    return site_amplification(np.full_like(avs30, np.nan), avs30, constants)


def _annaka() -> list[Model]:
    validity = Validity(5.0, 8.1, 500, 200)
    pga = Equation(1.377, 0.614, 2.023, near=0.22, depth=0.00501).from_log10()
    pgv = Equation(-0.519, 0.725, 1.918, near=0.334, depth=0.00318).from_log10()
    pga = replace(pga, growth=0.699, sigma=0.5)
    pgv = replace(pgv, growth=0.653, sigma=math.hypot(0.46, 0.47))
    return [
        Model("annaka-pga", "pga", "epicentral", spec.ANNAKA_PGA, validity, pga, depth_weight=0.45),
        Model(
            "annaka-pgv",
            "pgv",
            "rupture",
            spec.ANNAKA_PGV,
            validity,
            pgv,
            between_within=0.46 / 0.47,
            site_term=_from_bedrock,
        ),
    ]


def _si_midorikawa(measure: str, constants: Constants) -> Model:
    on_vs600 = Model(
        "si-midorikawa-pgv",
        "pgv",
        "rupture",
        spec.SI_MIDORIKAWA_PGV,
        Validity(5.8, 8.3, 300, 120),
        Equation(-1.29, 0.58, 1, near=0.0028, growth=0.5, decay=0.002, depth=0.0038, sigma=0.2).from_log10(),
        kind_terms=(0.0, -0.02 * LN10, 0.12 * LN10),
        magnitude_cap=constants[spec.SI_MAGNITUDE_CAP],
    )
    if measure == "pgv":
        constant = on_vs600.equation.constant + math.log(constants[spec.SI_BEDROCK_FACTOR])
        equation = replace(on_vs600.equation, constant=constant)
        return replace(
            on_vs600, equation=equation, nied_sigma=on_vs600, site_term=_from_bedrock, takes_path_terms=True
        )
    equation = Equation(0.61, 0.50, 1, near=0.0055, growth=0.5, decay=0.003, depth=0.0043, sigma=0.2)
    return replace(
        on_vs600,
        name="si-midorikawa-pga",
        measure="pga",
        reference=spec.SI_MIDORIKAWA_PGA,
        equation=equation.from_log10(),
        kind_terms=(0.0, 0.01 * LN10, 0.22 * LN10),
        nied_sigma=on_vs600,
    )


def _fukushima_tanaka() -> Model:
    equation = Equation(1.30, 0.41, 1, near=0.032, growth=0.41, decay=0.0034, sigma=0.21).from_log10()
    validity = Validity(4.5, 8.2, 300, 100)
    return Model("fukushima-tanaka-pga", "pga", "rupture", spec.FUKUSHIMA_TANAKA, validity, equation)


def _kanno(row: dict[str, str]) -> Model:
    motion = row.pop("motion")
    c = {key: float(value) for key, value in row.items()}
    shallow = Equation(c["c1"], c["a1"], 1, near=c["d1"], growth=0.5, decay=-c["b1"], sigma=c["sigma1"])
    deep = Equation(c["c2"], c["a2"], 1, decay=-c["b2"], sigma=c["sigma2"])
    peak = motion in spec.MEASURES
    return Model(
        f"kanno-{motion}" if peak else f"kanno-sa-{motion}",
        motion if peak else "sa",
        "rupture",
        spec.KANNO,
        Validity(5.5, 8.2, 450, 180),
        shallow.from_log10(),
        branch=(lambda magnitude, depth: depth > 30, deep.from_log10()),
        period=math.nan if peak else float(motion),
        site_term=lambda avs30, constants: 10 ** (c["p"] * np.log10(avs30) + c["q"]),
    )


def _kanno_models() -> list[Model]:
    lines = (files(__package__) / "data" / "kanno.csv").read_text(encoding="utf-8").splitlines()
    return [_kanno(row) for row in csv.DictReader(lines[1:])]


def _early_models() -> list[Model]:
    validity = Validity(5.0, 8.0, 300, 70)
    donovan = Equation(math.log(1080), 0.5, 1.32, near=25, sigma=0.71)
    esteva = Equation(math.log(5.7) + _LN_G, 0.8, 2, near=40, sigma=0.64)
    cornell = Equation(-0.152 + _LN_G, 0.859, 1.803, near=25, sigma=0.57)
    mcguire = {"pga": (472, 0.278, 1.301), "pgv": (5.64, 0.401, 1.202), "pgd": (0.393, 0.434, 0.885)}
    return [
        Model("donovan-pga", "pga", "hypocentral", spec.DONOVAN, validity, donovan),
        Model("esteva-villaverde-pga", "pga", "hypocentral", spec.ESTEVA_VILLAVERDE, validity, esteva),
        Model("cornell-pga", "pga", "epicentral", spec.CORNELL, Validity(3.0, 7.7, 200, 70), cornell),
        *(
            Model(
                f"mcguire-{measure}",
                measure,
                "hypocentral",
                spec.MCGUIRE,
                Validity(5.3, 7.6, 125, 70),
                Equation(math.log10(a), b, c, near=25, sigma=0.22).from_log10(),
            )
            for measure, (a, b, c) in mcguire.items()
        ),
    ]


def _joyner_boore() -> list[Model]:
    pga = Model(
        "joyner-boore-pga",
        "pga",
        "surface",
        spec.JOYNER_BOORE,
        Validity(5.0, 7.7, 370, 20),
        Equation(-1.02 + _LOG_G, 0.249, 1, decay=0.00255, sigma=0.26).from_log10(),
        fictitious_depth=7.3,
    )
    pgv = replace(
        pga,
        name="joyner-boore-pgv",
        measure="pgv",
        validity=Validity(5.3, 7.4, 370, 20),
        equation=Equation(-0.67, 0.489, 1, decay=0.00256, sigma=0.22).from_log10(),
        fictitious_depth=4.0,
        site_term=lambda avs30, constants: np.where(avs30 < constants[spec.SOIL_BELOW], 10**0.17, 1.0),
    )
    return [pga, pgv]


def _sadigh() -> Model:
    large = Equation(-1.274 + _LN_G, 1.1, 2.1, near=math.exp(-0.48451), growth=0.524)
    return Model(
        "sadigh-pga",
        "pga",
        "rupture",
        spec.SADIGH,
        Validity(4.0, 8.0, 100, 25),
        Equation(-0.624 + _LN_G, 1.0, 2.1, near=math.exp(1.29649), growth=0.25),
        branch=(lambda magnitude, depth: magnitude > 6.5, large),
        magnitude_cap=8.5,
        sigma_of_magnitude=lambda magnitude: np.where(magnitude > 7.21, 0.38, 1.39 - 0.14 * magnitude),
    )


@cache
def _models() -> dict[str, Model]:
    models = [
        *(_si_midorikawa(measure, Constants()) for measure in ("pgv", "pga")),
        *_annaka(),
        _fukushima_tanaka(),
        *_kanno_models(),
        *_early_models(),
        *_joyner_boore(),
        _sadigh(),
    ]
    return {model.name: model for model in models}


def model_names() -> list[str]:
    """The models of peak motions. Spectral ones are named `kanno-sa-<period in seconds>`."""
    return [name for name, model in _models().items() if model.measure != "sa"]


def spectrum_models() -> list[Model]:
    """Kanno's models of 5%-damped spectral acceleration, by rising period."""
    return [model for model in _models().values() if model.measure == "sa"]


def find_model(name: str, constants: Constants) -> Model | None:
    if name.startswith("kanno-sa-") and "." in name:
        name = name.rstrip("0").rstrip(".")
    model = _models().get(name)
    # Si and Midorikawa's rest on constants that a run can override.
    return _si_midorikawa(model.measure, constants) if model and model.nied_sigma else model
