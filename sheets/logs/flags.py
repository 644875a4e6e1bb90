"""Columns of flags and verdicts, and any column that splits the voyages into groups."""

from lingo import gettext as _
from sheets.figures import footnote_mark, is_quantity
from sheets.grid import is_broken, words_of
from sheets.logs.choices import choice_in, said_in, yes_or_no
from sheets.logs.days import looks_like_date
from sheets.logs.doubts import COUNT, MOST_ASKED_SINGLY, Doubt, Doubts, Groups, likely_choice
from sheets.logs.entries import Entry
from sheets.logs.headings import Meaning, described
from sheets.logs.layout import listed
from sheets.logs.remarks import read_remarks
from sheets.logs.telling import AGREED, GROUNDS, VESSEL_BASIS, Telling, telling
from sheets.numbers import is_number
from sheets.problems import Question
from sheets.vocabulary import ideas

_MOST_GROUPS = 6
_IGNORE = "ignore"


class Flags:
    def __init__(self, doubts: Doubts) -> None:
        self.doubts, self.part, self.log = doubts, doubts.part, doubts.part.source

    def read(self) -> None:
        """Gives each column that is not yet accounted for its reason, or its question."""
        part, log = self.part, self.log
        for column in part.columns("exclusion"):
            self._read_exclusions(column)
        taken = {*part.columns(*part.mapping, *part.addends), *part.passed}
        remarks = part.columns("comments", "port", "cargo", "voyage", "direction")
        remarks += part.columns("inspection_company", "officer", "tanks", "ratio", "net")
        elsewhere = (_("From the other end of the voyage"), _("Totals or summary"), _("Left out"))
        remarks += [column for column, reason in part.passed.items() if reason not in elsewhere]
        for column in range(log.span.start, len(log.headings)):
            found = log.meanings.get(column) or described(Meaning(""), log.headings[column])
            if column in taken:
                continue
            if column in log.by_hand:
                part.passed[column] = _("Left out")
            elif found.end not in ("", part.end) and (part.has_both_ends or found.field == "port"):
                part.passed[column] = _("From the other end of the voyage")
            elif found.field == "comments":
                part.passed[column] = _("Further remarks")
                remarks.append(column)
            else:
                if found.field == "port":
                    remarks.append(column)
                part.passed[column] = self._read_spare(column, found.field)
        read_remarks(self.doubts, remarks)

    def _read_exclusions(self, column: int) -> None:
        """Grounds that the column names are taken as stated."""
        unnamed: Groups = {}
        for text, entries in self.doubts.groups(column).items():
            said = telling(text)
            ground = (said and said.ground) or (AGREED if AGREED in said_in(text) else "")
            if not text or yes_or_no(text) is False or "nothing" in said_in(text):
                continue
            if ground:
                for entry in entries:
                    entry.row.exclude(ground)
            elif self.log.headings[column] == "exclusion" and not (said or yes_or_no(text)):
                message = _("“%(text)s” is none of: %(allowed)s.")
                shown = {"text": text[:40], "allowed": ", ".join((*GROUNDS[1:], AGREED))}
                self.doubts.report.problems += [
                    self.part.remark(message % shown, e.draft.line, "exclusion") for e in entries
                ]
            else:
                unnamed[text] = entries
        for text, entries in _fewer(unnamed, MOST_ASKED_SINGLY).items():
            self._ask_excluded(column, text, entries)

    def _read_spare(self, column: int, field: str) -> str:
        """Why the column has no further bearing."""
        groups, heading = self.doubts.groups(column), self.log.headings[column]
        said, headed = ideas("log", heading), telling(heading)
        answers = {text: yes_or_no(text) for text in groups if text}
        if said >= {"vessel", "basis"} and "shore" not in said:
            headed = Telling(VESSEL_BASIS)
        if not answers:
            return _("Empty")
        ticks = {text: groups[text] for text, answer in answers.items() if answer is not False}
        if "shore" in said:
            # Under "Shore/STS", "Shore" is no tick.
            ticks = {text: own for text, own in ticks.items() if "shore" not in said_in(text)}
        if headed and headed.ground and ticks:
            for text, entries in _fewer(ticks, MOST_ASKED_SINGLY).items():
                for entry in entries:
                    entry.row.ticked = heading
                self._ask_marked(column, text, entries, Telling(headed.ground, is_plain=True))
            return _("Flags for exclusion")
        if said & {"qualifies", "error", "exclusion"} or (headed and headed.excludes):
            # Yes means in under "Qualifies" and under "Not excluded".
            is_yes_in = ("exclusion" if "deny" in said else "qualifies") in said
            self._read_verdicts(column, groups, is_yes_out=not is_yes_in)
            return _("The sheet's own verdicts, which are worked out anew")
        if "shore" in said and None not in answers.values():
            # "Shore measured?"
            for text in (text for text, answer in answers.items() if not answer):
                self._ask_marked(column, text, groups[text], Telling(VESSEL_BASIS, is_plain=True))
            return _("Flags for exclusion")
        tellings = {text: self._telling(text, groups) for text in answers}
        marked = {text: groups[text] for text, said in tellings.items() if said}
        for text, entries in _fewer(marked, MOST_ASKED_SINGLY).items():
            self._ask_marked(column, text, entries, tellings.get(text))
        rest = {text: entries for text, entries in groups.items() if not tellings.get(text)}
        is_explained = any(tellings.values()) and len(rest.keys() - {""}) < 2
        # "Shore measurement": by meter or by shore tank, it is the shore's.
        is_explained |= "shore" in said and all(choice_in("basis", text) == "S" for text in rest)
        if not is_explained and self._splits(rest) and not self._follows(field, rest):
            self._ask_about_groups(column, rest)
        return _("No bearing on the VEF")

    def _telling(self, text: str, groups: Groups) -> Telling | None:
        """Beside "Shore" or "Terminal", a plain "Ship" says where the figure came from."""
        if not any(map(str.isalpha, text)):
            return None
        is_from_vessel = choice_in("basis", text) in ("V", "VVEF") and len(groups) <= _MOST_GROUPS
        if is_from_vessel and any(choice_in("basis", other) == "S" for other in groups):
            return Telling(VESSEL_BASIS, is_plain=True)
        return telling(text, self.part.end)

    def _read_verdicts(self, column: int, groups: Groups, is_yes_out: bool) -> None:
        has_no = any(yes_or_no(text) is False for text in groups if not is_number(text))
        # A verdict is written once for all the lines of its voyage.
        judged = {e.row.voyage for text, entries in groups.items() if text for e in entries}
        groups = {**groups, "": [e for e in groups.get("", ()) if e.row.voyage not in judged]}
        unclear: Groups = {}
        for text, entries in groups.items():
            answer, said = yes_or_no(text), telling(text)
            if is_quantity(text):
                answer = True
            elif text == "":
                # Where nothing says no, a blank does.
                answer = None if has_no else False
            elif answer is None and "qualifies" in ideas("log", text) and not said:
                answer = not is_yes_out
            if said and said.ground:
                self._ask_marked(column, text, entries, said)
            elif answer == is_yes_out or (said and said.excludes) or "outlier" in said_in(text):
                self._ask_excluded(column, text, entries, is_verdict=True)
            elif answer is None and text and not is_broken(text) and text.casefold() != "a":
                unclear[text] = entries
        for text, entries in _fewer(unclear, _MOST_GROUPS).items():
            self._ask_marked(column, text, entries, None)

    def _ask_excluded(
        self, column: int, text: str, entries: list[Entry], is_verdict: bool = False
    ) -> None:
        """A sheet marks its outliers too, and those must stay in for the average."""
        unexplained = self.doubts.unexplained(entries)
        self._ask(column, text, unexplained, AGREED)
        if not is_verdict and "outlier" not in said_in(text):
            within = set(unexplained)
            self._ask(column, text, [e for e in entries if e not in within], COUNT, "outliers")

    def _ask_marked(
        self, column: int, text: str, entries: list[Entry], said: Telling | None
    ) -> None:
        if said and said.excludes and said.is_plain and not said.ground:
            return self._ask_excluded(column, text, entries)
        counted = [entry for entry in entries if not entry.row.is_excluded]
        self._ask(column, text, entries, likely_choice(said), is_lasting=bool(said and said.ground))
        if choice_in("basis", text) == "VVEF":
            for entry in (entry for entry in counted if entry.row.basis == "V"):
                entry.row.basis = "VVEF"

    def _ask(
        self,
        column: int,
        text: str,
        entries: list[Entry],
        assumed: str,
        name: str = "marked",
        is_lasting: bool = False,
    ) -> None:
        cause = _("%(column)s says “%(text)s”.") if text else _("%(column)s is empty.")
        self.doubts.ask(
            Doubt(
                f"{self.log.layout_id(name, column)}-{_slug(text)}",
                cause % {"column": self.log.name_of(column), "text": text[:80]},
                entries,
                self.log.cells((li for entry in entries for li in entry.draft.lines), [column]),
                assumed,
                is_lasting=is_lasting,
            )
        )

    def _splits(self, groups: Groups) -> bool:
        count = sum(map(len, groups.values()))
        texts = [text for text in groups if text]
        if len(groups) < 2 or all(looks_like_date(t) or is_broken(t) for t in texts[:50]):
            return False
        if len(texts) == 1 and footnote_mark(texts[0]) == texts[0].strip("()[]"):
            return False
        is_sparse = len(groups.get("", ())) * 2 >= count
        return is_sparse or len(groups) <= min(_MOST_GROUPS, count / 2)

    def _follows(self, field: str, groups: Groups) -> bool:
        """A terminal beside its port, or a second date, tells nothing that the first does not."""
        if field not in self.part.mapping:
            return False
        firsts = [{self.part.cell(e.draft.line, field) for e in own} for own in groups.values()]
        return sum(map(len, firsts)) == len(set().union(*firsts))

    def _ask_about_groups(self, column: int, groups: Groups) -> None:
        names = {_slug(text): text for text in list(groups)[: 2 * _MOST_GROUPS]}
        shown = {slug: text[:40] or _("(empty)") for slug, text in names.items()}
        message = _(
            "%(column)s is not used, and it splits the voyages into groups: %(values)s. Do all "
            "of them count alike?"
        )
        words = _("No: ask me about “%(text)s”")
        only = _("No: read only the rows with “%(text)s”")
        question = Question(
            self.log.layout_id("groups", column),
            message % {"column": self.log.name_of(column), "values": listed(shown.values())},
            (
                (_IGNORE, _("Yes, it makes no difference")),
                *((f"not-{slug}", words % {"text": text}) for slug, text in shown.items()),
                ("each", _("No: ask me about each")),
                *((f"only-{slug}", only % {"text": text}) for slug, text in shown.items()),
            ),
            self.log.table.column_cells(column),
            assumed=_IGNORE,
            is_lasting=True,
            values_seen=tuple(names),
        )
        choice = self.doubts.report.ask(question)
        for slug, text in names.items():
            if choice == f"only-{slug}":
                wanted = set(groups[text])
                self.doubts.omit([entry for entry in self.doubts.kept if entry not in wanted])
            elif choice in (f"not-{slug}", "each"):
                assumed = COUNT if choice == "each" else AGREED
                self._ask(column, text, groups[text], assumed, is_lasting=True)


def _fewer(groups: Groups, most: int) -> Groups:
    """Beyond so many, the rest make one group, so that none goes unasked."""
    texts = list(groups)
    if len(texts) <= most:
        return groups
    rest = [entry for text in texts[most:] for entry in groups[text]]
    return {text: groups[text] for text in texts[:most]} | {listed(texts[most:], 2): rest}


def _slug(text: str) -> str:
    signs = "-".join(f"{ord(sign):x}" for sign in text[:4])
    return "-".join(words_of(text))[:40] or signs or "empty"
