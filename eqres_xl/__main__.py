"""`python -m eqres_xl` is the `eqres` command."""

import sys

from eqres_xl.cli.main import main

sys.exit(main())
