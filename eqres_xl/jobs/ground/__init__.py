"""`eqres ground`: boring logs in; AVS30, the ground period and liquefaction out."""

from eqres_xl.inputs.borings.declaration import JOB

__all__ = ["JOB"]
