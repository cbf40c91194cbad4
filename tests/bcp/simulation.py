"""Earthquakes and correlated motions drawn one by one, with nothing from the product."""

import numpy as np

BETWEEN, WITHIN = 0.46, 0.47

# Invented: rate, lat, lon, depth, magnitude.
EVENTS = np.array(
    [
        [0.020, 35.75, 139.60, 15.0, 6.3],
        [0.010, 35.55, 140.10, 40.0, 7.0],
        [0.004, 35.10, 139.40, 20.0, 7.9],
        [0.015, 36.20, 140.90, 45.0, 7.4],
        [0.002, 36.00, 139.30, 10.0, 6.9],
    ]
)
# Lat, lon and amplification. The first is the primary site.
SITES = np.array(
    [
        [35.69, 139.69, 1.4],
        [35.70, 139.70, 0.9],
        [35.63, 139.78, 2.1],
        [35.44, 139.64, 1.0],
        [36.37, 140.47, 1.6],
        [34.98, 138.38, 1.2],
    ]
)


def kilometres(a, b):
    """Between each row of latitude and longitude in `a` and each in `b`."""

    def vectors(places):
        lat, lon = np.radians(places.T)
        return np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], axis=1)

    return 2 * 6371 * np.arcsin(np.linalg.norm(vectors(a)[:, None] - vectors(b), axis=2) / 2)


def surface_medians():
    """Annaka's PGV, as (events, sites)."""
    depth, magnitude = EVENTS[:, 3:4], EVENTS[:, 4:5]
    distance = np.hypot(kilometres(EVENTS[:, 1:3], SITES[:, :2]), depth)
    near = 0.334 * np.exp(0.653 * magnitude)
    return SITES[:, 2] * 10 ** (
        0.725 * magnitude + 0.00318 * depth - 1.918 * np.log10(distance + near) - 0.519
    )


def within_correlation():
    return np.exp(-0.0837 * kilometres(SITES[:, :2], SITES[:, :2]) ** 0.784)


def simulate(pgv, medians=None, sigmas=None, draws=4_000_000, seed=1):
    """The events and the motions at all sites, of those draws that give the primary site `pgv` ± 2%."""
    medians = surface_medians() if medians is None else medians
    total = np.hypot(BETWEEN, WITHIN)
    sigmas = np.full_like(medians, total) if sigmas is None else sigmas
    random = np.random.default_rng(seed)
    event = random.choice(len(EVENTS), draws, p=EVENTS[:, 0] / EVENTS[:, 0].sum())
    between, first = random.standard_normal((2, draws))
    primary = medians[event, 0] * np.exp(sigmas[event, 0] * (BETWEEN * between + WITHIN * first) / total)
    kept = np.abs(np.log(primary / pgv)) < 0.02
    # The factor is triangular, so the other sites' numbers need drawing only for the draws that are kept.
    normal = np.column_stack([first[kept], random.standard_normal((kept.sum(), len(SITES) - 1))])
    within = normal @ np.linalg.cholesky(within_correlation()).T
    residual = (BETWEEN * between[kept, None] + WITHIN * within) / total
    return event[kept], medians[event[kept]] * np.exp(sigmas[event[kept]] * residual)
