#!/usr/bin/env python3
"""Django's command line, on the embedded database unless DATABASE_URL names another."""

import os
import sys
from importlib.util import find_spec
from pathlib import Path

if __name__ == "__main__":
    environment = Path(__file__).resolve().parent / ".venv"
    if find_spec("pghistory") is None:
        if Path(sys.prefix) == environment or not environment.exists():
            sys.exit("The environment is not set up yet. Run ./run --help once.")
        os.execv(environment / "bin/python", [str(environment / "bin/python"), *sys.argv])

    from vefsite.cli import manage

    sys.exit(manage(sys.argv))
