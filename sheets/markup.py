"""Web pages, web archives and XML that stand for a workbook."""

import codecs
import email
import re

from sheets.decoding import decode, not_a_spreadsheet
from sheets.grid import Sheet
from sheets.workbooks import parse_apart

_HEAD = 8_192
_TAG_FIRST = re.compile(r"\s*<[?!a-zA-Z]")
_TABLE = re.compile(r"<table[\s>].*<t[dh][\s>].*</t[dhr]>", re.I | re.S)
_ARCHIVE = re.compile(r"(?=[\w-]+:)(?:.+\n)*?Content-Type:\s*multipart/related", re.I)
_CHARSET = re.compile(
    rb"""<(?:meta|\?xml)\s[^<>]*?(?:charset|encoding)\s*=\s*["']?([\w-]+)""", re.I
)
_ROOT = re.compile(r"<(?:[\w.-]+:)?([A-Za-z]+)")
_XML_KINDS = {"Workbook": "xml-2003", "document": "flat-ods"}


def is_markup(content: bytes) -> bool:
    # Without the zeros and the byte order mark, UTF-16 looks like any other encoding.
    head = content[:_HEAD].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe").decode("latin-1")
    if _TAG_FIRST.match(head) or _ARCHIVE.match(head):
        return True
    # Some reports print a title before any tag.
    return bool(re.search(r"<table[\s>]", head[:500], re.I) and _TABLE.search(head[:2_000]))


def read_markup(content: bytes, encoding: str = "") -> list[Sheet]:
    if _ARCHIVE.match(content[:_HEAD].removeprefix(codecs.BOM_UTF8).decode("latin-1")):
        sheets, guessed = _read_archive(content.removeprefix(codecs.BOM_UTF8), encoding)
    else:
        text, guessed = decode(content, encoding, _declared(content))
        root = _ROOT.search(re.sub(r"<!--.*?-->", "", text[:_HEAD], flags=re.S))
        if root and root[1] in _XML_KINDS:
            xml = re.sub(r"\A\s*<\?xml\s[^>]*>", "", text)
            sheets = parse_apart(_XML_KINDS[root[1]], xml.encode())
        else:
            sheets = parse_apart("html", ([("", text)], ""))
    if not sheets:
        raise not_a_spreadsheet()
    for sheet in sheets:
        sheet.guessed_encoding = guessed
    return sheets


def _declared(content: bytes) -> str:
    match = _CHARSET.search(content[:_HEAD])
    return match[1].decode() if match else ""


def _read_archive(content: bytes, encoding: str) -> tuple[list[Sheet], str]:
    pages, css, guessed = [], "", ""
    try:
        parts = list(email.message_from_bytes(content).walk())
    except RecursionError:
        raise not_a_spreadsheet() from None
    for part in parts:
        body = part.get_payload(decode=True)
        if not isinstance(body, bytes):
            continue
        if part.get_content_type() == "text/css":
            css += body.decode("latin-1")
        elif part.get_content_type() == "text/html":
            text, guess = decode(body, encoding, _declared(body) or part.get_content_charset(""))
            pages.append((str(part.get("Content-Location", "")), text))
            guessed = guessed or guess
    return parse_apart("html", (pages, css)), guessed
