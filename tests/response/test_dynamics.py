import itertools
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, signal

from eqres_xl.building.response import analysis, kernels
from eqres_xl.building.response.analysis import analyse, settle, shake
from tests.response.models import motion, nine_storeys, quake, uniform

KINDS = [{"degrading": a, "tangent_damping": b} for a, b in itertools.product((True, False), repeat=2)]


def cycle(model, path):
    return kernels.cycle(analysis.springs(model), model.degrading, model.unloading_exponent, np.array(path))


@pytest.mark.parametrize("n", [1, 2, 9, 100])
def test_periods_of_a_uniform_building(n):
    model = uniform(n)
    expected = 2 * 10 * np.sin((2 * np.arange(1, n + 1) - 1) * np.pi / (4 * n + 2))
    assert model.frequencies == pytest.approx(expected, rel=1e-12)
    assert model.mass_shares.sum() == pytest.approx(1)
    assert model.participation.sum(axis=0) == pytest.approx(1)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("damping", [0, 0.03, 0.2])
def test_a_sudden_steady_acceleration(kind, damping):
    run, _, _ = settle(uniform(damping=damping, **kind), motion(np.ones(100)), 1, 0.005)
    overshoot = np.exp(-np.pi * damping / np.sqrt(1 - damping**2))
    assert 4 * run.demand == pytest.approx((1 + overshoot) / 100, rel=5e-4)


@pytest.mark.parametrize("ratio", [0.5, 1.0, 2.0])
def test_steady_harmonic_response(ratio):
    time = np.arange(0, 40, 0.002)
    run = shake(uniform(damping=0.05), motion(np.sin(10 * ratio * time), 0.002), 1, 1, trace=True)
    steady = np.abs(run.history[len(time) - 1500 : len(time), 0, 0]).max()
    assert steady == pytest.approx(0.01 / np.hypot(1 - ratio**2, 0.1 * ratio), rel=5e-4)


def test_an_elastic_plastic_storey_under_a_sudden_load():
    # Work balance: a load of 3/4 of the strength gives a ductility of 1/(2(1 − 3/4)) = 2.
    for degrading in (True, False):
        model = uniform(ratios=(0, 0), damping=0, degrading=degrading)
        assert 4 * shake(model, motion(np.full(300, 0.75)), 1, 10).demand == pytest.approx(0.02, rel=1e-4)


def test_nine_linear_storeys_match_the_exact_solution():
    model, wave = nine_storeys(), quake(1)
    to_drift = np.eye(9) - np.eye(9, k=-1)
    stiffness = to_drift.T @ np.diag(model.slopes[:, 0]) @ to_drift / model.mass[:, None]
    beta = 0.06 / np.sqrt(np.linalg.eigvals(stiffness).min())
    state = np.block([[np.zeros((9, 9)), np.eye(9)], [-stiffness, -beta * stiffness]])
    system = (
        state,
        np.repeat([0.0, -1.0], 9)[:, None],
        np.hstack([to_drift, np.zeros((9, 9))]),
        np.zeros((9, 1)),
    )
    time = np.arange(len(wave.acceleration)) * wave.interval
    exact = signal.lsim(system, wave.acceleration / 1000, time)[1]
    assert (np.abs(exact) < model.displacement[:, 0]).all()
    ours = shake(model, wave, 0.1, 4, trace=True).history[: len(time), :, 0]
    assert np.abs(ours).max(axis=0) == pytest.approx(np.abs(exact).max(axis=0), rel=3e-3)


@pytest.mark.parametrize("kind", KINDS)
def test_energy_balances(kind):
    model, wave, fine = replace(nine_storeys(), **kind), quake(2), 20
    h = wave.interval / fine
    ground = np.interp(np.arange(1800 * fine) / fine, np.arange(1800), wave.acceleration[:1800]) / wave.pgv
    run = shake(model, motion(ground, h), 1, 1, trace=True)
    assert 0.008 < run.demand < 0.1
    drift, shear = run.history[: len(ground)].transpose(2, 0, 1)
    velocity = np.gradient(np.cumsum(drift, axis=1), h, axis=0)
    supplied = -integrate.cumulative_trapezoid(velocity @ model.mass * ground, dx=h)
    kinetic = 0.5 * velocity[1:] ** 2 @ model.mass
    moves = np.diff(drift, axis=0)
    springs = np.cumsum(((shear[1:] + shear[:-1]) / 2 * moves).sum(axis=1))
    rises = np.diff(shear, axis=0) if model.tangent_damping else model.slopes[:, 0] * moves
    dampers = np.cumsum((0.06 / model.frequencies[0] * rises * moves / h).sum(axis=1))
    assert min(springs[-1], dampers[-1]) > 0.05 * supplied[-1]
    assert np.abs(kinetic + springs + dampers - supplied).max() < 2e-4 * supplied.max()


