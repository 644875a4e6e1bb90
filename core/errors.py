from django.core.exceptions import ValidationError

from sheets.problems import Question


class Conflict(ValidationError):
    """The request was sound, but what it acts on has changed in the meantime."""


class Undecided(ValidationError):
    """A file has questions that must be answered, though a likelier reading exists."""

    def __init__(self, message: str, questions: list[Question]) -> None:
        super().__init__(message, "undecided")
        self.questions = questions
