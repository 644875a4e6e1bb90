"""The child process of `sheets.workbooks`: a pickled workbook on stdin, its sheets on stdout."""

import gc
import io
import pickle
import sys
import zipfile
from contextlib import suppress
from typing import Any

from sheets.formats.draft import MOST_CELLS, BeyondLimits, Draft
from sheets.formats.ods import read_content, read_ods
from sheets.formats.ods_styles import Styles
from sheets.formats.xlsx import read_xlsx
from sheets.formats.xml_2003 import read_xml_2003

_MEMORY = 2 * 2**30


def parse(kind: str, content: Any, limits: tuple[int, int]) -> list[dict[str, Any]] | BeyondLimits:
    sheets, room = [], MOST_CELLS
    try:
        for draft in _drafts(kind, content, limits):
            sheets.append(draft.finish(*limits, room))
            room -= sum(map(len, sheets[-1]["rows"]))
    except BeyondLimits as fault:
        return fault
    return sheets


def _drafts(kind: str, content: Any, limits: tuple[int, int]) -> list[Draft]:
    # Some readers are imported only when needed, since their libraries are slow to load.
    if kind == "xls":
        from sheets.formats.xls import read_xls

        # xlrd stumbles over the formatting that some report generators write.
        with suppress(Exception):
            return read_xls(content)
    if kind in ("xls", "xlsb"):
        from sheets.formats.values_only import read_values

        return read_values(content)
    if kind == "html":
        from sheets.formats.html_tables import read_pages

        return read_pages(*content)
    if kind == "xml-2003":
        return read_xml_2003(io.BytesIO(content))
    if kind == "flat-ods":
        return read_content(io.BytesIO(content), Styles(), limits)
    archive = zipfile.ZipFile(io.BytesIO(content))
    return read_ods(archive, limits) if kind == "ods" else read_xlsx(archive)


if __name__ == "__main__":
    if sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    # The process is short-lived, and looking for cycles among its cells would slow it by half.
    gc.disable()
    answer, sys.stdout = sys.stdout.buffer, sys.stderr
    pickle.dump(parse(*pickle.load(sys.stdin.buffer)), answer)
