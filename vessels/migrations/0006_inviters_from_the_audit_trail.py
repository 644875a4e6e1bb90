"""Release 0.1.0 kept only in the audit trail who made a link, and let a leaver's links live on."""

import datetime

from django.db import migrations
from django.db.models import Q
from django.utils import timezone

LINK_LIFE = datetime.timedelta(days=7)
# The link's expiry was set, and the trail written, within one request.
ONE_REQUEST = datetime.timedelta(seconds=10)


def maker(events, expires_at):
    """The actor of the event that was written next to the link, if there is one."""
    made = expires_at - LINK_LIFE
    near = events.filter(at__range=(made - ONE_REQUEST, made + ONE_REQUEST))
    first = near.filter(at__gte=made).order_by("at").first() or near.order_by("-at").first()
    return first.actor_id if first else None


def name_makers(apps, schema_editor):
    trail = apps.get_model("accounts", "AuditEvent").objects
    for grant in apps.get_model("vessels", "Grant").objects.select_related("vessel"):
        events = trail.filter(
            company=grant.vessel.company_id,
            action="access.granted",
            subject__endswith=f" ({grant.role})",
            subject__contains=f": {grant.invitee} (",
        )
        grant.invited_by_id = maker(events, grant.link_expires_at)
        grant.save(update_fields=["invited_by"])
    links = apps.get_model("accounts", "PasswordLink").objects
    for link in links.exclude(user=None).select_related("user"):
        actions = ("person.invited", "person.link-made")
        events = trail.filter(action__in=actions, subject=link.user.username)
        link.made_by_id = maker(events, link.expires_at)
        link.save(update_fields=["made_by"])


def shut_leavers_out(apps, schema_editor):
    now = timezone.now()
    tokens = apps.get_model("accounts", "ApiToken").objects
    tokens.filter(user__is_active=False, revoked_at=None).update(revoked_at=now)
    open_grants = apps.get_model("vessels", "Grant").objects.filter(holder=None, revoked_at=None)
    open_grants.filter(invited_by__is_active=False).update(revoked_at=now)
    links = apps.get_model("accounts", "PasswordLink").objects
    links.filter(Q(user__is_active=False) | Q(made_by__is_active=False)).delete()


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0002_links_name_their_maker"),
        ("vessels", "0005_inviters_and_confirmations"),
    ]

    operations = [
        migrations.RunPython(name_makers, migrations.RunPython.noop),
        migrations.RunPython(shut_leavers_out, migrations.RunPython.noop),
    ]
