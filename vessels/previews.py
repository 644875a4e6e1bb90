"""What the previews of logs, capacity tables and doses share: questions, sheet and columns."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from openpyxl.utils import get_column_letter

from sheets.mapping import Column
from sheets.problems import Question, Report
from vessels.sheet_view import SheetView

ANSWER = "answer:"
_MOST_COLUMNS_OFFERED = 80


class PreviewForm(forms.Form):
    """How to read an upload. Answers come as `answer:ID`, and the assumed ones as `likely:ID`."""

    sheet = forms.CharField(label=_("Sheet"), required=False, widget=forms.Select)
    decimal = forms.ChoiceField(
        label=_("Decimal mark"),
        required=False,
        choices=[("", _("From the file")), ("point", "1,234.5"), ("comma", "1.234,5")],
    )
    encoding = forms.ChoiceField(
        label=_("Text encoding"),
        required=False,
        choices=[
            ("", _("From the file")),
            ("cp1252", _("Western")),
            ("cp1250", _("Central European")),
            ("cp1251", _("Cyrillic")),
            ("cp1253", _("Greek")),
            ("cp1254", _("Turkish")),
            ("gb18030", _("Chinese")),
        ],
    )

    @property
    def reading(self) -> dict[str, Any]:
        stated = {n: self.cleaned_data.get(n, "") for n in ("decimal", "sheet", "encoding")}
        return {**stated, "answers": self.answers}

    @property
    def answers(self) -> dict[str, str]:
        likely = self._under("likely:") if "accept" in self.data else {}
        return likely | self._under(ANSWER)

    def offer_sheets(self, names: list[str]) -> None:
        choices = [("", gettext("All that fit")), *((name, name) for name in names)]
        self.fields["sheet"].widget = forms.Select(choices=choices)

    def _under(self, prefix: str) -> dict[str, str]:
        return {
            key.removeprefix(prefix): value
            for key in self.data
            if key.startswith(prefix) and (value := self.data[key].replace("\0", "").strip())
        }


@dataclass(frozen=True)
class Choice:
    value: str
    words: str
    is_chosen: bool
    is_likely: bool
    effect: str


@dataclass(frozen=True)
class ShownQuestion:
    number: int
    question: Question
    choices: list[Choice]
    # The page of the sheet that holds its cells, if another is shown.
    place: str

    @property
    def cells(self) -> str:
        return ", ".join(map(str, self.question.cells[:4])) + " …" * (len(self.question.cells) > 4)


@dataclass(frozen=True)
class OfferedColumn:
    column: Column
    # What the user has said that it is; "" while it is left as read.
    stated: str

    @property
    def label(self) -> str:
        column = self.column
        place = column.index + 1 if column.is_row else get_column_letter(column.index + 1)
        return f"{place} · {column.heading[:50]}" if column.heading else str(place)

    @property
    def as_read(self) -> str:
        return dict(self.column.roles).get(self.column.role) or gettext("Not used")


class Preview:
    def __init__(
        self,
        form: PreviewForm,
        report: Report,
        columns: list[Column],
        effects: Mapping[tuple[str, str], str] | None = None,
    ) -> None:
        self.form, self.report, self.effects = form, report, effects or {}
        asked = [*report.questions, *report.answered]
        self.sheet = SheetView(report, asked, form.data.get("show") or form.data.get("shown", ""))
        self.questions = [self._shown(n, question) for n, question in enumerate(asked, start=1)]
        stated = {**report.remembered, **form.answers}
        distinct = {column.key: column for column in reversed(columns)}
        self.columns = [
            OfferedColumn(c, stated.get(c.key, "")) for c in columns if distinct[c.key] is c
        ]
        del self.columns[_MOST_COLUMNS_OFFERED:]

    @property
    def has_likely_answers(self) -> bool:
        return any(question.assumed for question in self.report.questions)

    @property
    def shows_columns(self) -> bool:
        """Unfolded where the user has mapped a column, or may have to."""
        is_unread = any(not problem.column for problem in self.report.problems)
        return is_unread or any(column.stated for column in self.columns)

    @property
    def has_guessed_encoding(self) -> bool:
        return any(sheet.guessed_encoding for sheet in self.report.sheets)

    def _shown(self, number: int, question: Question) -> ShownQuestion:
        choices = [
            Choice(
                value,
                words,
                is_chosen=value == question.answer,
                is_likely=value == question.assumed and not question.answer,
                effect=self.effects.get((question.option, value), ""),
            )
            for value, words in question.choices
        ]
        return ShownQuestion(number, question, choices, self.sheet.place_of(question))
