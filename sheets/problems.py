"""What a reader has to tell or ask its user."""

import hashlib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from openpyxl.utils import get_column_letter

from lingo import gettext as _
from lingo.characters import storable
from sheets.cells import Area, CellAccount

if TYPE_CHECKING:
    from sheets.grid import Sheet

# Given a layout's key, the answers that a company gave for the last file of that layout.
Memory = Callable[[str], Mapping[str, str]]
MOST_AREAS_NAMED = 50


@dataclass(frozen=True, slots=True)
class Remark:
    """A message about a place in a file. Rows and columns count from 1, as people see them."""

    message: str
    row: int | None = None
    column: int | None = None
    heading: str = ""
    # Named only where the file has more than one.
    sheet: str = ""

    @property
    def place(self) -> str:
        parts = [_("Sheet “%(name)s”") % {"name": self.sheet}] if self.sheet else []
        parts += [_("Row %(row)d") % {"row": self.row}] if self.row else []
        if self.column:
            name = _("column %(column)s") % {"column": get_column_letter(self.column)}
            parts.append(f"{name} ({self.heading})" if self.heading else name)
        return ", ".join(parts)

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


@dataclass(frozen=True, slots=True)
class Question:
    """Something the file leaves open. `option` is its id, the same in every language."""

    option: str
    message: str
    # Each is a value for programs, and its meaning in words.
    choices: tuple[tuple[str, str], ...]
    cells: tuple[Area, ...] = ()
    # The choice that commands and the API go on with, where one is clearly the likelier.
    assumed: str = ""
    # About the layout, not this file's figures, so the answer holds for the next such file.
    is_lasting: bool = False
    answer: str = ""
    is_remembered: bool = False
    # A lasting answer holds only while the file shows no other values than it was given for.
    values_seen: tuple[str, ...] = ()

    def as_json(self) -> dict[str, object]:
        return {
            "id": self.option,
            "message": self.message,
            "cells": [str(area) for area in self.cells[:MOST_AREAS_NAMED]],
            "choices": [value for value, _words in self.choices],
            "assumed": self.assumed or None,
            "labels": dict(self.choices),
        }


class Unreadable(Exception):
    def __init__(self, *problems: Remark | str, questions: Iterable[Question] = ()) -> None:
        self.problems = [Remark(p) if isinstance(p, str) else p for p in problems]
        self.questions = list(questions)
        super().__init__(
            "\n".join([*map(str, self.problems), *(q.message for q in self.questions)])
        )


class Report:
    """Collects everything about one file, so that its user sees it all at once."""

    def __init__(
        self, answers: Mapping[str, str] | None = None, memory: Memory | None = None
    ) -> None:
        self.problems: list[Remark] = []
        self.notes: list[Remark] = []
        self.skipped: list[Remark] = []
        # Still open, though some have an assumed answer.
        self.questions: list[Question] = []
        self.answered: list[Question] = []
        self.sheets: list[Sheet] = []
        self.cells = CellAccount()
        self.layout = ""
        # Messages quote them, and JSON can spell half a character.
        self._answers = {storable(k): storable(v) for k, v in (answers or {}).items() if v}
        self._memory = memory
        self._remembered: Mapping[str, str] = {}
        self._outcomes: dict[str, str] = {}
        self._stated: dict[str, str] = {}

    def recall(self, *layout: object) -> None:
        """Name the file's layout, by its headings for instance, before asking about it."""
        self.layout = hashlib.sha256(repr(layout).encode()).hexdigest()
        self._remembered = self._memory(self.layout) if self._memory else {}

    def ask(self, question: Question) -> str:
        """The choice to go on with: the answer, else the assumed one, else "".

        Asking again under the same id adds the cells to the first question.
        """
        key, values = question.option, [value for value, _words in question.choices]
        if key in self._outcomes:
            self._add_cells(question)
            return self._outcomes[key]
        given = self._answers.get(key, "")
        recalled = "" if given else self._recalled(question)
        if (answer := given or recalled) in values:
            self.answered.append(replace(question, answer=answer, is_remembered=not given))
        elif given:
            message = _("“%(answer)s” is not one of the choices.") % {"answer": given[:40]}
            self.questions.append(
                replace(question, message=f"{question.message} {message}", assumed="")
            )
            answer = ""
        else:
            self.questions.append(question)
            answer = question.assumed
        self._outcomes[key] = answer
        return answer

    def recalled(self, key: str) -> str:
        """An earlier file's answer, to check before a question takes it up."""
        return self._remembered.get(key, "")

    def stated(self, key: str, allowed: Iterable[str]) -> str:
        """What the user says of the layout unasked, such as a column's meaning; else ""."""
        value = self._answers.get(key) or self._remembered.get(key, "")
        if value and value not in allowed:
            if key in self._answers:
                message = _("“%(answer)s” is not one of the choices.") % {"answer": value[:40]}
                self.problems.append(Remark(f"{key}: {message}"))
            return ""
        if value:
            self._stated[key] = value
        return value

    @property
    def lasting_answers(self) -> dict[str, str]:
        """What to remember under `layout`, once the file has been imported."""
        seen = {f"{q.option}:{value}": q.answer for q in self.answered for value in q.values_seen}
        return self._lasting | seen

    @property
    def remembered(self) -> dict[str, str]:
        """Those of the lasting answers that came from an earlier file."""
        return {key: v for key, v in self._lasting.items() if key not in self._answers}

    def notes_on_answers(self) -> list[Remark]:
        """For commands and the API, which have no page to show which answers took effect."""
        recalled = _("%(answer)s was taken from an earlier file of this layout.")
        unused = _("There is no question “%(id)s”, so its answer was not used.")
        asked = self._outcomes | self._stated
        return [
            *(Remark(recalled % {"answer": "=".join(pair)}) for pair in self.remembered.items()),
            *(Remark(unused % {"id": key[:80]}) for key in self._answers if key not in asked),
        ]

    def sort(self) -> None:
        order = {sheet.name: index for index, sheet in enumerate(self.sheets)}
        for remarks in (self.problems, self.notes, self.skipped):
            remarks.sort(key=lambda r: (order.get(r.sheet, -1), r.row or 0, r.column or 0))

    @property
    def is_clear(self) -> bool:
        """Clear enough for a command or the API, which go on with what is assumed."""
        return not self.problems and all(question.assumed for question in self.questions)

    @property
    def is_settled(self) -> bool:
        """A page waits for this."""
        return not self.problems and not self.questions

    def require_clear(self) -> None:
        if not self.is_clear:
            raise Unreadable(*self.problems, questions=self.questions)

    @property
    def _lasting(self) -> dict[str, str]:
        return self._stated | {q.option: q.answer for q in self.answered if q.is_lasting}

    def _recalled(self, question: Question) -> str:
        answer = self._remembered.get(question.option, "") if question.is_lasting else ""
        earlier = (self._remembered.get(f"{question.option}:{v}") for v in question.values_seen)
        return answer if all(one == answer for one in earlier) else ""

    def _add_cells(self, again: Question) -> None:
        for asked in (self.questions, self.answered):
            for index, first in enumerate(asked):
                if first.option == again.option:
                    asked[index] = replace(
                        first,
                        cells=(*first.cells, *again.cells),
                        values_seen=(*first.values_seen, *again.values_seen),
                    )
