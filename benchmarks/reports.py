"""A building's report, from its row to the saved file, against drawing its figures with plain matplotlib."""

from __future__ import annotations

import io
import tempfile
import time
from pathlib import Path

from harness import best_time, report, start
from matplotlib.figure import Figure

from eqres_xl.jobs import assess
from eqres_xl.reports.save import save
from eqres_xl.running.runner import run_job
from eqres_xl.tables.grid import Grid

CITIES = (
    "東京都江東区",
    "愛知県名古屋市中区",
    "大阪府大阪市北区",
    "福岡県福岡市中央区",
    "宮城県仙台市青葉区",
)
FIGURES = 3  # in each report: the hazard curve, the faults and the risk curve


def write_reports(count: int, path: Path) -> None:
    rows = [[CITIES[n % len(CITIES)], "RC", 1970 + 5 * n, 1000] for n in range(count)]
    buildings = Grid([["address", "structure", "year", "cost_total"], *rows])
    save(run_job(assess.JOB, {"buildings": buildings}, {}), path, "ja")


def plain_chart() -> None:
    figure = Figure((7.2, 2.7), dpi=150, layout="constrained")
    figure.add_subplot().semilogy([1, 2, 3], [0.1, 0.01, 0.001])
    figure.savefig(io.BytesIO(), format="png")


def main() -> None:
    count = 2 if start(__doc__) else 10
    with tempfile.TemporaryDirectory() as folder:
        for suffix in (".docx", ".pdf"):
            path = Path(folder, "report" + suffix)
            write_reports(count, path)  # which also loads the fonts and the compiled kernels
            began, busy = time.perf_counter(), time.process_time()
            write_reports(count, path)
            seconds, busy = (time.perf_counter() - began) / count, (time.process_time() - busy) / count
            report(
                f"A building's report to {suffix}, after the first file", f"{seconds:.2f} s", "about 0.5 s"
            )
            report("  of which the processor's time", f"{busy:.2f} s")
            ratio = seconds / (FIGURES * best_time(plain_chart))
            report(f"  times that of {FIGURES} plain matplotlib charts", f"{ratio:.1f}")


if __name__ == "__main__":
    main()
