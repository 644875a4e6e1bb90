import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused() -> Iterator[None]:
    """A long file or a PDF's layout makes a great many objects that all stay alive. Searching
    them again and again for garbage would take as long as the work."""
    # Only the thread that finds it running touches it, so that none can leave it off.
    if not gc.isenabled():
        yield
        return
    gc.disable()
    try:
        yield
    finally:
        gc.enable()
