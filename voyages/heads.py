"""The latest lines of a long log's index, which are all that most work looks at.

A head ends in a line that cannot be read. Work that never comes to it gives what the whole index
would; work that does is done again on the whole. So nobody has to know how far back it will look.
"""

from collections.abc import Callable
from typing import NoReturn, TypeVar, cast

from metrology.vef.window import IndexLine

T = TypeVar("T")
# Lines of both logs: twenty voyages, and half a year before them for a busy ship.
HEAD = 500


class BeyondHead(Exception):
    pass


class _Unread:
    def __getattr__(self, name: str) -> NoReturn:
        raise BeyondHead


UNREAD = cast(IndexLine, _Unread())


def head_first(work: Callable[[bool], T]) -> T:
    """`work` is told whether to read the whole index."""
    try:
        return work(False)
    except BeyondHead:
        return work(True)
