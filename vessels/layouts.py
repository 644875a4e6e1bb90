"""A company's answers about a file's layout, kept for its next file of that layout."""

from django.utils import timezone

from accounts.models import User
from sheets.problems import Memory, Report
from vessels.models import Layout


def memory_of(user: User) -> Memory:
    def answers_for(key: str) -> dict[str, str]:
        found = Layout.objects.filter(company=user.company_id, key=key).first()
        return found.answers if found else {}

    return answers_for


def remember(user: User, report: Report) -> None:
    """Call once the file is imported: an answer that was only tried out is not kept."""
    if report.layout and (answers := report.lasting_answers):
        earlier = memory_of(user)(report.layout)
        Layout.objects.update_or_create(
            company_id=user.company_id,
            key=report.layout,
            defaults={"answers": {**earlier, **answers}, "at": timezone.now()},
        )
