"""Commands and flags. Other programs depend on these names: add, never rename."""

import argparse
import datetime
from importlib.metadata import version
from pathlib import Path

from openpyxl.utils import column_index_from_string

from metrology.vef import METHODS, Direction
from sheets.dates import ORDERS
from sheets.logs.headings import FIELDS
from sheets.numbers import MARKS
from sheets.units import UNITS, unit_named


def parser() -> argparse.ArgumentParser:
    root = argparse.ArgumentParser(prog="vefsite", description="VEF Ledger")
    root.add_argument("--version", action="version", version=version("vef-ledger"))
    commands = root.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def command(name: str, handler: str, summary: str) -> argparse.ArgumentParser:
        added = commands.add_parser(name, help=summary, description=summary)
        added.set_defaults(handler=handler)
        return added

    _listening(command("demo", "serve.demo", "serve, with a sample fleet in a folder of its own"))
    _listening(command("serve", "serve.serve", "run database, queue, workers and web server"))
    _vef(command("vef", "vef.run", "calculate the VEF of a log file"))

    verify = command("verify", "verify.run", "check a signed document")
    verify.add_argument("pdf", type=Path, metavar="PDF")
    verify.add_argument("--authority", type=Path, metavar="FILE", help="certificate to trust (PEM)")
    verify.add_argument("--json", action="store_true", help="print JSON")
    authority = command("authority", "installation.authority", "print the authority's certificate")
    authority.add_argument("--renew", action="store_true", help="make a new authority first")
    token = command("token", "installation.token", "print a new API token")
    token.add_argument("user", metavar="USER")
    token.add_argument("--read-only", action="store_true")
    link = command("password-link", "installation.password_link", "print a link to set a password")
    link.add_argument("user", metavar="USER")
    return root


def _column(text: str) -> tuple[str, int]:
    name, _equals, letters = text.partition("=")
    if name not in FIELDS:
        raise argparse.ArgumentTypeError(f"NAME is one of {', '.join(FIELDS)}")
    return name, column_index_from_string(letters) - 1


def _listening(command: argparse.ArgumentParser) -> None:
    command.add_argument("--port", type=int, default=8000, help="default 8000; 0 for any free one")
    command.add_argument("--host", default="127.0.0.1", help="address to listen on")


def _reading(command: argparse.ArgumentParser) -> None:
    command.add_argument("--json", action="store_true", help="print JSON")
    command.add_argument("--decimal", choices=MARKS, default="", help="decimal mark, if unclear")
    command.add_argument("--sheet", default="", help="name of the sheet to read")
    command.add_argument("--encoding", default="", help="of a text file, such as cp1251")


def _vef(command: argparse.ArgumentParser) -> None:
    command.add_argument("file", type=Path, metavar="FILE", help="CSV, TSV, xlsx, xls or ods")
    command.add_argument("--method", choices=METHODS, default="api")
    command.add_argument(
        "--direction",
        choices=[direction.value for direction in Direction],
        help="default: what the file says, else load",
    )
    command.add_argument(
        "--unit",
        type=lambda text: unit_named(text) or text,
        choices=UNITS,
        help="unit of the quantities, if the file names none",
    )
    command.add_argument("--as-of", type=datetime.date.fromisoformat, metavar="YYYY-MM-DD")
    command.add_argument("--date-order", choices=ORDERS, default="", help="for 03/04/2026")
    command.add_argument("--pdf", type=Path, metavar="OUT", help="write the calculation form")
    command.add_argument("--xlsx", type=Path, metavar="OUT", help="write it with live formulas")
    command.add_argument("--vessel", default="", help="for the form, or to pick among several")
    command.add_argument(
        "--column",
        type=_column,
        action="append",
        default=[],
        metavar="NAME=LETTER",
        help="map the columns yourself, such as --column net=D --column shore_tcv=F",
    )
    command.add_argument("--paper", choices=["A4", "Letter"], default="A4")
    _reading(command)
