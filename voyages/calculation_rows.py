"""The rows of `voyages/_calculation.html`. Template nodes are too slow for so many cells."""

from collections.abc import Iterator
from html import escape

from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _

from core.tags import day, unit
from lingo import number
from metrology.vef.result import Result, Row, Status
from voyages.form_marks import FormMarks


def calculation_rows(result: Result, marks: FormMarks | None) -> SafeString:
    places, has_units = result.places, len(result.units) > 1

    def cells(position: int, row: Row) -> Iterator[str]:
        voyage, mark = row.voyage, marks.of(row.voyage) if marks else None
        net, shore = number(row.net, places), number(row.shore, places)
        yield _cell(str(position), "n muted")
        yield _cell(f"{voyage.number}\u00a0{mark.signs}" if mark else voyage.number)
        yield _cell(", ".join(voyage.cargoes)) + _cell(", ".join(voyage.ports))
        yield _cell(day(voyage.date), "day")
        for figure in (
            number(voyage.vessel_tcv, places),
            number(voyage.obq_rob, places),
            net,
            shore,
        ):
            yield _cell(figure, "n")
        if has_units:
            yield _cell(unit(", ".join(voyage.units)))
        yield _cell("" if row.ratio is None else number(row.ratio, 5), "n")
        yield _gross_error(row, result)
        if row.qualifies:
            yield f'<td><span class="tag qualifying">{escape(row.verdict)}</span></td>'
            yield _cell(net, "n spare") + _cell(shore, "n spare")
        else:
            verdict = f'<b class="tag {row.status}">{escape(row.verdict)}</b>'
            yield f'<td colspan="3">{verdict} <span class="muted">{escape(row.reason)}</span></td>'

    rows = ("".join(cells(position, row)) for position, row in enumerate(result.rows, start=1))
    return mark_safe("\n".join(f"<tr>{row}</tr>" for row in rows))


def _cell(text: str, style: str = "") -> str:
    return f'<td class="{style}">{escape(text)}</td>' if style else f"<td>{escape(text)}</td>"


def _gross_error(row: Row, result: Result) -> str:
    if row.status == Status.GROSS_ERROR:
        return f'<td class="c"><strong>{escape(_("Yes"))}</strong></td>'
    if not (row.is_tested and result.method.screens_gross_errors):
        return _cell("–", "c")
    return _cell(_("Admitted") if row.is_beyond_gross_limits else _("No"), "c")
