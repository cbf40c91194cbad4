"""Every command, formula, Python example and link in the manual works."""

import ast
import re
import shlex
import shutil

import pytest

from tests.addin.dispatcher import call
from tests.support import ROOT

PAGES = [*ROOT.glob("README*.md"), *sorted(ROOT.glob("docs/*.md"))]
TEXTS = {page: page.read_text("utf-8") for page in PAGES}
BLOCK = re.compile(r"(?:`([^`\s]+)`[^`\n]*\n+)?^```(\w+)\n(.*?)^```", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^(?:eqres|python run\.py) (?!test)(.+)", re.MULTILINE)
FORMULAS = sorted(
    {
        formula
        for text in TEXTS.values()
        for formula in re.findall(r'=(EQRES_\w+)\(((?:"[^"]*"|[-\d.,% ]|\{[-\d., ]+\})+)\)', text)
    }
)


def pages(pattern):
    return pytest.mark.parametrize(
        "page", [p for p in PAGES if re.search(pattern, TEXTS[p])], ids=lambda p: p.stem
    )


@pages("```(sh|python)")
@pytest.mark.slow
def test_commands_and_code_run(page, eqres, tmp_path, monkeypatch):
    for folder in ("workbooks", "templates"):
        if (ROOT / folder).exists():
            shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    for name, language, body in BLOCK.findall(TEXTS[page]):
        if language == "csv" and name:
            (tmp_path / name).write_text(body, "utf-8")
        elif language == "python":
            exec(compile(body, page.name, "exec"), {})
        for line in COMMAND.findall(body) if language == "sh" else ():
            status, _, errors = eqres(*shlex.split(line, comments=True))
            assert status == 0, f"eqres {line}\n{errors}"


@pytest.mark.parametrize(("name", "arguments"), FORMULAS)
def test_formulas_give_a_value(name, arguments):
    literal = re.sub(r"([\d.]+)%", r"\1e-2", re.sub(r"(?:^|(?<=,)) *(?=,)", "None", arguments))
    values = ast.literal_eval(f"[{literal.replace('{', '[[').replace('}', ']]')}]")
    assert "'#" not in repr(call(name, *values))


@pages(r"\]\(")
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", TEXTS[page])
    targets += re.findall(r'<img src="([^"]+)"', TEXTS[page])
    assert [target for target in targets if not (page.parent / target).exists()] == []
    for name, section in re.findall(r"\]\((?!https?:)([^)#]*)#([^)]+)", TEXTS[page]):
        headings = re.findall(
            r"^#+ (.*)", (page.parent / (name or page.name)).read_text("utf-8"), re.MULTILINE
        )
        assert section in [re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings], name
