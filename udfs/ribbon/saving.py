"""The buttons that save a file: the results, and a copy of the workbook for someone with no add-in."""

from __future__ import annotations

from pathlib import Path

from eqres_xl.reports.files import check_target, refusal, write_bytes
from eqres_xl.spec.errors import InputError
from eqres_xl.spec.text import Text, first_few

from ..protocol import Step
from .frozen import Frozen, freeze, is_workbook
from .messages import paragraphs, report_warnings, warning_paragraphs
from .open_workbook import NO_WORKBOOK, REPLACE, WRITING, Press
from .synced import is_web_address

_MAX_NAMED = 5
_WEB_ADDRESS = Text(
    "A file cannot be saved to a web address ({path}). Choose a folder on this computer; "
    "for OneDrive, type the path of its folder.",
    "Web 上の場所（{path}）には保存できません。このコンピューター上のフォルダーを選んでください。"
    "OneDrive に保存するときは、同期フォルダーのパスを入力してください。",
)
_REPLACE = Text("{path} already exists. Replace it?", "{path} は既に存在します。上書きしますか？")
_SAVED = Text("Saved {path}", "保存しました: {path}")
_OTHER_FORMAT = Text(
    "Only an .xlsx or .xlsm workbook with no password or encryption can be copied for a client. Save this "
    "one in that form, and try again.",
    "提出用のコピーを作れるのは、パスワードや暗号化のない .xlsx または .xlsm のブックだけです。"
    "その形式で保存し直してから、やり直してください。",
)
_WRONG_SUFFIX = Text(
    "A copy has the format of its workbook. End the name with {suffix}.",
    "コピーは元のブックと同じ形式になります。名前の末尾を {suffix} にしてください。",
)
_FROZEN = Text(
    "Formulas with EQRES_ functions turned into values: {n:,}. Other formulas are kept. The copy opens "
    "without the add-in, and your own workbook is unchanged.",
    "EQRES_ 関数を含む数式 {n:,} 件を値に変換しました。ほかの数式はそのままです。"
    "このコピーはアドインなしで開けます。元のブックは変更していません。",
)
_ERRORS = Text(
    "Of these, {n:,} show an error, which the copy keeps: {cells}.",
    "そのうち {n:,} 件はエラーのまま値になっています: {cells}。",
)
_BY_HAND = Text(
    "Calculation is set to Manual, so the values may be out of date. If so, press F9 and save a new copy.",
    "計算方法が「手動」のため、値が古い可能性があります。F9 キーを押して、コピーを作り直してください。",
)
_HIDDEN = Text("The copy includes hidden sheets: {names}.", "非表示のシートも含まれています: {names}。")
_OTHER_LINKS = Text(
    "The copy keeps its links to other files ({n:,}). See Data > Edit Links.",
    "ほかのファイルへのリンク（{n:,} 件）は残っています。「データ」タブの「リンクの編集」で確認できます。",
)


def export(press: Press) -> list[Step]:
    """Run the workbook's job, and save its results in the file that the user chose."""
    from eqres_xl.reports.save import check_output, save

    job = press.job
    path = _target(press)
    inputs = _inputs(press)
    check_output(path, inputs, job.documents)
    if question := _ask_to_replace(press):
        return question
    report = press.report(job)
    save(report, path, press.lang, inputs=inputs)
    lines = [_SAVED.format(path=path), *warning_paragraphs(report_warnings(report))]
    return [("say", paragraphs(lines, press))]


def client_copy(press: Press) -> list[Step]:
    """Save a copy of the workbook with values in place of our formulas.

    Excel is first asked to save a snapshot of the workbook as it stands, and only that file is edited.
    """
    if not press.file:
        raise InputError(NO_WORKBOOK)
    path = _target(press)
    inputs = _inputs(press)
    check_target(path, inputs)
    if question := _ask_to_replace(press):
        return question
    if press.snapshot is None:
        return [("snapshot", str(press.scratch_file("snapshot")))]
    data = press.snapshot.read_bytes()
    press.snapshot.unlink()
    if not is_workbook(data):
        raise InputError(_OTHER_FORMAT)
    frozen = freeze(data)
    suffix = ".xlsm" if frozen.has_macros else ".xlsx"
    if Path(path).suffix.lower() != suffix:
        raise refusal(path, _WRONG_SUFFIX.format(suffix=suffix))
    press.stage(WRITING)  # the last moment at which Esc can stop it
    write_bytes(path, frozen.content, inputs)
    lines = [
        _SAVED.format(path=path),
        _FROZEN.format(n=frozen.formulas),
        *warning_paragraphs(_warnings(frozen)),
    ]
    return [("say", paragraphs(lines, press))]


def _warnings(frozen: Frozen) -> list[Text]:
    warnings = []
    if frozen.errors:
        warnings.append(_ERRORS.format(n=len(frozen.errors), cells=first_few(frozen.errors, _MAX_NAMED)))
    if frozen.is_calculated_by_hand:
        warnings.append(_BY_HAND)
    if frozen.hidden_sheets:
        warnings.append(_HIDDEN.format(names=first_few(frozen.hidden_sheets, _MAX_NAMED)))
    if frozen.other_links:
        warnings.append(_OTHER_LINKS.format(n=frozen.other_links))
    return warnings


def _target(press: Press) -> str:
    if is_web_address(press.export_path):
        raise InputError(_WEB_ADDRESS.format(path=press.export_path))
    return press.export_path


def _inputs(press: Press) -> list[str]:
    """The open workbook's own file, which is never written over."""
    if is_web_address(press.file):
        return []
    return [press.file]


def _ask_to_replace(press: Press) -> list[Step]:
    if Path(press.export_path).exists() and REPLACE not in press.agreed:
        return [("confirm", _REPLACE.format(path=press.export_path)(press.lang), REPLACE)]
    return []
