"""Programs written against a release go on working. The list was read from its source."""

import inspect
import re
from importlib import import_module
from pathlib import Path

import pytest

from core.moved import MOVED

LISTS = (Path(__file__).resolve().parents[1] / "fixtures").glob("names-*.txt")
LINES = [line.split() for path in LISTS for line in path.read_text().splitlines()]


@pytest.mark.parametrize("line", LINES, ids=lambda line: line[0])
def test_a_released_name_takes_the_arguments_that_it_took(line):
    module = import_module(line[0])
    for released in line[1:]:
        name, *arguments = re.findall(r"\w+", released)
        found = getattr(module, name)
        if released.endswith(")"):
            bound = inspect.signature(found).bind_partial(*arguments)
            assert list(bound.arguments) == arguments, released
            added = list(inspect.signature(found).parameters.values())[len(arguments) :]
            positional = [one for one in added if one.kind == one.POSITIONAL_OR_KEYWORD]
            assert all(one.default is not one.empty for one in positional), released


def test_an_old_name_is_the_very_object_of_the_new_one():
    from surveys.models import Survey
    from transfers import services
    from voyages.models import Survey as Moved
    from voyages.services import shore_figures

    assert Moved is Survey and shore_figures is services
    assert services.__name__ == MOVED["voyages.services.shore_figures"]
    with pytest.raises(ImportError):
        from voyages.models import Surveyor  # noqa: F401
