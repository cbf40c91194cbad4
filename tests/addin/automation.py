"""The stand-in Excel as pywin32 presents the real one, for `eqres addin test` to drive."""

from eqres_xl.udfs.addin.trial.session import Process
from pyopenvba.interpreter import VBAObject

from tests.addin.excel import Excel, to_python


def from_vba(value):
    return Dispatch(value) if isinstance(value, VBAObject) else to_python(value)


class Dispatch:
    def __init__(self, target):
        vars(self)["target"] = target

    def __getattr__(self, name):
        spec = self.target.vba_member(name)
        if spec is None:
            raise AttributeError(name)
        if spec.kind == "method" or name == "Range":
            return lambda *arguments: from_vba(self.target.vba_get(name, arguments))
        return from_vba(self.target.vba_get(name))

    def __setattr__(self, name, value):
        self.target.vba_set(name, value)

    def __call__(self, index):
        return from_vba(self.target.vba_get("Item", [index]))

    def __iter__(self):
        return map(from_vba, list(self.target.vba_iterate()))


class Automation:
    """Starts Excels, each of which has the add-in's functions and macros only once it has opened the file."""

    def __init__(self, addin, home):
        self.addin = addin
        self.home = home
        self.started = []
        self.prepare = lambda excel: None

    def __call__(self):
        excel = Excel(self.addin, self.home)
        excel.application.runs_functions = excel.has_quit = excel.was_killed = False
        excel.application.on_quit = lambda: setattr(excel, "has_quit", True)
        self.prepare(excel)
        self.started.append(excel)
        return Process(Dispatch(excel.application), lambda: setattr(excel, "was_killed", True))
