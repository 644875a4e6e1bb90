"""Whose voyages these are, where a file names several ships, or another one."""

import re
from collections import Counter
from collections.abc import Iterable
from functools import lru_cache
from itertools import groupby, islice
from operator import attrgetter

from lingo import gettext as _
from sheets.cells import Area
from sheets.grid import is_blank, text_of
from sheets.logs.captions import bare_name_in, vessel_in, vessel_key
from sheets.logs.headings import Meaning
from sheets.logs.layout import Line, LogTable, listed
from sheets.logs.options import ALL_VESSELS, LogOptions
from sheets.logs.telling import telling
from sheets.problems import Question, Remark, Report
from sheets.vocabulary import ideas

_MOST_NAMES = 200
_key = lru_cache(maxsize=2**10)(vessel_key)


def keep_one_ship(logs: list[LogTable], options: LogOptions, report: Report) -> None:
    """Takes the other ships' lines out of the tables."""
    if options.vessel == ALL_VESSELS:
        return
    own = {_key(name) for name in (options.vessel, *options.own_names, options.own_imo) if name}
    for log in logs:
        log.own_names = own
        _name_lines(log, own)
    names = {_key(line.vessel): line.vessel for log in logs for line in log.entries if line.vessel}
    if len(names) < 2:
        _ask_about_neighbours(logs, own, report)
        return _ask_if_another_ship(logs, names, own, options, report)
    stated = {_key(options.vessel)} if options.vessel else own | _by_imo(logs, options.own_imo)
    wanted = stated & names.keys()
    if not wanted or options.answers.get("vessel"):
        choices = [(name, name) for name in islice(names.values(), _MOST_NAMES)]
        chosen = report.ask(
            Question(
                "vessel",
                _("The file names more than one vessel. Whose voyages are wanted?"),
                (*choices, (ALL_VESSELS, _("All: one vessel, renamed"))),
                _naming_cells(logs, names.values()),
            )
        )
        if chosen == ALL_VESSELS:
            return
        # Until it is answered, only the first is read, so that no sum of two ships is shown.
        wanted = {_key(chosen or choices[0][0])}
    for log in logs:
        _keep(log, wanted, report)


def _ask_about_neighbours(logs: list[LogTable], own: set[str], report: Report) -> None:
    """Where her bare name heads a sheet or a block, a name over another is likely a ship's too."""
    hers = next(((log, li) for log in logs for li in log.entries if _key(li.vessel) in own), None)
    if not hers:
        return
    is_by_sheet, is_by_title = (
        any(_key(piece) in own for piece in _pieces(text))
        for text in (hers[0].sheet.name, hers[1].section.title)
    )
    named: dict[Line, str] = {}
    for log in logs if is_by_sheet or is_by_title else ():
        for line in (line for line in log.lines if not line.vessel):
            text = log.sheet.name if is_by_sheet else line.section.title
            if name := next(filter(_may_be_a_name, _pieces(text)), ""):
                named[line] = name
    if not named:
        return
    message = _("Beside “%(ours)s”, the file has voyages under: %(theirs)s. Whose are they?")
    question = Question(
        "other-vessels",
        message % {"ours": hers[1].vessel, "theirs": listed(dict.fromkeys(named.values()))},
        (("other", _("Another ship's: leave them out")), ("same", _("These are her voyages too"))),
        tuple(a for log in logs for a in log.cells(filter(named.get, log.lines), log.span)),
        assumed="other",
    )
    if report.ask(question) == "other":
        for log in logs:
            log.skip(filter(named.get, log.lines), _("Not marked as this vessel's"), report)
            _set_lines(log, [line for line in log.lines if line not in named])


@lru_cache(maxsize=2**10)
def _pieces(title: str) -> tuple[str, ...]:
    """The whole, and what dashes set off in it: "VEF record - Alfa Star"."""
    return title, *re.split(r"\s[-–—/|]\s", title)


@lru_cache(maxsize=2**10)
def _may_be_a_name(text: str) -> bool:
    words = text.split()
    is_known = any(ideas(subject, text) for subject in ("log", "remark", "unit", "title"))
    return 0 < len(words) <= 3 and all(map(str.isalpha, words)) and not is_known


def _name_lines(log: LogTable, own: set[str]) -> None:
    for section, lines in groupby(log.lines, attrgetter("section")):
        texts = (*_pieces(section.title), *_pieces(log.sheet.name))
        bare_title = next((text for text in texts if _key(text) in own), "")
        for line in lines:
            line.vessel = bare_title or section.vessel
    _find_name_column(log, own)
    for column in log.columns_of("vessel_name")[:1]:
        cells = [line.cells[column] for line in log.entries]
        # A name written once heads a block of rows.
        written = Counter(
            c
            for c, li in zip(cells, log.entries, strict=True)
            if not is_blank(c) and not li.continues
        )
        heads_blocks = max(written.values(), default=0) == 1
        name = ""
        for line, cell in zip(log.entries, cells, strict=True):
            name = (name if heads_blocks else "") if is_blank(cell) else text_of(cell)
            line.vessel = name or line.vessel


