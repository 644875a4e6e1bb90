"""Commands and flags. Other programs depend on these names: add, never rename."""

import argparse
import datetime
from collections.abc import Sequence
from decimal import Decimal
from functools import partial
from importlib.metadata import version
from pathlib import Path

from openpyxl.utils import column_index_from_string

from lingo import gettext as _
from lingo.characters import storable
from metrology.petroleum.vcf import BASES, EDITIONS
from metrology.tanks.liquid.record import EXPANSION
from metrology.tanks.units import LITRES, MILLIMETRES
from metrology.vef import METHODS, Direction
from sheets import doses
from sheets.dates import ORDERS
from sheets.logs.headings import FIELDS
from sheets.numbers import MARKS, parse_number
from sheets.units import UNITS, unit_named


def parser() -> argparse.ArgumentParser:
    root = argparse.ArgumentParser(prog="vefsite", description="VEF Ledger")
    root.add_argument("--version", action="version", version=version("vef-ledger"))
    commands = root.add_subparsers(title=_("commands"), metavar="COMMAND", required=True)

    def command(name: str, handler: str, summary: str) -> argparse.ArgumentParser:
        added = commands.add_parser(name, help=summary, description=summary)
        added.set_defaults(handler=handler)
        return added

    _listening(
        command("demo", "serve.demo", _("serve, with a sample fleet in a folder of its own"))
    )
    _listening(command("serve", "serve.serve", _("run database, queue, workers and web server")))
    _vef(command("vef", "vef.run", _("calculate the VEF of a log file")))
    _liquid(command("liquid", "tanks.liquid", _("make a capacity table from a file of doses")))
    _compare(command("compare", "compare.compare", _("audit and compare two capacity tables")))
    _ctl(command("ctl", "ctl.run", _("give a volume correction factor")))

    verify = command("verify", "verify.run", _("check a signed document"))
    verify.add_argument("pdf", type=Path, metavar="PDF")
    verify.add_argument(
        "--authority",
        type=Path,
        action="append",
        metavar="FILE",
        help=_("certificate to trust (PEM)"),
    )
    verify.add_argument("--json", action="store_true", help=_("print JSON"))
    authority = command(
        "authority", "installation.authority", _("print the authority's certificate")
    )
    authority.add_argument("--renew", action="store_true", help=_("make a new authority first"))
    token = command("token", "installation.token", _("print a new API token"))
    token.add_argument("user", type=storable, metavar="USER")
    token.add_argument("--read-only", action="store_true")
    link = command(
        "password-link", "installation.password_link", _("print a link to set a password")
    )
    link.add_argument("user", type=storable, metavar="USER")

    _backup(
        command("backup", "backups.backup", _("write everything to one file, even while serving"))
    )
    _restore(command("restore", "backups.restore", _("bring an installation back from a backup")))

    migrate = command("migrate", "parts.migrate", _("bring the database up to date"))
    migrate.add_argument("--quiet", action="store_true", help=_("make no link for the first admin"))
    _listening(command("web", "parts.web", _("run the web server alone")))
    worker = command("worker", "parts.worker", _("run one worker alone"))
    worker.add_argument("--queue", choices=["celery", "documents"], default="celery")
    command("scheduler", "parts.scheduler", _("run the scheduler alone"))
    return root


def number(text: str) -> Decimal:
    return parse_number(text, ".")


def _mapping(command: argparse.ArgumentParser, names: Sequence[str]) -> None:
    def column(text: str) -> tuple[str, int]:
        name, _equals, letters = text.partition("=")
        if name not in names:
            raise argparse.ArgumentTypeError(
                _("NAME is one of %(names)s") % {"names": ", ".join(names)}
            )
        return name, column_index_from_string(letters) - 1

    text = _("map the columns yourself; repeat it for each")
    command.add_argument(
        "--column", type=column, action="append", default=[], metavar="NAME=LETTER", help=text
    )


def _backup(command: argparse.ArgumentParser) -> None:
    add = partial(command.add_argument, action="append", default=[])
    command.add_argument("file", type=Path, metavar="FILE")
    add("--recipient", metavar="KEY", help=_("encrypt to this public age key; repeat it for each"))
    add("--recipients-file", type=Path, metavar="FILE", help=_("or to each key in this file"))


