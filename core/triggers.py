"""Database triggers that keep the record permanent, whatever code talks to it."""

import pgtrigger


def never_deleted() -> list[pgtrigger.Trigger]:
    return [pgtrigger.Protect(name="no_delete", operation=pgtrigger.Delete), never_truncated()]


def append_only() -> list[pgtrigger.Trigger]:
    return [pgtrigger.Protect(name="no_update", operation=pgtrigger.Update), *never_deleted()]


def never_truncated() -> pgtrigger.Trigger:
    return pgtrigger.Trigger(
        name="no_truncate",
        when=pgtrigger.Before,
        operation=pgtrigger.Truncate,
        level=pgtrigger.Statement,
        func="RAISE EXCEPTION 'pgtrigger: Cannot truncate % table', TG_TABLE_NAME;",
    )
