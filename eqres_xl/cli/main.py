"""The `eqres` command. It imports nothing until Ctrl+C is provided for."""

from __future__ import annotations

TYPE_CHECKING = False  # importing typing would take longer than all else before `main`
if TYPE_CHECKING:
    from collections.abc import Sequence

    from eqres_xl.cli.command import Command

GC_THRESHOLDS = (200_000, 20, 20)
_INTERRUPTED = 130


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status."""
    try:
        from eqres_xl.cli.dispatch import run

        return run(argv)
    except KeyboardInterrupt:  # too early to know the language, and nothing has been done
        return _INTERRUPTED


def all_commands() -> dict[str, Command]:
    """Return every command by its name, in the order that help lists them."""
    from eqres_xl.cli import addin, demo, doctor, new, towns
    from eqres_xl.cli.jobs import job_command
    from eqres_xl.jobs import all_jobs

    commands = [demo.COMMAND, new.COMMAND]
    commands += [job_command(job) for job in all_jobs().values()]
    commands += [towns.COMMAND, addin.COMMAND, doctor.COMMAND]
    return {command.name: command for command in commands}
