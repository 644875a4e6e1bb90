"""What a reader has to tell or ask its user."""

from collections.abc import Iterable
from dataclasses import dataclass

from openpyxl.utils import get_column_letter

from lingo import gettext as _


@dataclass(frozen=True, slots=True)
class Remark:
    """A message about a place in a file. Rows and columns count from 1, as people see them."""

    message: str
    row: int | None = None
    column: int | None = None
    heading: str = ""

    @property
    def place(self) -> str:
        parts = [_("Row %(row)d") % {"row": self.row}] if self.row else []
        if self.column:
            name = _("column %(column)s") % {"column": get_column_letter(self.column)}
            parts.append(f"{name} ({self.heading})" if self.heading else name)
        return ", ".join(parts)

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


@dataclass(frozen=True, slots=True)
class Question:
    """Something the file leaves open. The answer goes into the reader's option `option`."""

    option: str
    message: str
    choices: tuple[tuple[str, str], ...]


class Unreadable(Exception):
    def __init__(self, *problems: Remark | str, questions: Iterable[Question] = ()) -> None:
        self.problems = [Remark(p) if isinstance(p, str) else p for p in problems]
        self.questions = list(questions)
        super().__init__(
            "\n".join([*map(str, self.problems), *(q.message for q in self.questions)])
        )


class Report:
    """Collects everything about one file, so that its user sees it all at once."""

    def __init__(self) -> None:
        self.problems: list[Remark] = []
        self.notes: list[Remark] = []
        self.skipped: list[Remark] = []
        self.questions: list[Question] = []

    def ask(self, question: Question) -> None:
        if all(asked.option != question.option for asked in self.questions):
            self.questions.append(question)

    def sort(self) -> None:
        for remarks in (self.problems, self.notes, self.skipped):
            remarks.sort(key=lambda remark: (remark.row or 0, remark.column or 0))

    @property
    def is_clear(self) -> bool:
        return not self.problems and not self.questions

    def require_clear(self) -> None:
        if not self.is_clear:
            raise Unreadable(*self.problems, questions=self.questions)
