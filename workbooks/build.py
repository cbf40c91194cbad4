"""Regenerate templates/, the worked examples in workbooks/, and the reference pages in docs/.

    python workbooks/build.py            everything
    python workbooks/build.py NAME ...   only these examples, or "templates", "self-test", "reference"

scripts/examples.py says how an example is declared. Git holds the templates and the reference, and the
release workflow publishes the examples.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from eqres_xl import templates
from eqres_xl.reports.files import write_bytes
from eqres_xl.spec.errors import InputError
from eqres_xl.spec.text import LANGS, Lang

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from scripts.examples import ROOT, examples
from scripts.reference import pages


def _ready(path: Path) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    return path


def _templates(root: Path, lang: Lang) -> list[Path]:
    paths = {kind: _ready(root / "templates" / lang / f"{kind}.xlsx") for kind in templates.kinds()}
    return [written for kind, path in paths.items() for written in templates.create(kind, path, lang)]


def _self_test(root: Path, lang: Lang) -> list[Path]:
    from eqres_xl.udfs.self_test import self_test_bytes

    path = _ready(root / "workbooks" / lang / "self-test.xlsx")
    write_bytes(path, self_test_bytes(lang))
    return [path]


def _reference(root: Path, lang: Lang) -> list[Path]:
    texts = {_ready(root / name): text for name, text in pages(examples(), lang).items()}
    for path, text in texts.items():
        write_bytes(path, text.encode())
    return list(texts)


def targets() -> dict[str, Callable[[Path, Lang], list[Path]]]:
    """By name, the function that writes each group of files under a root, and returns their paths."""
    found = {"templates": _templates, "self-test": _self_test, "reference": _reference}
    for example in examples():
        if found.setdefault(example.name, example.write) != example.write:
            raise ValueError(f"the name {example.name!r} in {example.folder} is already taken")
    return found


def main(names: Sequence[str]) -> int:
    known = targets()
    if unknown := [name for name in names if name not in known]:
        print(f"{__doc__}\nUnknown: {', '.join(unknown)}. Known: {', '.join(known)}", file=sys.stderr)
        return 2
    written = set()
    for name in names or known:
        try:
            written |= {path for lang in LANGS for path in known[name](ROOT, lang)}
        except InputError as error:
            print(f"{name}: {error}", file=sys.stderr)
            return 1
        print(name)
    for path in sorted(generated_workbooks() - written) if not names else ():
        print(f"No example gives {path.relative_to(ROOT)}; delete it if it is left over.", file=sys.stderr)
    return 0


def generated_workbooks() -> set[Path]:
    folders = (ROOT / folder / lang for folder in ("templates", "workbooks") for lang in LANGS)
    return {path for folder in folders for path in folder.rglob("[!~]*.xlsx")}


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
