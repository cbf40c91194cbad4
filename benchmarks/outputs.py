"""Saving a large table of results, against pandas writing the same table."""

from __future__ import annotations

import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from harness import best_time, report, start

from eqres_xl.reports.save import save
from eqres_xl.spec.fields import Field
from eqres_xl.spec.report import Report, ResultTable
from eqres_xl.spec.sites import ID
from eqres_xl.spec.text import Text

COLUMNS = 35


def invented(rows: int) -> tuple[Report, pd.DataFrame]:
    random, title = np.random.default_rng(0), Text("Results", "結果")
    numbers = {Field(f"x{n}", title): random.lognormal(2, 2, rows) for n in range(COLUMNS - 1)}
    table = ResultTable(
        "results", title, {ID: [f"B{row}" for row in range(rows)], **numbers}, summary=("id",)
    )
    return Report(title, [table], table.records), pd.DataFrame({f.key: c for f, c in table.columns.items()})


def main() -> None:
    rows = 2_000 if start(__doc__) else 100_000
    results, frame = invented(rows)
    with tempfile.TemporaryDirectory() as folder:
        text, book = Path(folder, "a.csv"), Path(folder, "a.xlsx")
        # pandas writes a workbook through openpyxl, slowly enough that a tenth of the rows gives its rate.
        peers = {
            text: best_time(lambda: frame.to_csv(text, index=False, float_format="%.12g"), 1),
            book: best_time(lambda: frame[: rows // 10].to_excel(book, index=False), 1) * 10,
        }
        for path, peer in peers.items():
            seconds = best_time(partial(save, results, path, "en"))
            report(f"{rows:,} rows x {COLUMNS} columns to {path.suffix}", f"{seconds:.2f} s")
            report("  times the rate of pandas", f"{peer / seconds:.1f}")


if __name__ == "__main__":
    main()
