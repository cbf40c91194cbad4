"""A headless LibreOffice of our own. For scripts that run in the Python that has `uno`."""

import os
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

import uno
from com.sun.star.beans import PropertyValue
from com.sun.star.connection import NoConnectException


@contextmanager
def running(soffice, profile):
    """Its desktop."""
    pipe = f"eqres-{os.urandom(8).hex()}"
    options = [f"-env:UserInstallation={Path(profile).as_uri()}", f"--accept=pipe,name={pipe};urp;"]
    quiet = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
    office = subprocess.Popen([soffice, "--headless", "--norestore", *options], **quiet)
    try:
        desktop = _connect(pipe)
        try:
            yield desktop
        finally:
            desktop.terminate()
        office.wait(60)
    finally:
        office.kill()


def _connect(pipe):
    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstanceWithContext("com.sun.star.bridge.UnoUrlResolver", local)
    for _ in range(900):
        try:
            context = resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
        except NoConnectException:
            time.sleep(0.2)
        else:
            return context.ServiceManager.createInstanceWithContext("com.sun.star.frame.Desktop", context)
    raise TimeoutError("LibreOffice did not start")


def load(desktop, path, **options):
    options = {"Hidden": True, "MacroExecutionMode": 4, **options}
    properties = tuple(PropertyValue(Name=name, Value=value) for name, value in options.items())
    return desktop.loadComponentFromURL(Path(path).as_uri(), "_blank", 0, properties)
