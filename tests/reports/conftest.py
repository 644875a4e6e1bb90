import pytest

from tests.support.cast import let_in, log_case
from tests.support.documents import issue_form, signed_by


@pytest.fixture
def entries(cast):
    let_in(cast, cast.inspector)
    return log_case(cast)


@pytest.fixture
def signed(cast, entries):
    return signed_by(issue_form(cast), cast.officer, cast.inspector)
