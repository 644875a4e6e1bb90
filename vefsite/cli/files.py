"""What the commands that work on files share."""

import json
from collections.abc import Sequence
from pathlib import Path

from lingo import gettext as _
from lingo.direction import MARK, RIGHT_TO_LEFT
from sheets.grid import MOST_BYTES
from sheets.problems import Report, Unreadable
from vefsite.cli import printable, question_lines


def read(path: Path, most: int = MOST_BYTES) -> bytes:
    """At most one byte over the limit: enough for the reader to refuse the file."""
    try:
        with path.open("rb") as file:
            return file.read(most + 1)
    except OSError as error:
        message = _("Cannot read %(path)s: %(cause)s.")
        raise Unreadable(message % {"path": path, "cause": error.strerror}) from None


def write(path: Path, content: bytes) -> None:
    try:
        path.write_bytes(content)
    except OSError as error:
        message = _("Cannot write %(path)s: %(cause)s.")
        raise Unreadable(message % {"path": path, "cause": error.strerror}) from None


def print_json(payload: object) -> None:
    print(json.dumps(payload, indent=2))


def questions_json(report: Report) -> dict[str, object]:
    return {"questions": [question.as_json() for question in report.questions]}


def questions_text(report: Report) -> list[str]:
    return [line for question in report.questions for line in ("", *question_lines(question))]


def print_lines(lines: Sequence[str]) -> None:
    print(printable("\n".join(lines)))


def aligned(rows: Sequence[Sequence[str]], sides: str) -> list[str]:
    """
    >>> aligned([["a", "1"], ["bb", "22"]], "<>")
    ['a    1', 'bb  22']
    """
    rows = [[" ".join(cell.split()) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(_padded, row, sides, widths)).rstrip() for row in rows]


def _padded(cell: str, side: str, width: int) -> str:
    """The mark keeps a right-to-left name from turning the columns after it around."""
    if RIGHT_TO_LEFT.search(cell):
        cell, width = cell + MARK, width + 1
    return f"{cell:{side}{width}}"
