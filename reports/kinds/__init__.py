"""What each kind of document holds. One mechanism issues, signs and verifies them all."""

from reports.kinds.base import Contents, Issue, Present
from reports.kinds.certificate import Certificate
from reports.kinds.protest import Protest
from reports.kinds.sequential_log import SequentialLog
from reports.kinds.survey import SurveyReport
from reports.kinds.vef_form import NoVefStatement, VefForm

KINDS: dict[str, type[Contents]] = {
    kind.KIND: kind
    for kind in (VefForm, NoVefStatement, SequentialLog, Protest, Certificate, SurveyReport)
}

__all__ = [
    "KINDS",
    "Certificate",
    "Contents",
    "Issue",
    "NoVefStatement",
    "Present",
    "Protest",
    "SequentialLog",
    "SurveyReport",
    "VefForm",
]
