"""What was appended to a PDF since it was issued. Only its own signatures may be, one at a time.

pyHanko's own analysis lets anyone add a signature field, and with it draw anywhere on the page.
"""

from collections.abc import Collection
from itertools import dropwhile, pairwise
from typing import Any

from django.utils.translation import gettext as _
from pyhanko.pdf_utils import generic
from pyhanko.pdf_utils.reader import HistoricalResolver, PdfFileReader
from pyhanko.sign.fields import enumerate_sig_fields

from reports.models import Capacity


def changed_after_signing() -> str:
    return _("The file was changed, or added to, after it was signed.")


class History:
    """A file's revisions, from the one that gave it its signature boxes."""

    def __init__(self, reader: PdfFileReader) -> None:
        self.reader = reader
        every = (reader.get_historical_resolver(n) for n in range(reader.total_revisions))
        self.revisions = list(dropwhile(lambda revision: "/AcroForm" not in revision.root, every))
        empty = enumerate_sig_fields(self.revisions[0], False) if self.revisions else ()
        # The document's own boxes by name, in the order in which they are signed.
        self.boxes = {name: field.reference for name, _v, field in empty if name in Capacity.values}

    def was_ever_signed(self) -> bool:
        return any(any(enumerate_sig_fields(revision, True)) for revision in self.revisions)

    def fault(self) -> str:
        """The first thing that does not belong, in a sentence; empty if there is none."""
        for name, value, _field in enumerate_sig_fields(self.reader, True):
            if value.get_object().get("/Type") == "/DocTimeStamp":
                return _("A time stamp was added to the file after it was issued.")
            if name not in self.boxes:
                return _(
                    "The file has a signature that is not in one of the document's own boxes. "
                    "It may cover what was signed."
                )
        names = list(self.boxes)
        for turn, (old, new) in enumerate(pairwise(self.revisions)):
            filled = [n for n, box in self.boxes.items() if "/V" in new(box).keys() - old(box)]
            if fault := self._change_to_boxes(old, new, filled) or self._other_change(old, new):
                return fault
            if not filled:
                return changed_after_signing()
            if filled != names[turn : turn + 1]:
                return _("The boxes were signed in the wrong order.")
        return ""

    def _change_to_boxes(
        self, old: HistoricalResolver, new: HistoricalResolver, filled: Collection[str]
    ) -> str:
        rewritten = _rewritten(new, old)
        for name, box in self.boxes.items():
            before, after = old(box), new(box)
            if _differ(before, after, only={"/Rect", "/P"}):
                return _("A signature box was moved or resized after the document was issued.")
            free = {"/V", "/AP"} if name in filled else set()
            # The first signature brings the lock that the last one closes.
            free |= {"/Lock"} if old is self.revisions[0] else set()
            if _differ(before, after, but=free) or rewritten & _parts(before.get("/AP")):
                return _("A signature box was changed after the document was issued.")
        return ""

    def _other_change(self, old: HistoricalResolver, new: HistoricalResolver) -> str:
        form = old.root["/AcroForm"]
        new_form = new.root.get("/AcroForm", generic.DictionaryObject()).get_object()
        if _differ(form, new_form, only={"/Fields"}):
            return _("A form field was added or removed after the document was issued.")
        # Besides its box, signing writes the date of change and the PDF features that it uses.
        containers = (
            *(old.trailer_view.get(key) for key in ("/Root", "/Info")),
            *(old.root.get(key) for key in ("/AcroForm", "/Metadata")),
        )
        expected = {one.idnum for one in containers if isinstance(one, generic.IndirectObject)}
        others = _rewritten(new, old) - expected - {box.idnum for box in self.boxes.values()}
        if not (
            others
            or _differ(old.root, new.root, but={"/Extensions", "/Version"})
            or _differ(form, new_form, but={"/SigFlags"})
        ):
            return ""
        if _annotations(old.root["/Pages"]) != _annotations(new.root["/Pages"]):
            return _("A note or drawing was added to a page after the document was issued.")
        attached, now_attached = (_parts(revision.root.get("/AF")) for revision in (old, new))
        if others & attached or attached != now_attached:
            return _("The attached data was replaced after the document was issued.")
        if others & _parts(old.root.get("/Pages")):
            return _("A page was changed after the document was issued.")
        return changed_after_signing()


def _rewritten(new: HistoricalResolver, old: HistoricalResolver) -> set[int]:
    """The numbers of the objects of `old` that `new` replaces or deletes."""
    touched = new.explicit_refs_in_revision() | new.refs_freed_in_revision()
    return {one.idnum for one in touched if one.idnum and not old.is_ref_unassignable(one)}


def _differ(one: Any, other: Any, but: Collection[str] = (), only: Collection[str] = ()) -> bool:
    """Compares two dictionaries as written, without following references."""
    keys = set(only or {*one, *other}).difference(but)
    return any(dict.get(one, key) != dict.get(other, key) for key in keys)


def _parts(start: Any) -> set[int]:
    """The numbers of the objects that `start` is made of."""
    found: set[int] = set()
    waiting = [start]
    while waiting:
        part = waiting.pop()
        if isinstance(part, generic.IndirectObject) and part.idnum not in found:
            found.add(part.idnum)
            waiting.append(part.get_object())
        elif isinstance(part, dict):
            waiting += [value for key, value in part.items() if key not in ("/Parent", "/P")]
        elif isinstance(part, list):
            waiting += part
    return found


def _annotations(node: Any) -> int:
    """How many there are on a page, or on the pages below a node of the page tree."""
    if "/Kids" in node:
        return sum(_annotations(kid.get_object()) for kid in node["/Kids"])
    return len(node["/Annots"]) if "/Annots" in node else 0
