"""Answers a press of a button. Whatever goes wrong becomes a message."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from eqres_xl.running.job import Stages, no_stages
from eqres_xl.spec.errors import InputError
from eqres_xl.spec.text import Text

from ..failures import STALE, describe_failure
from ..protocol import Step, reply
from . import messages
from .buttons import all_buttons
from .open_workbook import SKIP, Press

_GO_ON = Text(
    "Go on without the rows that have errors? The results will list them, and say that they are incomplete.",
    "誤りのある行を除いて計算しますか？　除いた行と、結果が不完全であることを計算結果に明記します。",
)


def press(request: str, blocks: Sequence[Any], stage: Stages = no_stages) -> str:
    """Do the work of the button that `request` names, and return the steps for the VBA as text."""
    pressed = Press(request, blocks, stage)
    try:
        button = all_buttons().get(pressed.key)
        if button is None:
            raise InputError(STALE)
        return reply(button.action(pressed))
    except InputError as error:
        return reply(_show_errors(error, pressed))
    except Exception as error:
        return reply([("complain", describe_failure(error)(pressed.lang))])


def _show_errors(error: InputError, pressed: Press) -> list[Step]:
    """Go to the first bad cell and list the errors. Where the other rows could go on, offer that."""
    from eqres_xl.running.runner import MAY_SKIP

    steps = messages.select_first_error(error, pressed)
    if MAY_SKIP not in error.advice:
        return [*steps, ("complain", messages.localised(describe_failure(error), pressed))]
    error.advice.remove(MAY_SKIP)
    question = messages.paragraphs([describe_failure(error), _GO_ON], pressed)
    return [*steps, ("confirm", question, SKIP)]
