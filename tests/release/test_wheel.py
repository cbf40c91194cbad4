"""The wheel holds one package, with every file that the source tree has for it."""

import shutil
import subprocess
import sys
import zipfile

from tests.support import ROOT


def test_the_wheel_is_whole(tmp_path):
    source, caches = tmp_path / "source", shutil.ignore_patterns("__pycache__")
    for folder in ("eqres_xl", "udfs"):
        shutil.copytree(ROOT / folder, source / folder, ignore=caches)
    expected = {
        path.relative_to(source).as_posix().replace("udfs/", "eqres_xl/udfs/", 1)
        for path in source.rglob("*")
        if path.is_file()
    }
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    build = "from setuptools import build_meta; build_meta.build_wheel('dist')"
    subprocess.run([sys.executable, "-c", build], cwd=source, check=True, capture_output=True)
    with zipfile.ZipFile(next(source.glob("dist/*.whl"))) as wheel:
        assert {name for name in wheel.namelist() if ".dist-info/" not in name} == expected
