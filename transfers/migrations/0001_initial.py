"""Takes over tables from `voyages`. A trigger's name comes from its app, so each is replaced,
within this one transaction."""

import datetime

import django.core.validators
import django.db.models.deletion
import django.utils.timezone
import pgtrigger.compiler
import pgtrigger.migrations
from django.conf import settings
from django.db import migrations, models

import voyages.models.entries


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("vessels", "0006_inviters_from_the_audit_trail"),
        ("voyages", "0005_give_up_surveys_and_shore_figures"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.SeparateDatabaseAndState(
            state_operations=[
                migrations.CreateModel(
                    name="ShoreFigure",
                    fields=[
                        (
                            "id",
                            models.BigAutoField(
                                auto_created=True,
                                primary_key=True,
                                serialize=False,
                                verbose_name="ID",
                            ),
                        ),
                        (
                            "direction",
                            models.CharField(
                                choices=[("load", "Load"), ("discharge", "Discharge")],
                                default="discharge",
                                max_length=9,
                                verbose_name="operation",
                            ),
                        ),
                        ("voyage", models.CharField(max_length=40, verbose_name="voyage number")),
                        (
                            "date",
                            models.DateField(
                                validators=[
                                    django.core.validators.MinValueValidator(
                                        datetime.date(1950, 1, 1)
                                    ),
                                    django.core.validators.MaxValueValidator(
                                        datetime.date(2199, 12, 31)
                                    ),
                                ],
                                verbose_name="date",
                            ),
                        ),
                        (
                            "unit",
                            models.CharField(
                                choices=[
                                    ("bbl", "Barrels"),
                                    ("m3", "Cubic metres"),
                                    ("mt", "Metric tons"),
                                    ("lt", "Long tons"),
                                ],
                                max_length=3,
                                verbose_name="unit",
                            ),
                        ),
                        (
                            "shore_tcv",
                            models.DecimalField(
                                decimal_places=6,
                                max_digits=18,
                                validators=[voyages.models.entries.above_zero],
                                verbose_name="shore TCV",
                            ),
                        ),
                        (
                            "basis",
                            models.CharField(
                                choices=[
                                    ("S", "Shore measurement (S)"),
                                    ("V", "Vessel without VEF (V)"),
                                    ("VVEF", "Vessel with VEF (VVEF)"),
                                ],
                                default="S",
                                max_length=4,
                                verbose_name="basis of the shore figure",
                            ),
                        ),
                        (
                            "cargo",
                            models.CharField(blank=True, max_length=120, verbose_name="cargo"),
                        ),
                        (
                            "reference",
                            models.CharField(
                                blank=True, max_length=120, verbose_name="your reference"
                            ),
                        ),
                        ("posted_at", models.DateTimeField(default=django.utils.timezone.now)),
                        (
                            "status",
                            models.CharField(
                                choices=[
                                    ("pending", "Waiting for the vessel"),
                                    ("accepted", "Accepted"),
                                    ("declined", "Declined"),
                                ],
                                default="pending",
                                max_length=8,
                            ),
                        ),
                        ("answer", models.CharField(blank=True, max_length=500)),
                        (
                            "posted_by",
                            models.ForeignKey(
                                on_delete=django.db.models.deletion.PROTECT,
                                related_name="+",
                                to=settings.AUTH_USER_MODEL,
                            ),
                        ),
                        (
                            "vessel",
                            models.ForeignKey(
                                on_delete=django.db.models.deletion.PROTECT,
                                related_name="shore_figures",
                                to="vessels.vessel",
                            ),
                        ),
                    ],
                    options={
                        "db_table": "voyages_shorefigure",
                        "ordering": ["-id"],
                    },
                ),
            ]
        ),
        migrations.RunSQL(
            [
                "DROP FUNCTION pgtrigger_no_delete_0af7d() CASCADE",
                "DROP FUNCTION pgtrigger_no_truncate_6f914() CASCADE",
            ]
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="shorefigure",
            trigger=pgtrigger.compiler.Trigger(
                name="no_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot delete rows from % table', TG_TABLE_NAME;",
                    hash="541382af79ed4ec8effc92eb66ff78c750c8ed31",
                    operation="DELETE",
                    pgid="pgtrigger_no_delete_b942e",
                    table="voyages_shorefigure",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="shorefigure",
            trigger=pgtrigger.compiler.Trigger(
                name="no_truncate",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot truncate % table', TG_TABLE_NAME;",
                    hash="4cc7d20cda4a1c177f095901eefe3a064f50f74f",
                    level="STATEMENT",
                    operation="TRUNCATE",
                    pgid="pgtrigger_no_truncate_a5108",
                    table="voyages_shorefigure",
                    when="BEFORE",
                ),
            ),
        ),
    ]
