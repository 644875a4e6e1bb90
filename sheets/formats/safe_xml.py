"""XML from strangers, read a piece at a time.

No spreadsheet has a document type. Refusing one leaves no entity to expand and nothing to fetch.
"""

from collections.abc import Iterator
from contextlib import suppress
from typing import IO
from xml.etree.ElementTree import Element, TreeBuilder, XMLParser
from xml.parsers import expat

_CHUNK = 2**16


class _RootReached(Exception):
    pass


def local_name(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def parse(source: IO[bytes]) -> Element:
    *_earlier, (root, _is_whole) = growing(source)
    return root


def growing(source: IO[bytes]) -> Iterator[tuple[Element, bool]]:
    """The root after each piece read, and whether it is whole yet.

    Until then the last child at each level may be unfinished. The caller deletes what it has
    done with: that costs much less than an event for each element.
    """
    _refuse_document_type(source)
    builder = TreeBuilder()
    holder = builder.start("holder", {})
    parser = XMLParser(target=builder)
    while chunk := source.read(_CHUNK):
        parser.feed(chunk)
        if len(holder):
            yield holder[0], False
    parser.close()
    yield holder[0], True


def take_finished(parent: Element, is_whole: bool) -> list[Element]:
    end = len(parent) if is_whole else len(parent) - 1
    children = parent[:end]
    del parent[:end]
    return children


def _refuse_document_type(source: IO[bytes]) -> None:
    def refuse(*_details: object) -> None:
        raise ValueError("The XML has a document type.")

    def stop(*_details: object) -> None:
        raise _RootReached

    prolog = expat.ParserCreate()
    prolog.StartDoctypeDeclHandler = refuse
    prolog.StartElementHandler = stop
    with suppress(_RootReached):
        prolog.ParseFile(source)
    source.seek(0)
