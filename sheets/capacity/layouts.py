"""From a block's rows to pieces, for each way in which a table is laid out."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from decimal import Decimal
from itertools import groupby

from lingo import gettext as _
from sheets.capacity.axes import Axis, axis_of_columns, axis_of_marks, split_by_size
from sheets.capacity.blocks import Block, length_unit
from sheets.capacity.figures import FigureReader
from sheets.capacity.headings import GRID_ROLES, Heading, Role
from sheets.capacity.lines import Line
from sheets.capacity.marks import Mark, mark_in
from sheets.capacity.matrices import matrix_of
from sheets.capacity.pieces import Contents, Piece, Row
from sheets.capacity.roles import volume_unit
from sheets.capacity.rows import Gauges
from sheets.capacity.tanks import side_in
from sheets.capacity.titles import Titles
from sheets.capacity.words import meaning
from sheets.cells import areas
from sheets.gauges import LENGTHS
from sheets.grid import is_blank, text_of

_NO_VALUE = ("", "*", "-", "–", "—")


@dataclass
class Draft:
    """A piece from one block, in the order of the sheet, before it is named and joined."""

    piece: Piece
    titles: Titles
    # The texts over its figures.
    captions: list[str]
    # What its own column or row calls the tank: a name, or only a side.
    name: Line | None = None
    side: str = ""
    is_for_both_sides: bool = False
    # The titles of the pages that have been joined to it.
    later_titles: list[Line] = field(default_factory=list)

    @property
    def all_titles(self) -> list[Line]:
        return [*self.titles.lines, *self.later_titles]


@dataclass
class Layout:
    block: Block
    gauges: Gauges
    titles: Titles
    reader: FigureReader

    def drafts(self) -> Iterator[Draft]:
        """Plain volumes come before the grids beside them."""
        for name, rows in self._rows_by_tank():
            for draft in self._drafts(rows):
                draft.name = name or draft.name
                yield draft

    def _drafts(self, rows: list[int]) -> Iterator[Draft]:
        block = self.block
        for heading in block.having(Role.VOLUME, Role.TANK_VOLUME, Role.CORRECTION):
            if block.having(Role.ROW_TRIM, Role.ROW_LIST):
                yield from self._long_form(heading, rows)
            else:
                yield self._plain(heading, rows)
        if steps := block.having(Role.STEP):
            yield from self._matrix(steps, rows)
        grids: dict[tuple[str, Role | None], list[Heading]] = defaultdict(list)
        for heading in block.having(*GRID_ROLES):
            if heading.mark is None:
                message = _("This heading does not say which trim or list the column is for.")
                self.reader.fault(message, None, heading)
            else:
                grids[_tank_caption(heading), heading.role].append(heading)
        for columns in grids.values():
            for part in split_by_size(columns):
                yield from self._grid(part, rows)

    def _rows_by_tank(self) -> Iterator[tuple[Line | None, list[int]]]:
        labels = self.block.having(Role.ROW_TANK)
        tanks: dict[str, list[int]] = {}
        name = ""
        for row in self.gauges.heights:
            name = (
                " ".join(text_of(self.reader.cell(row, one)) for one in labels).strip('" ') or name
            )
            tanks.setdefault(name, []).append(row)
        for name, rows in tanks.items():
            cells = areas(self.reader.sheet, rows[:1], [one.index for one in labels])
            yield Line(name, cells) if name else None, rows

    def _plain(self, heading: Heading, rows: list[int]) -> Draft:
        reader = self.reader
        rows = [row for row in rows if not self._is_struck(row, heading)]
        if heading.role == Role.TANK_VOLUME:
            # Tanks that share a column of gauges need not be equally deep.
            filled = [i for i, row in enumerate(rows) if not is_blank(reader.cell(row, heading))]
            rows = rows[filled[0] : filled[-1] + 1] if filled else []
        figures = [(self.gauges.heights[row], reader.quantity(row, heading)) for row in rows]
        draft = self._draft([heading], [(h, (v,)) for h, v in figures if v is not None])
        draft.side = next(filter(None, map(side_in, heading.own)), "")
        if heading.role == Role.TANK_VOLUME and not draft.name and not draft.side:
            draft.name = Line(heading.text, heading.cells)
        return draft

    def _matrix(self, columns: list[Heading], rows: list[int]) -> Iterator[Draft]:
        matrix, reader = matrix_of(self.block, columns), self.reader
        if matrix is None:
            message = _("These headings do not fill the steps between the gauges.")
            return reader.fault(message, None, columns[0])
        unit, ratio = self.gauges.unit, matrix.ratio
        is_feet = ratio == 12
        if is_feet and unit not in ("", "in" if matrix.is_large_across else "ft"):
            return reader.fault(
                _("Twelve steps to a gauge need feet and inches."), None, columns[0]
            )
        places = {}
        for heading in columns:
            step = heading.mark.figure if heading.mark else Decimal(0)
            for row in rows:
                gauge = self.gauges.heights[row]
                large, small = (step, gauge) if matrix.is_large_across else (gauge, step)
                in_small_unit = is_feet or matrix.is_large_across
                height = large * ratio + small if in_small_unit else large + small / ratio
                if not self._is_struck(row, heading):
                    places[height, row] = heading
        ordered = [(height, row, heading) for (height, row), heading in sorted(places.items())]
        filled = [
            i for i, (_h, row, one) in enumerate(ordered) if not is_blank(reader.cell(row, one))
        ]
        figures = [
            (height, reader.quantity(row, heading))
            for height, row, heading in (ordered[filled[0] : filled[-1] + 1] if filled else [])
        ]
        draft = self._draft(columns, [(h, (v,)) for h, v in figures if v is not None])
        draft.piece.second_gauge = None
        if is_feet:
            draft.piece.height_unit, draft.piece.in_feet = "in", True
        yield draft

    def _grid(self, columns: list[Heading], rows: list[int]) -> Iterator[Draft]:
        along = "" if columns[0].role == Role.TRIM_OR_LIST else str(columns[0].role)
        along = along or self.titles.along
        has_signs = any(one.mark and one.mark.figure < 0 for one in columns)
        axis = axis_of_columns(
            columns, along, self.titles.side(along, has_signs), self.reader.report
        )
        if len(set(axis.signs.figures)) < len(columns):
            message = _(
                "Two columns are headed by the same figure. Give each trim or list its sign, such "
                "as -1 and +1, or each tank its own gauges."
            )
            return self.reader.fault(message, self.block.band.header.start)
        by_figure = dict(zip(axis.signs.figures, columns, strict=True))
        zero = by_figure.get(Decimal(0)) if len(columns) > 1 else None
        # On an even keel, a column of dashes says that there is nothing to correct.
        if zero and all(self.reader.cell(row, zero) in _NO_VALUE for row in zero.band.rows):
            del by_figure[Decimal(0)]
            axis = replace(axis, signs=replace(axis.signs, figures=tuple(by_figure)))
        ordered = [one for _figure, one in sorted(by_figure.items())]
        figures = [
            (self.gauges.heights[row], tuple(self._cell_of_grid(row, one) for one in ordered))
            for row in rows
        ]
        draft = self._draft(columns, figures)
        caption = _tank_caption(columns[0])
        draft.name = Line(caption, columns[0].cells) if caption else None
        yield with_axis(draft, axis)

    def _long_form(self, heading: Heading, rows: list[int]) -> Iterator[Draft]:
        """A row for each gauge and trim. With a list column too, each is read with the other 0."""
        labels = self.block.having(Role.ROW_TRIM, Role.ROW_LIST)
        marks = {label: self._marks(label, rows) for label in labels}
        tilted = {one: {row for row, mark in marks[one].items() if mark.figure} for one in labels}
        if not any(tilted.values()):
            yield self._plain(heading, rows)
        for label in filter(tilted.__getitem__, labels):
            others = {row for other in labels if other is not label for row in tilted[other]}
            if both := others & tilted[label]:
                message = _("This row has both a trim and a list. A table holds each on its own.")
                return self.reader.fault(message, min(both))
            yield self._pivot(
                heading, label, {r: m for r, m in marks[label].items() if r not in others}
            )

    def _marks(self, label: Heading, rows: list[int]) -> dict[int, Mark]:
        marks, mark = {}, None
        for row in rows:
            text = text_of(self.reader.cell(row, label))
            mark = mark_in(text) if text else mark
            if mark is None:
                message = _("“%(text)s” is not a trim or a list.") % {"text": text[:40]}
                self.reader.fault(message, row, label)
            else:
                marks[row] = mark
        return marks

    def _pivot(self, heading: Heading, label: Heading, marks: dict[int, Mark]) -> Draft:
        distinct = list(dict.fromkeys(marks.values()))
        axis = axis_of_marks(distinct, "trim" if label.role == Role.ROW_TRIM else "list", label.own)
        across = dict(zip(distinct, axis.signs.figures, strict=True))
        cells: dict[Decimal, dict[Decimal, Decimal | None]] = defaultdict(dict)
        for row, mark in marks.items():
            known, value = cells[self.gauges.heights[row]], self._cell_of_grid(row, heading)
            if known.setdefault(across[mark], value) != value:
                message = _(
                    "An earlier row has the same gauge and trim or list, and another figure."
                )
                self.reader.fault(message, row, heading)
        figures = sorted(set(axis.signs.figures))
        rows = [(h, tuple(map(known.get, figures))) for h, known in sorted(cells.items())]
        draft = self._draft([heading], rows)
        draft.piece.heading_cells += label.cells
        return with_axis(draft, replace(axis, level_unit=length_unit(heading)))

    def _is_struck(self, row: int, heading: Heading) -> bool:
        if is_struck := self.reader.is_left_out(row, heading):
            reason = _("Hidden or struck through")
            self.reader.report.cells.pass_over(self.reader.sheet, [row], [heading.index], reason)
        return is_struck

    def _cell_of_grid(self, row: int, heading: Heading) -> Decimal | None:
        if self._is_struck(row, heading):
            return None
        if self.reader.cell(row, heading) in _NO_VALUE:
            message = _("No value here. A look-up that needs it will be refused.")
            self.reader.note(message, row, heading)
            return None
        return self.reader.number(self.reader.row_meant(row, heading), heading)

    def _draft(self, columns: list[Heading], rows: list[Row]) -> Draft:
        gauges, first = self.gauges, columns[0]
        units = [unit for unit, _same in groupby(filter(None, map(volume_unit, columns)))]
        if len(units) > 1:
            self.reader.fault(_("The columns of this table are in different units."), None, first)
        piece = Piece(
            sheet=self.reader.sheet.name,
            tank="",
            gauge=gauges.gauge,
            height_unit=gauges.unit,
            value_unit=units[0] if units else "",
            axis=(),
            is_signed=False,
            in_feet=gauges.in_feet,
            rows=rows,
            second_gauge=gauges.second
            and replace(gauges.second, heights={**gauges.second.heights}),
            reference_height=gauges.reference_height,
            gauge_cells=self.block.gauges[0].whole.cells,
            heading_cells=tuple(area for heading in columns for area in heading.cells),
        )
        captions = list(dict.fromkeys(t for one in columns for t in (*one.spread, *one.own)))
        name = Line(first.tank_title, first.cells) if first.tank_text else None
        return Draft(piece, self.titles, captions, name)


def with_axis(draft: Draft, axis: Axis) -> Draft:
    piece, signs = draft.piece, axis.signs
    piece.axis, piece.along = tuple(sorted(set(signs.figures))), axis.along
    piece.is_signed, piece.trim_unit = signs.is_signed, axis.trim_unit
    piece.positive_sides, piece.has_sign_conflict = signs.positive_sides, signs.has_conflict
    piece.value_unit = piece.value_unit or axis.level_unit
    said = {idea for text in (*draft.captions, *draft.titles.texts) for idea in meaning(text)}
    if "wedge" in said:
        piece.contents = Contents.WEDGE
    elif piece.value_unit in LENGTHS:
        piece.contents = Contents.LEVEL_CORRECTIONS
    elif piece.value_unit:
        # Unless the figures turn out to be whole volumes.
        piece.contents = Contents.VOLUME_CORRECTIONS
    return draft


def _tank_caption(heading: Heading) -> str:
    """The tank named over a set of trims, where one column of gauges serves several."""
    return "" if heading.tank_text == heading.mark_text else heading.tank_title
