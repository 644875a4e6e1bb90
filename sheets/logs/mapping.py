"""Which of the candidate columns a part is read from, chosen by testing them against the data."""

from itertools import product

from lingo import gettext as _
from sheets.logs.headings import BY_HAND, FIELDS, QUANTITIES, VESSEL_SIDE, Meaning
from sheets.logs.layout import Part
from sheets.logs.options import LogOptions
from sheets.problems import Report
from sheets.samples import NEAR, Figures, Sample, agree, less, misfit, ratios
from sheets.vocabulary import ideas

# Forms print a ratio to four or five places.
_RATIO_ROUNDING = 0.00006
_MOST_CANDIDATES = 12


def map_columns(part: Part, sample: Sample, options: LogOptions, report: Report) -> bool:
    """False, with a problem reported, if a side has no column."""
    for field in FIELDS:
        if field not in QUANTITIES and (columns := candidates(part, options, field)):
            part.mapping[field] = _best_filled(part, columns)
    vessels, shores = (candidates(part, options, *side) for side in (VESSEL_SIDE, ("shore_tcv",)))
    if not vessels or not shores:
        _report_missing(part, bool(vessels), bool(shores), report)
        return False
    residues = candidates(part, options, "obq_rob")
    shore, vessel = max(
        product(shores[:_MOST_CANDIDATES], vessels[:_MOST_CANDIDATES]),
        key=lambda pair: _merit(part, sample, pair[1], pair[0], residues, options.unit),
    )
    meanings = part.source.meanings
    part.mapping |= {meanings[vessel].field: vessel, "shore_tcv": shore}
    for field in (*VESSEL_SIDE, "obq_rob"):
        alike = [
            column
            for column in candidates(part, options, field)
            if _goes_with(part, sample, column, vessel, shore)
        ]
        if alike and field not in part.mapping:
            alike.sort(key=lambda column: meanings[column].unit != meanings[vessel].unit)
            part.mapping[field] = alike[0]
            _add_components(part, alike)
    return True


def candidates(part: Part, options: LogOptions, *fields: str) -> list[int]:
    """The likeliest first. In a table of both ends, the other end's columns are none."""
    log = part.source
    columns = log.columns_of(*fields)
    if part.has_both_ends and options.direction not in ("", part.end):
        # What the user maps by hand is meant for the log that they came to import.
        columns = [c for c in columns if c not in log.by_hand] or columns
    own = [column for column in columns if log.meanings[column].end in ("", part.end)]
    is_shared = fields[0] not in ("port", "ratio", "obq_rob", "basis", "exclusion", "comments")
    if not own and (is_shared or not part.has_both_ends):
        return (
            columns
            if len(fields) > 1 or fields[0] not in VESSEL_SIDE
            else _unless_other(part, columns)
        )
    hidden = log.sheet.hidden_columns
    return sorted(own, key=lambda c: (c not in log.by_hand, c in hidden, not log.meanings[c].end))


def stated_ratio_fits(part: Part, sample: Sample, vessel: Figures, shore: Figures) -> bool:
    """Do the sheet's own ratios, either way up, follow from these figures?"""
    return "ratio" in part.mapping and any(
        agree(sample.figures(part.mapping["ratio"]), ratios(*pair), _RATIO_ROUNDING)
        for pair in ((vessel, shore), (shore, vessel))
    )


def _unless_other(part: Part, columns: list[int]) -> list[int]:
    return [] if part.has_both_ends else columns


def _best_filled(part: Part, columns: list[int]) -> int:
    filled = (c for c in columns if any(line.cells[c] != "" for line in part.entries))
    return next(filled, columns[0])


def _merit(
    part: Part, sample: Sample, vessel: int, shore: int, residues: list[int], unit: str
) -> float:
    log = part.source
    ours, theirs = log.meanings[vessel], log.meanings[shore]
    figures = sample.figures(vessel), sample.figures(shore)
    nets = [figures[0], *(less(figures[0], sample.figures(c)) for c in residues[:3])]
    merit = -20 * max(min(misfit(net, figures[1]) for net in nets) - NEAR / 5, 0)
    merit += 0.3 * any(stated_ratio_fits(part, sample, net, figures[1]) for net in nets)
    for own, other, weight in zip(ours.measure, theirs.measure, (5, 1, 2), strict=True):
        merit -= weight * bool(own and other and own != other)
    for column, one in ((vessel, ours), (shore, theirs)):
        merit += one.rank + _nearness_to_tcv(one) + sample.share_filled(column)
        merit += 3 * bool(unit and one.unit == unit) + 0.3 * (one.end == part.end)
        merit -= 4 * is_set_aside(part, column)
    return round(merit, 1)


def is_set_aside(part: Part, column: int) -> bool:
    """Hidden, struck out, or headed as an old or provisional figure."""
    log = part.source
    heading = range(log.table.top, log.table.first)
    return column not in log.by_hand and (
        column in log.sheet.hidden_columns
        or any((row, column) in log.sheet.struck for row in heading)
        or all((line.number - 1, column) in log.sheet.struck for line in part.entries)
        or "old" in ideas("log", log.headings[column])
    )


def _nearness_to_tcv(found: Meaning) -> float:
    """TCV is what the standard asks for; another quantity serves only in its absence."""
    return {"tcv": 0.2, "": 0, "gsv": -0.1}.get(found.basis, -0.3) - 0.1 * (
        found.medium == "vacuum"
    )


def _goes_with(part: Part, sample: Sample, column: int, vessel: int, shore: int) -> bool:
    """Is it measured as the chosen figures are, so that it can be set against them?"""
    meanings = part.source.meanings
    own, chosen = meanings[column], meanings[vessel]
    if own.rank == BY_HAND:
        return True
    unit = chosen.unit or meanings[shore].unit
    is_alike = not (own.unit and unit and own.unit != unit)
    if own.field == "obq_rob":
        # An OBQ in another unit than the cargo is refused rather than dropped.
        others = (meanings[c].unit in ("", unit) for c in part.source.columns_of("obq_rob"))
        return is_alike or not any(others)
    return (
        is_alike
        and not is_set_aside(part, column)
        and (not own.basis or not chosen.basis or own.basis == chosen.basis)
        and (not own.medium or not chosen.medium or own.medium == chosen.medium)
        and misfit(sample.figures(column), sample.figures(vessel)) < 3 * NEAR
    )


def _add_components(part: Part, alike: list[int]) -> None:
    """With no column for their total, an OBQ's oil, water and sediment are added up."""
    meanings = part.source.meanings
    if meanings[alike[0]].is_component:
        part.addends["obq_rob"] = [
            column
            for column in alike[1:]
            if meanings[column].is_component and meanings[column].unit == meanings[alike[0]].unit
        ]


def _report_missing(part: Part, has_vessel: bool, has_shore: bool, report: Report) -> None:
    table = part.source.table
    shown = {"seen": ", ".join(filter(None, table.headings))[:300] or "-"}
    if not has_vessel:
        message = _(
            "No column holds the vessel's quantity (vessel_tcv). The headings are: %(seen)s"
        )
        report.problems.append(table.remark(message % shown, table.top + 1))
    if not has_shore:
        message = _("No column holds the shore quantity (shore_tcv). The headings are: %(seen)s")
        report.problems.append(table.remark(message % shown, table.top + 1))
