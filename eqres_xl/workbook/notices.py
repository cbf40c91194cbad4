"""What must be said wherever results are shown: the definition of PML, a fit, and an estimated cost."""

from __future__ import annotations

from collections.abc import Iterator

from eqres_xl.reports.document.voice import client_words
from eqres_xl.spec import building_warnings
from eqres_xl.spec.standard_columns import PML_DEFINITION
from eqres_xl.spec.text import SENTENCES, Text
from eqres_xl.workbook.formulas import Working, or_else
from eqres_xl.workbook.page import Page
from eqres_xl.workbook.report.wording import join_if, only_if

_IS_ESTIMATED = "AND(ready,cost_estimated)"
_ESTIMATED = Text(
    "All sums of money are estimates from the floor area.", "金額はすべて延床面積からの概算です。"
)
_BASIS = Text(
    "Loss model: {model}. Definition of PML: {definition}.", "損失モデル: {model}。PML の定義: {definition}。"
)


def fit_figures(page: Page) -> dict[str, str]:
    """Return the formula for each slot of the statement of a fit."""
    return {
        "reported": "read_reported_pml_ratio",
        "firm": or_else("read_reported_by", page.say(building_warnings.FIRM_NOT_NAMED)),
        "definition": page.label_of(PML_DEFINITION, "fit_definition"),
        "factor": "FIXED(fit_factor,2)",
        "unfitted": "out_unfitted_pml_ratio",
    }


def notices(page: Page) -> Iterator[Working]:
    """Yield the cells of the notices. Each is blank where there is nothing to say."""
    fitted = only_if("has_fit", page.say(building_warnings.FITTED, **fit_figures(page)))
    yield Working("fit_notice", Text("Notice of the fit", "PML値への調整の表示"), fitted)
    sentences = [("has_fit", "fit_notice"), (_IS_ESTIMATED, page.say(_ESTIMATED))]
    label = Text("The same, and of an estimated cost", "同上と、概算価格の表示")
    yield Working("results_notice", label, join_if(page, SENTENCES, sentences))
    fitted = page.say(client_words(building_warnings.FITTED, page.lang), **fit_figures(page))
    sentences = [("has_fit", fitted), (_IS_ESTIMATED, page.say(client_words(_ESTIMATED, page.lang)))]
    label = Text("The same, as the report words it", "同上（報告書の文体）")
    yield Working("report_notice", label, join_if(page, SENTENCES, sentences))
    basis = page.say(_BASIS, model="use_loss_model", definition="use_pml_definition")
    sentences = [("ready", basis), ('results_notice<>""', "results_notice")]
    label = Text("The same, after the model and the definition", "同上と、損失モデル・PML の定義の表示")
    yield Working("basis_notice", label, join_if(page, SENTENCES, sentences))
