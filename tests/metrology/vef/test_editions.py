"""An edition of the rules never changes what it gives, since signed documents depend on it."""

import pytest

from metrology.rules import EDITION
from tests.support.seeded_logs import digest

# The first is what release 0.1.0 itself gives. A later one is noted when its edition is made.
DIGESTS = {1: "c470729938082b9c", 2: "5025b6472a8e6cda"}


@pytest.mark.parametrize("rules", range(1, EDITION + 1))
def test_an_edition_gives_what_it_always_gave(rules):
    assert digest(rules=rules) == DIGESTS[rules], "A change of results needs a new edition"
