"""Saving a report in the format that a path's extension names."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from eqres_xl.reports import pictures
from eqres_xl.reports.conditions import assumptions_table, settings_table
from eqres_xl.reports.csv_text import csv_pieces
from eqres_xl.reports.files import AnyPath, check_target, refusal, writing
from eqres_xl.reports.json_text import json_pieces
from eqres_xl.spec.errors import InputError
from eqres_xl.spec.figures import Figure
from eqres_xl.spec.pages import Document
from eqres_xl.spec.report import Report, ResultTable
from eqres_xl.spec.text import Lang, Text, join

SEPARATORS = {".csv": ",", ".tsv": "\t"}
PICTURES = tuple(f".{name}" for name in pictures.FORMATS)
EXTENSIONS = (".xlsx", ".docx", *SEPARATORS, ".json", *PICTURES)

_BAD_EXTENSION = Text(
    "The extension chooses the format. End the name with one of {known}.",
    "形式は拡張子で決まります。名前の末尾を {known} のいずれかにしてください。",
)
_NO_SUCH_TABLE = Text(
    'These results have no table "{key}". Choose from: {known}.',
    "この結果に「{key}」という表はありません。次から選んでください: {known}。",
)
_NO_SUCH_FIGURE = Text(
    'These results have no figure "{key}". Choose from: {known}.',
    "この結果に「{key}」という図はありません。次から選んでください: {known}。",
)
_NO_REPORT = Text(
    "This job has no report for Word. Save its results as .xlsx, or its figures as .png.",
    "この計算には Word の報告書がありません。結果は .xlsx で、図は .png で保存してください。",
)
_NO_FIGURES = Text(
    "These results have no chart or map. Save them as .xlsx or .csv.",
    "この結果には図がありません。.xlsx または .csv で保存してください。",
)


def extension(path: AnyPath) -> str:
    return Path(path).suffix.lower()


def check_output(path: AnyPath, inputs: Iterable[object] = (), documents: Iterable[str] = ()) -> None:
    """Refuse, before long work, a path that `save` would refuse. `documents` are the job's own extensions."""
    extensions = [*EXTENSIONS, *documents]
    if extension(path) not in extensions:
        raise refusal(path, _BAD_EXTENSION.format(known=join(extensions)))
    check_target(path, inputs)


def save(
    report: Report,
    path: AnyPath,
    lang: Lang,
    *,
    table: str | None = None,
    figure: str | None = None,
    inputs: Iterable[object] = (),
) -> None:
    """Write the whole file or nothing, and never over one of `inputs`.

    A CSV holds the table with the key `table`, by default the main one. A picture holds the figure with the
    key `figure`, by default all of them. Without `figure`, a PDF holds the report's pages if it has any.
    """
    check_output(path, [*inputs, report.word_template], report.documents)
    suffix = extension(path)
    with writing(path) as file:
        if suffix == ".xlsx":
            from eqres_xl.reports.xlsx.results import write_results

            write_results(report, file, lang)
        elif suffix in SEPARATORS:
            file.writelines(csv_pieces(find_table(report, table), lang, SEPARATORS[suffix]))
        elif suffix == ".docx":
            file.write(report_docx(report, lang))
        elif suffix == ".pdf" and figure is None and (report.pages or report.chapters):
            file.write(report_pdf(report, lang))
        elif suffix in PICTURES:
            file.write(pictures.render_sheet(find_figures(report, figure), lang, suffix[1:]))
        else:
            build_document = report.documents.get(suffix, report.json)
            pieces = json_pieces(build_document(), lang)
            file.writelines(piece.encode("utf-8", "replace") for piece in pieces)


def report_pdf(report: Report, lang: Lang) -> bytes:
    from eqres_xl.reports.document.layout import set_document
    from eqres_xl.reports.document.pdf import write_pdf

    return write_pdf((set_document(document, lang) for document in report_documents(report)), lang)


def report_docx(report: Report, lang: Lang) -> bytes:
    from eqres_xl.reports.document.layout import set_document
    from eqres_xl.reports.document.word import write_word

    documents = (set_document(document, lang) for document in report_documents(report))
    return write_word(documents, lang, report.word_template)


def report_documents(report: Report) -> Iterable[Document]:
    """Return the documents that Word and PDF print. Raise InputError for a job that has none."""
    if report.chapters:
        return report.chapters()
    if report.pages is None:
        raise InputError(_NO_REPORT)
    return [Document(report.title, report.alerts, report.pages().blocks)]


def find_table(report: Report, key: str | None) -> ResultTable:
    """Return the table with this key or title, or the main one for None. Raise InputError if it is absent."""
    if key is None:
        return report.tables[0]
    seen = []
    for table in _tables(report):
        if _is_named(table, key):
            return table
        seen.append(table)
    raise InputError(_NO_SUCH_TABLE.format(key=key, known=_listed(seen)))


def find_figures(report: Report, key: str | None) -> Sequence[Figure]:
    """Return the figures with this key or title, or all for None. Raise InputError if there are none."""
    figures = report.figures()
    if not figures:
        raise InputError(_NO_FIGURES)
    chosen = [figure for figure in figures if key is None or _is_named(figure, key)]
    if not chosen:
        raise InputError(_NO_SUCH_FIGURE.format(key=key, known=_listed(figures)))
    return chosen


def _tables(report: Report) -> Iterator[ResultTable]:
    """Yield every table. The details, which take time to build, come last."""
    yield from report.tables
    yield from report.input_tables
    yield assumptions_table(report.assumptions)
    yield settings_table(report.settings)
    yield from report.details()


def _is_named(item: ResultTable | Figure, name: str) -> bool:
    return name in item.title or name.lower().replace("-", "_") == item.key.lower().replace("-", "_")


def _listed(items: Sequence[ResultTable | Figure]) -> Text:
    return join(Text("{k} ({t})", "{k}（{t}）").format(k=item.key, t=item.title) for item in items)
