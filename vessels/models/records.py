from collections.abc import Callable, Mapping
from typing import Any, ClassVar, TypeVar

import pghistory
from django.db import models
from django.utils import timezone

from accounts.models import User
from core.triggers import never_truncated
from vessels.models.vessels import Vessel

M = TypeVar("M", bound=type[models.Model])


class Record(models.Model):
    """Part of a vessel's permanent record (17.9 §7.1).

    The row holds the present state. Database triggers copy every state it has had into an
    append-only table, and refuse to delete either.
    """

    vessel = models.ForeignKey(Vessel, models.PROTECT, related_name="%(class)s_set")
    version = models.PositiveIntegerField(default=1)
    # The vessel's revision that this state brought about.
    revision = models.PositiveBigIntegerField()
    voided = models.BooleanField(default=False)
    changed_by = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)
    changed_at = models.DateTimeField(default=timezone.now)
    change_reason = models.TextField(blank=True)

    # The fields that people state, as against the bookkeeping above.
    FACTS: ClassVar[tuple[str, ...]]
    # Those that can move a factor when they are merely filled in, so that a reason is due.
    DECIDING: ClassVar[tuple[str, ...]] = ()
    # A field whose new text serves as that reason.
    EXPLAINED_IN: ClassVar[str] = ""
    pgh_event_model: ClassVar[Any]

    class Meta:
        abstract = True

    def facts(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.FACTS}

    def deciding_changes(self, before: Mapping[str, Any]) -> set[str]:
        """Which of `DECIDING` differ from these earlier facts, unless a new text explains it."""
        now = self.facts()
        if now.get(self.EXPLAINED_IN) and now[self.EXPLAINED_IN] != before[self.EXPLAINED_IN]:
            return set()
        return {name for name in self.DECIDING if now[name] != before[name]}


def with_history(
    name: str, comes_in_bulk: bool = False, db_table: str = "", sought_by: str = ""
) -> Callable[[M], M]:
    # A trigger for each row would take most of a long import's time.
    level = pghistory.Statement if comes_in_bulk else None
    return pghistory.track(
        pghistory.InsertEvent(level=level),
        pghistory.UpdateEvent(),
        model_name=name,
        # Each record names its author and reason itself.
        context_field=None,  # type: ignore[arg-type]
        obj_field=pghistory.ObjForeignKey(related_name="versions"),
        meta={
            "triggers": [never_truncated()],
            "indexes": [
                models.Index(fields=["vessel", by]) for by in ("revision", sought_by) if by
            ],
            **({"db_table": db_table} if db_table else {}),
        },
    )
