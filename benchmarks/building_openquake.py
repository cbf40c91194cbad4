"""The peer's side of building.py, run in OpenQuake's environment. Prints assets per second."""

import json
import sys
import time
from pathlib import Path

import numpy as np
from openquake.risklib import scientific

work = json.loads(Path(sys.argv[1]).read_text(encoding="utf-8"))
levels, probabilities = np.array(work["levels"]), np.array(work["probabilities"])
function = scientific.VulnerabilityFunction("building", "PGV", levels, work["mean"], [0.3] * len(levels))
function.init()
ratios = tuple(function.mean_loss_ratios_with_steps(2))
times = []
for _ in range(3):
    began = time.perf_counter()
    for scale in work["scales"]:
        scientific.classical(function, levels * scale, probabilities, ratios, 1.0, 1.0)
    times.append(time.perf_counter() - began)
print(len(work["scales"]) / min(times))