def _find_name_column(log: LogTable, own: set[str]) -> None:
    """Whatever its heading, a spare column that holds her name holds the ships' names."""
    taken = log.meanings.keys() | log.by_hand
    for column in range(log.span.start, len(log.headings)):
        if column in taken or log.columns_of("vessel_name"):
            continue
        cells = [line.cells[column] for line in log.entries[:_MOST_NAMES]]
        # A name among blanks may be a remark.
        if all(isinstance(c, str) and c for c in cells) and own & {_key(c) for c in cells}:
            log.meanings[column] = Meaning("vessel_name")


def _bare_names(logs: list[LogTable], own: set[str]) -> list[str]:
    """Names in the titles, unless one is hers. A port or a cargo of the log is no ship."""
    titles = [title for log in logs for title in log.titles]
    if any(key in _key(title.text) for title in titles for key in own):
        return []
    names = [name for title in titles if (name := bare_name_in(title.content))]
    if not names:
        return []
    lines = (line for log in logs for line in log.entries[:_MOST_NAMES])
    written = {_key(cell) for line in lines for cell in line.cells if isinstance(cell, str)}
    return [name for name in names if not any(_key(name) in cell for cell in written)]


def _names_at_foot(logs: list[LogTable], own: set[str]) -> list[str]:
    """A form may name its ship only where it is signed. A footnote's ship is one that she met."""
    names = [
        name
        for log in logs
        for note in log.notes[-_MOST_NAMES:]
        if log.entries and note.index >= log.entries[-1].number
        if (name := vessel_in(note.content)) and not note.mark and not telling(note.text)
        if not _key(name).isdecimal() and not name.split()[-1].islower()
    ]
    return [] if own & set(map(_key, names)) else names


def _by_imo(logs: list[LogTable], imo: str) -> set[str]:
    lines = (line for log in logs for line in log.entries)
    return {_key(line.vessel) for line in lines if imo and line.section.imo == imo}


def _keep(log: LogTable, wanted: set[str], report: Report) -> None:
    if unnamed := [line for line in log.entries if not line.vessel]:
        question = Question(
            log.own_id("unnamed-rows"),
            _("The file names several vessels, and none for these rows. Are they this vessel's?"),
            (("own", _("Yes")), ("other", _("No, leave them out"))),
            log.cells(unnamed, log.span),
            assumed="other",
        )
        if report.ask(question) == "own":
            wanted = wanted | {""}
    others = [line for line in log.lines if _key(line.vessel) not in wanted]
    log.skip(others, _("Not marked as this vessel's"), report)
    _set_lines(log, [line for line in log.lines if _key(line.vessel) in wanted])


def _set_lines(log: LogTable, lines: list[Line]) -> None:
    log.lines = lines
    vars(log).pop("entries", None)


def _ask_if_another_ship(
    logs: list[LogTable], names: dict[str, str], own: set[str], options: LogOptions, report: Report
) -> None:
    imos = {line.section.imo for log in logs for line in log.entries} - {""}
    if imos and options.own_imo:
        strangers = sorted(imos - {options.own_imo})
    else:
        strangers = [name for key, name in names.items() if own and key not in own]
        strangers = [name for name in strangers if options.own_imo or not name.isdecimal()]
        if not names and (options.vessel or options.own_names):
            strangers = _bare_names(logs, own) or _names_at_foot(logs, own)
    if not strangers:
        return
    message = _("The file names the vessel “%(theirs)s”, not “%(ours)s”. Is it the same ship?")
    ours = options.vessel or options.own_names[0] if own else options.own_imo
    question = Question(
        "other-vessel",
        message % {"theirs": strangers[0], "ours": ours},
        (("same", _("Yes, these are her voyages")), ("other", _("No, it is another ship"))),
        _naming_cells(logs, strangers),
        assumed="same",
    )
    if report.ask(question) == "other":
        report.problems.append(Remark(_("The file holds no voyages of this vessel.")))


def _naming_cells(logs: list[LogTable], names: Iterable[str]) -> tuple[Area, ...]:
    sought = list(islice(names, _MOST_NAMES))
    cells: list[Area] = []
    for log in logs:
        cells += log.heading_cells(log.columns_of("vessel_name")[:1])
        for line in (*log.titles, *log.notes):
            cells += line.cells if any(name in line.text for name in sought) else ()
    return tuple(cells)
