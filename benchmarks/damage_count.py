"""The distribution of the number damaged, for equal and for different buildings."""

from functools import partial

import harness
import numpy as np

from eqres_xl.portfolio.damage_count import distribution


def main() -> None:
    size = 2_000 if harness.start(__doc__) else 100_000
    different = np.random.default_rng(1).uniform(0.01, 0.6, size)
    for rho in (0, 0.3, 0.9, 0.9999):
        for name, probability, count in (("equal", 0.3, size), ("different", different, 1)):
            seconds = harness.best_time(partial(distribution, probability, rho, count), repeats=1)
            harness.report(f"{size:,} {name} buildings, rho = {rho}", f"{seconds:.3f} s")


if __name__ == "__main__":
    main()