def _restore(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("file", type=Path, metavar="FILE")
    add("--replace", action="store_true", help=_("discard the data that is there"))
    add("--check", action="store_true", help=_("only check the file"))
    text = _("file of the secret age key, for an encrypted backup")
    add("--identity", type=Path, action="append", default=[], metavar="FILE", help=text)


def _listening(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--port", type=int, default=8000, help=_("default 8000; 0 for any free one")
    )
    command.add_argument("--host", default="127.0.0.1", help=_("address to listen on"))


def _reading(command: argparse.ArgumentParser) -> None:
    command.add_argument("--json", action="store_true", help=_("print JSON"))
    command.add_argument("--decimal", choices=MARKS, default="", help=_("decimal mark, if unclear"))
    command.add_argument("--sheet", default="", help=_("name of the sheet to read"))
    command.add_argument("--encoding", default="", help=_("of a text file, such as cp1251"))
    command.add_argument(
        "--answer",
        type=_answer,
        action="append",
        default=[],
        metavar="ID=CHOICE",
        help=_("settle a question about the file; repeat it for each"),
    )


def _answer(text: str) -> tuple[str, str]:
    key, equals, choice = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(_("write it as ID=CHOICE"))
    return key, choice


def _vef(command: argparse.ArgumentParser) -> None:
    command.add_argument("file", type=Path, metavar="FILE", help=_("CSV, TSV, xlsx, xls or ods"))
    command.add_argument("--method", choices=METHODS, default="api")
    command.add_argument(
        "--direction",
        choices=[direction.value for direction in Direction],
        help=_("default: what the file says, else load"),
    )
    command.add_argument(
        "--unit",
        type=lambda text: unit_named(text) or text,
        choices=UNITS,
        help=_("unit of the quantities, if the file names none"),
    )
    command.add_argument(
        "--restate-in",
        type=lambda text: unit_named(text) or text,
        choices=UNITS,
        help=_("restate bbl and m3, or mt and lt, in this unit"),
    )
    command.add_argument("--as-of", type=datetime.date.fromisoformat, metavar="YYYY-MM-DD")
    command.add_argument(
        "--date-order", choices=(*ORDERS, "ymd"), default="", help=_("for 03/04/2026")
    )
    command.add_argument("--pdf", type=Path, metavar="OUT", help=_("write the calculation form"))
    command.add_argument("--xlsx", type=Path, metavar="OUT", help=_("write it with live formulas"))
    command.add_argument(
        "--vessel", type=storable, default="", help=_("for the form, or to pick among several")
    )
    _mapping(command, FIELDS)
    command.add_argument("--paper", choices=["A4", "Letter"], default="A4")
    _reading(command)


def _liquid(command: argparse.ArgumentParser) -> None:
    """Each `dest` is a field of the field record."""
    add = command.add_argument
    add("file", type=Path, metavar="FILE")
    add("--reference-temp", dest="reference_temp_c", type=number, metavar="C", help=_("default 20"))
    add("--step-mm", type=int, choices=range(1, 101), metavar="N", help=_("default 10"))
    add("--linear", action="store_true", help=_("interpolate linearly, not by PCHIP"))
    add("--emptying", action="store_true", help=_("needs --start-height"))
    add("--remainder", dest="remainder_l", type=number, metavar="L", help=_("left after emptying"))
    add(
        "--known-at-zero",
        action=argparse.BooleanOptionalAction,
        help=_("no liquid lies unseen below the dip point"),
    )
    add("--start-volume", dest="start_volume_l", type=number, metavar="L")
    add("--start-height", dest="start_height_mm", type=number, metavar="MM")
    add("--start-temp", dest="start_temp_c", type=number, metavar="C", help=_("until one is read"))
    add("--meter-start", dest="meter_start_l", type=number, metavar="L", help=_("default 0"))
    add("--meter-factor", type=number, metavar="F")
    add("--liquid", choices=["water", "A", "B", "D"], help=_("water, or the oil's table 54"))
    add("--density", dest="density_15", type=number, metavar="KG_M3", help=_("of oil, at 15 C"))
    add("--shape", choices=["horizontal", "upright", "other"], help=_("default horizontal"))
    add("--insulated", action="store_true")
    for part, usual in (("tank", "mild-steel"), ("tape", "mild-steel"), ("measure", "stainless")):
        add(f"--{part}-material", choices=EXPANSION, help=_("default %(usual)s") % {"usual": usual})
    _mapping(command, doses.FIELDS)
    _reading(command)


def _compare(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("a", type=Path, metavar="A")
    add("b", type=Path, metavar="B")
    add("--tank", default="", help=_("in a file that holds several"))
    add("--height-unit", choices=MILLIMETRES, default="", help=_("for a file that names none"))
    add("--volume-unit", choices=LITRES, default="", help=_("for a file that names none"))
    add("--reference-height", type=number, help=_("in A's unit, to set innage against ullage"))
    _reading(command)


def _ctl(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add(
        "--group",
        choices=list("ABCD"),
        required=True,
        help=_("crude, products, special, lubricants"),
    )
    add("--density", type=number, required=True, help=_("API gravity on the 60F base, else kg/m3"))
    add("--base", choices=BASES, required=True)
    add("--temp", type=number, required=True, help=_("F on the 60F base, else C"))
    add("--edition", choices=EDITIONS, default="2004")
    add("--observed", action="store_true", help=_("the density is at --temp, not at the base"))
    add("--alpha", type=number, help=_("for group C: expansion per F"))
    add("--json", action="store_true", help=_("print JSON"))