@pytest.mark.parametrize("kind", KINDS)
def test_halving_the_final_step_again_changes_little(kind):
    model, waves = replace(nine_storeys(), **kind), [quake(seed) for seed in range(12)]
    runs = analyse(model, waves, np.arange(12), np.geomspace(10, 200, 12), 0.005)
    finer = [
        shake(model, w, s, 2 * n).demand for w, s, n in zip(waves, runs.scale, runs.substeps, strict=True)
    ]
    assert runs.converged.all()
    assert finer == pytest.approx(runs.demand, rel=0.01)


def test_kinematic_loops_follow_masing():
    model = uniform(ratios=(0.3, 0.05), degrading=False)
    # The skeleton has 100 at 0.01, 190 at 0.04 and 220 at 0.1; the way back is the skeleton doubled.
    assert cycle(model, [0.1, 0.08, 0.02, -0.1, 0.1]) == pytest.approx([220, 20, -160, -220, 220])


def test_takeda_loops_degrade_and_aim_at_the_peak():
    unloading = 1e4 * 10**-0.4
    origin = 0.1 - 220 / unloading
    path = [0.1, 0.09, origin, (origin - 0.01) / 2, -0.01, 0.0, 0.05, 0.1]
    expected = [220, 220 - 0.01 * unloading, 0, -50, -100, 0, 110, 220]
    assert cycle(uniform(ratios=(0.3, 0.05)), path) == pytest.approx(expected, abs=1e-9)


@given(
    st.lists(st.floats(-0.2, 0.2), min_size=1, max_size=12),
    st.floats(0.01, 1),
    st.floats(0, 1),
    st.floats(0, 1),
    st.booleans(),
)
def test_springs_never_give_back_more_than_they_took(turns, second, third, exponent, degrading):
    model = uniform(ratios=(second, second * third), degrading=degrading, unloading_exponent=exponent)
    path = np.interp(np.arange(400 * len(turns) + 1) / 400, np.arange(len(turns) + 1), [0, *turns])
    shear = cycle(model, path)
    assert integrate.cumulative_trapezoid(shear, path).min() > -1e-2
    assert (np.abs(np.diff(shear)) <= 1e4 * np.abs(np.diff(path)) + 1e-6).all()
    assert cycle(model, turns) == pytest.approx(shear[400::400], abs=1e-6)
    assert cycle(model, -path) == pytest.approx(-shear, abs=1e-6)


@pytest.mark.parametrize("kind", KINDS)
def test_a_falling_skeleton_collapses_where_its_strength_ends(kind):
    model = uniform(ratios=(0.3, -0.2), **kind)
    assert model.collapse_displacement == pytest.approx(0.04 + 190 / 2000)
    assert shake(model, motion(np.full(300, 0.8)), 1, 4).stood
    assert shake(model, motion(np.full(300, 2.0)), 1, 4).demand == np.inf


def test_the_stable_step_is_the_true_limit():
    model, pulse = replace(nine_storeys(), damping=0.1), np.append([0, 1e-3], np.zeros(5000))
    below, above = (shake(model, motion(pulse, share * model.stable_step), 1, 1) for share in (0.99, 1.01))
    assert above.demand > 1000 * below.demand


def test_a_run_that_never_settles_keeps_its_worse_result():
    model, wave = nine_storeys(), quake(3)
    runs = analyse(model, [wave], np.array([0]), np.array([150.0]), 1e-15)
    last_two = [shake(model, wave, runs.scale[0], substeps).demand for substeps in (32, 64)]
    assert not runs.converged[0]
    assert runs.demand[0] == max(last_two)


def test_the_peak_may_come_after_the_motion_ends():
    run = shake(uniform(damping=0), motion([0, 1, 0]), 1, 10)
    assert 4 * run.demand == pytest.approx(0.01 / 10, rel=2e-3)
