"""Workbooks as users saved them with released versions, each beside what must be read from it, and
the numbers that the release gave for it.

`python -m tests.release.saved` adds a workbook of each kind that the current format version lacks. Those
that are there are never regenerated.
"""

import json
import shutil
import tempfile
from pathlib import Path

import eqres_xl
from eqres_xl import templates
from eqres_xl.reports.json_text import plain
from eqres_xl.running.runner import make_request
from eqres_xl.spec.errors import Findings
from eqres_xl.spec.workbooks import FORMAT_VERSION
from eqres_xl.tables.reader import read_table
from workbooks import build

FOLDER = Path(__file__).with_name("saved")
_LISTED = 12


def contents(job, path):
    """Every value that a job takes from a workbook."""
    request = make_request(job, {job.inputs[0].key: path}, {})
    found = {f"option {key}": request.options[key] for key in request.places}
    found |= {f"constant {key}": value for key, value in request.constants.overrides.items()}
    for item in (item for item in job.inputs if item.table and item.key in request.sources):
        source = request.sources[item.key]
        table = read_table(source[0] if item.many else source, item.table, Findings())
        found |= {f"{item.key} {key}": table[key] for key in table.columns if table.given(key).any()}
    return json.loads(json.dumps(plain(found, "en"), default=str))


def numbers(document, path=""):
    """The numbers of a --json document by their paths, from the first few items of each list."""
    if isinstance(document, dict | list):
        items = document.items() if isinstance(document, dict) else enumerate(document[:_LISTED])
        return {found: n for key, item in items for found, n in numbers(item, f"{path}/{key}").items()}
    return {path: float(f"{document:.8g}")} if isinstance(document, int | float) else {}


def record_numbers(path, document):
    text = json.dumps(numbers(document), separators=(",", ":"))
    path.with_name(path.stem.removesuffix("-ja") + "-numbers.json").write_text(text + "\n", "utf-8")


def record():
    folder = FOLDER / f"format-{FORMAT_VERSION}"
    folder.mkdir(parents=True, exist_ok=True)
    for kind in templates.kinds():
        examples = [e for e in build.examples() if (e.kind or e.declaration.template) == kind]
        example = max(examples, key=lambda example: len(example.inputs))
        for lang in ("ja", "en"):
            path = folder / f"{kind}-{lang}.xlsx"
            if not path.exists():
                with tempfile.TemporaryDirectory() as scratch:
                    shutil.copy(example.write(Path(scratch), lang)[0], path)
                expected = {"job": example.job, "contents": contents(example.declaration, path)}
                path.with_suffix(".json").write_text(json.dumps(expected, ensure_ascii=False) + "\n", "utf-8")
                if lang == "ja":
                    record_numbers(path, eqres_xl.run(example.job, path).json())


if __name__ == "__main__":
    record()
