"""Declares a worksheet function that runs a job on ranges and spills one of its tables."""

from __future__ import annotations

from collections.abc import Sequence

from eqres_xl.running.job import Job
from eqres_xl.spec import workbooks
from eqres_xl.spec.places import ONLINE
from eqres_xl.spec.reading import SKIP_BAD_ROWS
from eqres_xl.spec.report import ResultTable
from eqres_xl.spec.text import SENTENCES, Text, join

from .declare import Argument, Call, Example, Function, One, table
from .result_columns import chosen_table, columns_argument

_COLUMNS = columns_argument(
    Text(
        'The result columns to give, by key or heading, such as {"id","name"}. All by default.',
        '返す列をキーまたは見出しで指定します（例: {"id","name"}）。省略するとすべての列。',
    )
)
_CONSTANTS = table(
    "constants",
    workbooks.CONSTANTS.title,
    Text(
        'Constants to override: a range with the headers "constant" and "value".',
        "上書きする定数。見出しが「定数」「値」の範囲。",
    ),
    optional=True,
)
# The last arguments of a function that takes a table of places.
PLACE_KEYS = ("ground", "read_as", "skip_bad_rows", "replies")

_WITH_HEADER = Text("Include the header row.", "見出し行を含めて指定します。")
_NO_SUCH_TABLE = Text(
    'These inputs give no table "{key}". See the help of this function for the columns that it needs.',
    "この入力からは表「{key}」を作れません。必要な列は、この関数のヘルプを参照してください。",
)


def job_function(
    name: str,
    help: Text,
    job: Job,
    keys: Sequence[str],
    *,
    example: Example,
    result: str | None = None,
    last: Sequence[str] = (),
) -> Function:
    """A function whose arguments are the job's inputs and options with these `keys`, in this order.

    It spills the table with the key `result`, or the main table. The optional arguments `columns` and
    `constants` follow, unless `keys` places them, and then those of `last`, where further ones are added.
    """
    by_key = {argument.key: argument for argument in (*_job_arguments(job), _COLUMNS, _CONSTANTS)}
    # A repeated key keeps its first place.
    order = dict.fromkeys([*keys, _COLUMNS.key, _CONSTANTS.key, *last])
    arguments = tuple(by_key[key] for key in order)
    return Function(name, help, arguments, example, lambda call: _run(job, result, call))


def _job_arguments(job: Job) -> list[Argument]:
    """Return the job's tables and options as arguments. A formula opens no file and no connection."""
    arguments: list[Argument] = []
    for item in job.inputs:
        if item.table:
            help = join([item.table.help, _WITH_HEADER], SENTENCES)
            arguments.append(table(item.key, item.table.title, help, optional=not item.required))
    for option in job.options:
        if option.key != ONLINE.key:
            arguments.append(One(option, optional=not option.required))
    return arguments


def _run(job: Job, result: str | None, call: Call) -> ResultTable:
    from eqres_xl.reports.summary import all_warnings
    from eqres_xl.running.runner import run_job

    sources = {}
    for item in job.inputs:
        if item.key in call.given:
            sources[item.key] = [call[item.key]] if item.many else call[item.key]
    options = {option.key: call[option.key] for option in job.options if option.key in call.given}
    columns = options.pop(_COLUMNS.key, None)
    if columns is not None and result is None:
        # The job then computes only these columns of its main table.
        options[_COLUMNS.key] = "\n".join(columns)
    report = run_job(job, sources, options, overrides=call["constants"])
    call.findings.warnings.extend([*report.alerts, *all_warnings(report)])
    try:
        result_table = report.table(result) if result else report.tables[0]
    except KeyError:
        raise call.fail(call.first_key, _NO_SUCH_TABLE.format(key=result)) from None
    if call.values.get(SKIP_BAD_ROWS.key):
        call.alerts.extend(report.alerts)
    return chosen_table(call, result_table)
