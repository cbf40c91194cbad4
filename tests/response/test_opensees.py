from dataclasses import replace

import numpy as np
import pytest

from eqres_xl.building.response import analysis, kernels
from tests.response.models import nine_storeys, quake
from tests.support import missing


@pytest.fixture(scope="module")
def peer():
    try:
        from benchmarks import response_peer
    except (ImportError, RuntimeError):  # openseespy raises the latter where its library will not load
        missing("openseespy is not installed")
    return response_peer


@pytest.mark.parametrize("degrading", [True, False])
def test_springs_follow_opensees_along_a_random_path(peer, degrading):
    model = replace(nine_storeys(), degrading=degrading)
    turns = np.random.default_rng(1).standard_normal(80) * np.geomspace(0.001, 0.08, 80)
    path = np.interp(np.arange(8000) / 100, np.arange(81), [0, *turns])
    peer.ops.wipe()
    peer.ops.testUniaxialMaterial(peer.define_spring(model, 0))
    theirs = []
    for displacement in path.tolist():
        peer.ops.setStrain(displacement)
        theirs.append(peer.ops.getStress())
    difference = np.abs(kernels.cycle(analysis.springs(model), degrading, 0.4, path) - theirs)
    # OpenSees does not locate zero shear within an increment, and can lag for a few points after it.
    assert np.quantile(difference, 0.99) < 1e-3
    assert difference.max() < 1e-3 * model.shear[0, 1]


@pytest.mark.parametrize("degrading", [True, False])
@pytest.mark.parametrize("tangent_damping", [True, False])
@pytest.mark.parametrize(("seed", "pgv"), [(1, 40), (2, 90), (3, 160)])
def test_every_storeys_peak_drift_is_within_two_percent(
    peer, tmp_path, degrading, tangent_damping, seed, pgv
):
    model, wave = replace(nine_storeys(), degrading=degrading, tangent_damping=tangent_damping), quake(seed)
    wave = replace(wave, acceleration=wave.acceleration[750:2300])
    run, _, _ = analysis.settle(model, wave, pgv / wave.pgv, 0.005)
    assert run.demand > 0.002
    assert run.drift == pytest.approx(peer.peak_drifts(model, wave, pgv / wave.pgv, 10, tmp_path), rel=0.02)
