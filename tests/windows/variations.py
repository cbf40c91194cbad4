"""Run in a process of its own: compile as the installer does, then ask for all that a user could.

Prints, as JSON, the kernels that installation never reached, and the calls that needed other machine code.
"""

import csv
import importlib
import json
import pkgutil
from contextlib import suppress

from eqres_xl.udfs.addin import precompile
from eqres_xl.udfs.cells import Cells
from eqres_xl.udfs.declare import Each
from eqres_xl.udfs.evaluate import evaluate
from eqres_xl.udfs.functions import all_functions

import eqres_xl
from eqres_xl import compute
from eqres_xl.jobs import all_jobs
from eqres_xl.kernel_cache import names_used
from eqres_xl.running.runner import run_job
from eqres_xl.spec.errors import InputError
from eqres_xl.tables.grid import Grid
from eqres_xl.templates.filling import example_sources

# Settings that choose another path through the engine, beyond the choices that jobs declare.
OPTIONS = {
    "scenario_pgv": 60,
    "target_pml_ratio": 0.05,
    "return_period": 1000,
    "return_periods": "475",
    "truncation": 0,
    "model": "kanno-pgv",
    "scenario": "35.5,139.8,30,7.3",
    "rho": 0,
    "radius": 30,
}
QUICK = {"samples": 2000, "runs": 10}


def table(item, rows):
    grid = Grid(rows, item.key)
    return {item.key: [grid] if item.many else grid}


def example_rows(item):
    return list(csv.reader(item.example.strip().splitlines(), skipinitialspace=True))


def job_variations(job):
    """(name, tables, options), each a departure from the job's example."""
    first = job.inputs[0]
    header, *rows = example_rows(first)
    yield "one row", table(first, [header, rows[0]]), {}
    if "id" in header:
        many = []
        for number in range(40):
            row = rows[number % len(rows)][: len(header)]
            row[header.index("id")] += str(number)
            many.append(row)
        yield "many rows", table(first, [header, *many]), {}
    for item in job.inputs[1:]:
        if item.example:
            yield item.key, table(item, example_rows(item)), {}
    for column in first.table.fields:
        if column.key not in header and len(column.choices) <= 3:
            for choice in column.choices:
                wider = [[column.key, *header], *([choice.key, *row] for row in rows)]
                yield f"{column.key}={choice.key}", table(first, wider), {}
    for option in job.options:
        if option.key == "online":
            continue
        values = [True] if option.kind == "flag" else [choice.key for choice in option.choices[:4]]
        for value in values:
            yield f"--{option.key} {value}", {}, {option.key: value}
    keys = {option.key for option in job.options}
    for key, value in OPTIONS.items():
        if key in keys:
            yield f"--{key} {value}", {}, {key: value}


def function_variations(function):
    """(name, arguments): its ranges as long columns, and each choice of each argument."""
    given = dict(enumerate(function.example.arguments))
    values = [given.get(index) for index in range(len(function.arguments))]
    blocks = [value if isinstance(value, list) else [[value]] for value in values]
    if any(isinstance(argument, Each) for argument in function.arguments):
        for repeats in (2, 200):
            longer = list(blocks)
            for index, argument in enumerate(function.arguments):
                if isinstance(argument, Each):
                    longer[index] = [blocks[index][0][:1]] * repeats
            yield f"{repeats} rows", longer
    for index, argument in enumerate(function.arguments):
        for choice in argument.field.choices[:4]:
            yield f"{argument.key}={choice.key}", [*blocks[:index], [[choice.key]], *blocks[index + 1 :]]


def as_cells(block, key):
    """A block as Excel passes it, with floats for whole numbers."""
    return Cells([[float(cell) if type(cell) is int else cell for cell in row] for row in block], key)


def requests():
    """Makes each request, and yields its name if it was not refused as bad input."""
    for job in all_jobs().values():
        quick = {option.key: QUICK[option.key] for option in job.options if option.key in QUICK}
        for name, tables, options in job_variations(job):
            with suppress(InputError):
                report = run_job(job, example_sources(job) | tables, {**job.example, **quick, **options})
                report.details()
                report.figures()
                report.json()
                yield f"{job.name}: {name}"
    for function in all_functions().values():
        for name, blocks in function_variations(function):
            pairs = zip(blocks, function.arguments, strict=True)
            evaluate(function, [as_cells(block, argument.key) for block, argument in pairs], "en")
            yield f"{function.name}: {name}"


def compiled():
    """Each kernel that Python has called, once for each of its signatures."""
    signatures = set()
    for kernel in compute.KERNELS:
        if kernel.called:
            signatures |= {(kernel.module, kernel.name, str(types)) for types in kernel.signatures}
    return signatures


def unreached():
    """The names of the kernels that are not compiled, either by themselves or inside another."""
    for module in pkgutil.walk_packages(eqres_xl.__path__, "eqres_xl."):
        if module.name.split(".")[1] in {"hazard", "building", "portfolio"}:
            importlib.import_module(module.name)
    reached = [kernel for kernel in compute.KERNELS if kernel.signatures]
    for caller in reached:  # which grows
        names = caller._function.__globals__
        callees = [names.get(name) for name in names_used(caller._function.__code__, "LOAD_GLOBAL")]
        functions = [getattr(callee, "py_func", None) for callee in callees]
        reached += [k for k in compute.KERNELS if k._function in functions and k not in reached]
    return sorted(kernel.name for kernel in compute.KERNELS if kernel not in reached)


if __name__ == "__main__":
    survey = {"ready": precompile.compile_kernels(), "unreached": unreached(), "late": {}, "requests": 0}
    seen = compiled()
    for request in requests():
        survey["requests"] += 1
        if late := compiled() - seen:
            survey["late"][request] = sorted(late)
            seen |= late
    print(json.dumps(survey, indent=1))
