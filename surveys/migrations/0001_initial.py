"""Takes over tables from `voyages`. A trigger's name comes from its app, so each is replaced,
within this one transaction."""

import datetime
from decimal import Decimal

import django.core.validators
import django.db.models.deletion
import django.utils.timezone
import pgtrigger.compiler
import pgtrigger.migrations
from django.conf import settings
from django.db import migrations, models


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
                    name="Survey",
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
                        ("version", models.PositiveIntegerField(default=1)),
                        ("revision", models.PositiveBigIntegerField()),
                        ("voided", models.BooleanField(default=False)),
                        ("changed_at", models.DateTimeField(default=django.utils.timezone.now)),
                        ("change_reason", models.TextField(blank=True)),
                        (
                            "kind",
                            models.CharField(
                                choices=[("cargo", "Cargo on board"), ("residue", "OBQ or ROB")],
                                max_length=7,
                                verbose_name="type",
                            ),
                        ),
                        (
                            "direction",
                            models.CharField(
                                choices=[("load", "Load"), ("discharge", "Discharge")],
                                default="load",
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
                            "port",
                            models.CharField(
                                blank=True, max_length=120, verbose_name="terminal or port"
                            ),
                        ),
                        (
                            "draft_forward",
                            models.DecimalField(
                                decimal_places=9,
                                max_digits=19,
                                validators=[
                                    django.core.validators.MinValueValidator(Decimal("0")),
                                    django.core.validators.MaxValueValidator(Decimal("40")),
                                ],
                                verbose_name="draft forward, m",
                            ),
                        ),
                        (
                            "draft_aft",
                            models.DecimalField(
                                decimal_places=9,
                                max_digits=19,
                                validators=[
                                    django.core.validators.MinValueValidator(Decimal("0")),
                                    django.core.validators.MaxValueValidator(Decimal("40")),
                                ],
                                verbose_name="draft aft, m",
                            ),
                        ),
                        (
                            "heel",
                            models.DecimalField(
                                decimal_places=9,
                                default=Decimal("0"),
                                max_digits=19,
                                validators=[
                                    django.core.validators.MinValueValidator(Decimal("-30")),
                                    django.core.validators.MaxValueValidator(Decimal("30")),
                                ],
                                verbose_name="list, ° (to starboard +)",
                            ),
                        ),
                        (
                            "group",
                            models.CharField(
                                choices=[
                                    ("A", "Crude oil (A)"),
                                    ("B", "Products (B)"),
                                    ("D", "Lubricants (D)"),
                                ],
                                max_length=1,
                                verbose_name="kind of oil",
                            ),
                        ),
                        (
                            "gauged_by",
                            models.CharField(
                                choices=[("ullage", "Ullage"), ("innage", "Innage")],
                                default="ullage",
                                max_length=6,
                                verbose_name="levels are",
                            ),
                        ),
                        (
                            "water_by",
                            models.CharField(
                                choices=[("ullage", "Ullage"), ("innage", "Innage")],
                                default="innage",
                                max_length=6,
                                verbose_name="free water is",
                            ),
                        ),
                        (
                            "base",
                            models.CharField(
                                choices=[
                                    ("15C", "kg/m³ at 15 °C, and °C"),
                                    ("60F", "API at 60 °F, and °F"),
                                    ("20C", "kg/m³ at 20 °C, and °C"),
                                ],
                                default="15C",
                                max_length=3,
                                verbose_name="density and temperature",
                            ),
                        ),
                        (
                            "edition",
                            models.CharField(
                                choices=[
                                    ("2004", "API MPMS 11.1-2004"),
                                    ("1980", "1980 tables (6 and 54)"),
                                ],
                                default="2004",
                                max_length=4,
                                verbose_name="VCF tables",
                            ),
                        ),
                        (
                            "sediment_pct",
                            models.DecimalField(
                                decimal_places=9,
                                default=Decimal("0"),
                                max_digits=19,
                                validators=[
                                    django.core.validators.MinValueValidator(Decimal("0")),
                                    django.core.validators.MaxValueValidator(Decimal("100")),
                                ],
                                verbose_name="sediment and water, %",
                            ),
                        ),
                        ("tanks", models.JSONField(verbose_name="tanks")),
                        (
                            "changed_by",
                            models.ForeignKey(
                                db_index=False,
                                on_delete=django.db.models.deletion.PROTECT,
                                related_name="+",
                                to=settings.AUTH_USER_MODEL,
                            ),
                        ),
                        (
                            "vessel",
                            models.ForeignKey(
                                on_delete=django.db.models.deletion.PROTECT,
                                related_name="%(class)s_set",
                                to="vessels.vessel",
                            ),
                        ),
                    ],
                    options={
                        "db_table": "voyages_survey",
                        "ordering": ["-date", "-id"],
                    },
                ),
                migrations.CreateModel(
                    name="SurveyedEntry",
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
                        ("cargo_version", models.PositiveIntegerField()),
                        ("residue_version", models.PositiveIntegerField()),
                        (
                            "shore_edition",
                            models.CharField(
                                blank=True,
                                choices=[
                                    ("2004", "API MPMS 11.1-2004"),
                                    ("1980", "1980 tables (6 and 54)"),
                                ],
                                max_length=4,
                            ),
                        ),
                        (
                            "cargo",
                            models.ForeignKey(
                                on_delete=django.db.models.deletion.PROTECT,
                                related_name="+",
                                to="surveys.survey",
                            ),
                        ),
                        (
                            "entry",
                            models.OneToOneField(
                                on_delete=django.db.models.deletion.PROTECT,
                                related_name="surveyed",
                                to="voyages.entry",
                            ),
                        ),
                        (
                            "residue",
                            models.ForeignKey(
                                on_delete=django.db.models.deletion.PROTECT,
                                related_name="+",
                                to="surveys.survey",
                            ),
                        ),
                    ],
                    options={
                        "db_table": "voyages_surveyedentry",
                    },
                ),
                migrations.CreateModel(
                    name="SurveyVersion",
                    fields=[
                        ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                        ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                        ("pgh_label", models.TextField(help_text="The event label.")),
                        ("id", models.BigIntegerField()),
                        ("version", models.PositiveIntegerField(default=1)),
                        ("revision", models.PositiveBigIntegerField()),
                        ("voided", models.BooleanField(default=False)),
                        ("changed_at", models.DateTimeField(default=django.utils.timezone.now)),
                        ("change_reason", models.TextField(blank=True)),
                        (
                            "kind",
                            models.CharField(
                                choices=[("cargo", "Cargo on board"), ("residue", "OBQ or ROB")],
                                max_length=7,
                                verbose_name="type",
                            ),
                        ),
                        (
                            "direction",
                            models.CharField(
                                choices=[("load", "Load"), ("discharge", "Discharge")],
                                default="load",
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
                            "port",
                            models.CharField(
                                blank=True, max_length=120, verbose_name="terminal or port"
                            ),
                        ),
                        (
                            "draft_forward",
                            models.DecimalField(
                                decimal_places=9,
                                max_digits=19,
                                validators=[
                                    django.core.validators.MinValueValidator(Decimal("0")),
                                    django.core.validators.MaxValueValidator(Decimal("40")),
                                ],
                                verbose_name="draft forward, m",
                            ),
                        ),
                        (
                            "draft_aft",
                            models.DecimalField(
                                decimal_places=9,
                                max_digits=19,
                                validators=[
                                    django.core.validators.MinValueValidator(Decimal("0")),
                                    django.core.validators.MaxValueValidator(Decimal("40")),
                                ],
                                verbose_name="draft aft, m",
                            ),
                        ),
                        (
                            "heel",
                            models.DecimalField(
                                decimal_places=9,
                                default=Decimal("0"),
                                max_digits=19,
                                validators=[
                                    django.core.validators.MinValueValidator(Decimal("-30")),
                                    django.core.validators.MaxValueValidator(Decimal("30")),
                                ],
                                verbose_name="list, ° (to starboard +)",
                            ),
                        ),
                        (
                            "group",
                            models.CharField(
                                choices=[
                                    ("A", "Crude oil (A)"),
                                    ("B", "Products (B)"),
                                    ("D", "Lubricants (D)"),
                                ],
                                max_length=1,
                                verbose_name="kind of oil",
                            ),
                        ),
                        (
                            "gauged_by",
                            models.CharField(
                                choices=[("ullage", "Ullage"), ("innage", "Innage")],
                                default="ullage",
                                max_length=6,
                                verbose_name="levels are",
                            ),
                        ),
                        (
                            "water_by",
                            models.CharField(
                                choices=[("ullage", "Ullage"), ("innage", "Innage")],
                                default="innage",
                                max_length=6,
                                verbose_name="free water is",
                            ),
                        ),
                        (
                            "base",
                            models.CharField(
                                choices=[
                                    ("15C", "kg/m³ at 15 °C, and °C"),
                                    ("60F", "API at 60 °F, and °F"),
                                    ("20C", "kg/m³ at 20 °C, and °C"),
                                ],
                                default="15C",
                                max_length=3,
                                verbose_name="density and temperature",
                            ),
                        ),
                        (
                            "edition",
                            models.CharField(
                                choices=[
                                    ("2004", "API MPMS 11.1-2004"),
                                    ("1980", "1980 tables (6 and 54)"),
                                ],
                                default="2004",
                                max_length=4,
                                verbose_name="VCF tables",
                            ),
                        ),
                        (
                            "sediment_pct",
                            models.DecimalField(
                                decimal_places=9,
                                default=Decimal("0"),
                                max_digits=19,
                                validators=[
                                    django.core.validators.MinValueValidator(Decimal("0")),
                                    django.core.validators.MaxValueValidator(Decimal("100")),
                                ],
                                verbose_name="sediment and water, %",
                            ),
                        ),
                        ("tanks", models.JSONField(verbose_name="tanks")),
                        (
                            "changed_by",
                            models.ForeignKey(
                                db_constraint=False,
                                on_delete=django.db.models.deletion.DO_NOTHING,
                                related_name="+",
                                related_query_name="+",
                                to=settings.AUTH_USER_MODEL,
                            ),
                        ),
                        (
                            "pgh_obj",
                            models.ForeignKey(
                                db_constraint=False,
                                on_delete=django.db.models.deletion.DO_NOTHING,
                                related_name="versions",
                                to="surveys.survey",
                            ),
                        ),
                        (
                            "vessel",
                            models.ForeignKey(
                                db_constraint=False,
                                on_delete=django.db.models.deletion.DO_NOTHING,
                                related_name="+",
                                related_query_name="+",
                                to="vessels.vessel",
                            ),
                        ),
                    ],
                    options={
                        "db_table": "voyages_surveyversion",
                        "abstract": False,
                    },
                ),
                migrations.AddIndex(
                    model_name="surveyversion",
                    index=models.Index(
                        fields=["vessel", "revision"], name="voyages_sur_vessel__4f7736_idx"
                    ),
                ),
            ]
        ),
        migrations.RunSQL(
            [
                "DROP FUNCTION pgtrigger_no_delete_16f38() CASCADE",
                "DROP FUNCTION pgtrigger_no_truncate_d1e43() CASCADE",
                "DROP FUNCTION pgtrigger_insert_insert_f74cb() CASCADE",
                "DROP FUNCTION pgtrigger_update_update_c4143() CASCADE",
                "DROP FUNCTION pgtrigger_no_truncate_e0c37() CASCADE",
                "DROP FUNCTION pgtrigger_append_only_a6df4() CASCADE",
            ]
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="survey",
            trigger=pgtrigger.compiler.Trigger(
                name="no_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot delete rows from % table', TG_TABLE_NAME;",
                    hash="e9062df944963b9cdadde62a13c51d2329fe9d8b",
                    operation="DELETE",
                    pgid="pgtrigger_no_delete_4dd66",
                    table="voyages_survey",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="survey",
            trigger=pgtrigger.compiler.Trigger(
                name="no_truncate",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot truncate % table', TG_TABLE_NAME;",
                    hash="981c56904897de515c3ebb312059b340441e815a",
                    level="STATEMENT",
                    operation="TRUNCATE",
                    pgid="pgtrigger_no_truncate_bf456",
                    table="voyages_survey",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="survey",
            trigger=pgtrigger.compiler.Trigger(
                name="insert_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "voyages_surveyversion" ("base", "change_reason", "changed_at", "changed_by_id", "date", "direction", "draft_aft", "draft_forward", "edition", "gauged_by", "group", "heel", "id", "kind", "pgh_created_at", "pgh_label", "pgh_obj_id", "port", "revision", "sediment_pct", "tanks", "version", "vessel_id", "voided", "voyage", "water_by") VALUES (NEW."base", NEW."change_reason", NEW."changed_at", NEW."changed_by_id", NEW."date", NEW."direction", NEW."draft_aft", NEW."draft_forward", NEW."edition", NEW."gauged_by", NEW."group", NEW."heel", NEW."id", NEW."kind", NOW(), \'insert\', NEW."id", NEW."port", NEW."revision", NEW."sediment_pct", NEW."tanks", NEW."version", NEW."vessel_id", NEW."voided", NEW."voyage", NEW."water_by"); RETURN NULL;',
                    hash="3c8ad64c3ce3a3c21661c278284dd009f5eb317c",
                    operation="INSERT",
                    pgid="pgtrigger_insert_insert_472a1",
                    table="voyages_survey",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="survey",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                    func='INSERT INTO "voyages_surveyversion" ("base", "change_reason", "changed_at", "changed_by_id", "date", "direction", "draft_aft", "draft_forward", "edition", "gauged_by", "group", "heel", "id", "kind", "pgh_created_at", "pgh_label", "pgh_obj_id", "port", "revision", "sediment_pct", "tanks", "version", "vessel_id", "voided", "voyage", "water_by") VALUES (NEW."base", NEW."change_reason", NEW."changed_at", NEW."changed_by_id", NEW."date", NEW."direction", NEW."draft_aft", NEW."draft_forward", NEW."edition", NEW."gauged_by", NEW."group", NEW."heel", NEW."id", NEW."kind", NOW(), \'update\', NEW."id", NEW."port", NEW."revision", NEW."sediment_pct", NEW."tanks", NEW."version", NEW."vessel_id", NEW."voided", NEW."voyage", NEW."water_by"); RETURN NULL;',
                    hash="65adcd93b9c5a03ac30371ae5a0369835885097e",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_7c6a9",
                    table="voyages_survey",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="surveyversion",
            trigger=pgtrigger.compiler.Trigger(
                name="no_truncate",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot truncate % table', TG_TABLE_NAME;",
                    hash="315bb87e278ea8a4efc7759374430092fe08a71f",
                    level="STATEMENT",
                    operation="TRUNCATE",
                    pgid="pgtrigger_no_truncate_0db96",
                    table="voyages_surveyversion",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="surveyversion",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="e19ef8caf8e1f6631770fa6369b3baaf1a8a2695",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_3fcff",
                    table="voyages_surveyversion",
                    when="BEFORE",
                ),
            ),
        ),
    ]
