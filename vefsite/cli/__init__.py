"""The `vefsite` command. Each command's module is imported only when it runs."""

import io
import json
import os
import shlex
import sys
from importlib import import_module

from lingo import gettext as _
from lingo.characters import encodable
from lingo.direction import MARK, contained_lines
from sheets.problems import Question, Unreadable
from vefsite.cli.arguments import parser
from vefsite.embedded import CannotStart
from vefsite.embedded.folder import DataFolder

_NEED_NO_DATABASE = {"help", "version", "--help", "-h", "--version", "makemessages", "startapp"}
_OWN_FLAGS = {"decimal": "--decimal", "date_order": "--date-order", "vessel": "--vessel"}
# Python calls these unprintable, but Persian and Indian names are spelt with the joiners.
_KEPT = f"\n\u200c\u200d{MARK}"


def main(argv: list[str] | None = None) -> int:
    os.environ["DJANGO_SETTINGS_MODULE"] = "vefsite.settings"
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A terminal whose encoding lacks a name's letters must still get the figures.
        sys.stdout.reconfigure(errors="replace")
    arguments = parser().parse_args(argv)
    module, function = arguments.handler.split(".")
    try:
        return getattr(import_module(f"vefsite.cli.{module}"), function)(arguments) or 0
    except Unreadable as error:
        print(explain(error), file=sys.stderr)
        if error.questions and getattr(arguments, "json", False):
            questions = [question.as_json() for question in error.questions]
            print(json.dumps({"errors": list(map(str, error.problems)), "questions": questions}))
        return 2
    except CannotStart as error:
        print(printable(str(error)), file=sys.stderr)
        return 1
    except BrokenPipeError:
        # Whoever read our output has had enough, as `head` does.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except KeyboardInterrupt:
        return 130


def manage(argv: list[str]) -> int:
    from django.core.management import execute_from_command_line

    from vefsite.embedded.servers import borrowed_servers

    if argv[1:2] == ["test"]:
        os.execv(sys.executable, [sys.executable, "-m", "pytest", *argv[2:]])
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "vefsite.settings")
    if len(argv) < 2 or argv[1] in _NEED_NO_DATABASE:
        execute_from_command_line(argv)
        return 0
    try:
        with borrowed_servers(DataFolder.chosen()):
            execute_from_command_line(argv)
    except CannotStart as error:
        print(error, file=sys.stderr)
        return 1
    return 0


def explain(error: Unreadable) -> str:
    """Every problem, and for each open question the flags that answer it."""
    lines = [str(problem) for problem in error.problems]
    lines += [line for question in error.questions for line in question_lines(question)]
    return printable("\n".join(lines))


def question_lines(question: Question) -> list[str]:
    lines = [_("Question %(id)s: %(text)s") % {"id": question.option, "text": question.message}]
    for value, words in question.choices:
        flag = _OWN_FLAGS.get(question.option)
        answer = f"{flag} {shlex.quote(value)}" if flag else ""
        answer = answer or f"--answer {shlex.quote(f'{question.option}={value}')}"
        assumed = "   " + _("(assumed)") if value == question.assumed else ""
        lines.append(f"  {answer}   ({words}){assumed}")
    return lines


def printable(text: str) -> str:
    """Users' text without the control characters that a terminal would obey."""
    kept = (char if char.isprintable() or char in _KEPT else " " for char in encodable(text))
    return contained_lines("".join(kept))
