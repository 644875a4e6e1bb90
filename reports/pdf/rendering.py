"""HTML to PDF. WeasyPrint is imported on use: it is slow to load, and needs system libraries."""

import atexit
import mimetypes
import re
import threading
from base64 import b64decode
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any
from urllib.parse import urlsplit
from urllib.request import url2pathname

from django.conf import settings
from django.template.loader import render_to_string

from core.text import contained_html
from sheets.collector import collector_paused

if TYPE_CHECKING:
    from weasyprint import Document

STATIC = Path(settings.ASSETS, "static").resolve()
_LOGO = "data:image/png;base64,"
# A template's indentation, of which WeasyPrint would make boxes only to drop them.
_BEFORE_CELLS = re.compile(r"(?<=>)\s+(?=</?t[rdh][ >])")
# As in static/print.css: the size of type, and the width of a page within its margins.
_TYPE_POINTS = {"roomy": 8.5, "close": 7.2, "tight": 5.8}
_LANDSCAPE_POINTS = {"A4": 785, "Letter": 735}
# Pango's font map is shared between renderings and is not thread-safe.
_one_at_a_time = threading.RLock()


def lay_out(template: str, context: dict[str, Any]) -> "Document":
    from weasyprint import HTML

    html = _BEFORE_CELLS.sub("", contained_html(render_to_string(template, context)))
    with _one_at_a_time, collector_paused():
        fonts, stylesheet = _style()
        page = HTML(string=html, base_url=f"{STATIC.as_uri()}/", url_fetcher=static_only())
        if (paper := context.get("paper")) and (density := context.get("density")):
            from reports.pdf.column_widths import fix_column_widths

            room = _LANDSCAPE_POINTS[paper] / _TYPE_POINTS[density]
            fix_column_widths(page.etree_element, room, STATIC / "vendor/source-sans")
        return page.render(font_config=fonts, stylesheets=[stylesheet])


def lay_out_on_one_page(template: str, context: dict[str, Any]) -> "Document":
    """Tighten the type step by step. What still overflows runs on: nothing is ever cut."""
    for density in _TYPE_POINTS:
        document = lay_out(template, {**context, "density": density})
        if len(document.pages) == 1:
            break
    return document


def as_pdf(document: "Document", **options: Any) -> bytes:
    with _one_at_a_time, collector_paused():
        return bytes(document.write_pdf(pdf_variant="pdf/a-3b", **options))


def missing_glyphs(letters: str) -> set[str]:
    """Asks Pango, with the fonts that documents are laid out in."""
    from weasyprint.text.ffi import ffi, gobject, pango, unicode_to_char_p

    missing = set()
    with _one_at_a_time:
        font_map = _style()[0].font_map
        context = ffi.gc(pango.pango_font_map_create_context(font_map), gobject.g_object_unref)
        layout = ffi.gc(pango.pango_layout_new(context), gobject.g_object_unref)
        # Pango falls back on every font that it knows, so the family asked for does not matter.
        for letter in letters:
            text, _encoded = unicode_to_char_p(letter)
            pango.pango_layout_set_text(layout, text, -1)
            glyphs = pango.pango_layout_get_line_readonly(layout, 0).runs.data.glyphs
            drawn = {one.glyph for one in glyphs.glyphs[0 : glyphs.num_glyphs]}
            if any(
                glyph & pango.PANGO_GLYPH_UNKNOWN_FLAG
                for glyph in drawn - {pango.PANGO_GLYPH_EMPTY}
            ):
                missing.add(letter)
    return missing


def static_only() -> Any:
    """A fetcher that serves the project's static files and an embedded logo, and no more."""
    from weasyprint.urls import URLFetcher, URLFetcherResponse

    class StaticOnly(URLFetcher):
        def fetch(self, url: str, headers: Any = None) -> URLFetcherResponse:
            if url.startswith(_LOGO):
                return URLFetcherResponse(
                    url, b64decode(url.removeprefix(_LOGO)), {"Content-Type": "image/png"}
                )
            parts = urlsplit(url)
            path = Path(url2pathname(parts.path)).resolve()
            if parts.scheme != "file" or parts.netloc or not path.is_relative_to(STATIC):
                raise ValueError(f"Documents may load only the project's static files: {url}")
            content_type = mimetypes.guess_type(path)[0] or "application/octet-stream"
            return URLFetcherResponse(url, path.read_bytes(), {"Content-Type": content_type})

    return StaticOnly()


@cache
def _style() -> tuple[Any, Any]:
    from weasyprint import CSS
    from weasyprint.text.fonts import FontConfiguration

    fonts = FontConfiguration()
    # It removes its temporary folder when released, which fails once Python is shutting down.
    atexit.register(_style.cache_clear)
    url = (STATIC / "print.css").as_uri()
    return fonts, CSS(url=url, font_config=fonts, url_fetcher=static_only())
