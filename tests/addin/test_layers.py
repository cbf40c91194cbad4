"""udfs/ stands above the other layers. import-linter holds the order within it, but knows it by its folder's
name and not as `eqres_xl.udfs`, so it cannot see an import of it from below."""

import ast

from tests.support import ROOT

# The two commands that install and examine the add-in.
WAYS_IN = {"eqres_xl/cli/addin.py", "eqres_xl/cli/doctor.py"}


def importers(folder, package):
    """The files of this folder that import this package, wherever in them."""

    def names(node):
        if isinstance(node, ast.ImportFrom):
            return [f"{node.module}.{alias.name}" for alias in node.names]
        if isinstance(node, ast.Import):
            return [alias.name for alias in node.names]
        return []

    def imports(path):
        source = path.read_text("utf-8")
        if package.rpartition(".")[2] not in source:  # which saves parsing most files
            return False
        for node in ast.walk(ast.parse(source)):
            if any(f"{name}.".startswith(f"{package}.") for name in names(node)):
                return True
        return False

    return {path.relative_to(ROOT).as_posix() for path in (ROOT / folder).rglob("*.py") if imports(path)}


def test_only_the_add_ins_own_commands_import_it():
    assert importers("eqres_xl", "eqres_xl.udfs") == WAYS_IN


def test_it_imports_no_command_and_itself_only_by_relative_names():
    assert importers("udfs", "eqres_xl.cli") == importers("udfs", "eqres_xl.udfs") == set()
