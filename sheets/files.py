"""The one door through which users' files come in."""

from lingo import gettext as _
from sheets.collector import collector_paused
from sheets.grid import MOST_BYTES, Sheet
from sheets.markup import is_markup, read_markup
from sheets.problems import Unreadable
from sheets.text import read_text
from sheets.workbooks import OLE_MARK, ZIP_MARK, read_workbook


@collector_paused()
def read_sheets(content: bytes, encoding: str = "") -> list[Sheet]:
    """The sheets of a workbook or text file, told apart by content: names often lie."""
    require_size(len(content))
    if not content.strip():
        raise Unreadable(_("The file is empty."))
    if content.startswith((ZIP_MARK, OLE_MARK)):
        return read_workbook(content)
    if is_markup(content):
        return read_markup(content, encoding)
    return [read_text(content, encoding)]


def require_size(size: int) -> None:
    if size > MOST_BYTES:
        raise Unreadable(_("The file is larger than %(most)d MB.") % {"most": MOST_BYTES // 2**20})
