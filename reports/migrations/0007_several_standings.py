import django.contrib.postgres.fields
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("reports", "0006_failed_run")]

    # The column only keeps what a review works out, so every document is reviewed again.
    operations = [
        migrations.RemoveField(model_name="document", name="standing_besides"),
        migrations.AddField(
            model_name="document",
            name="standing_besides",
            field=django.contrib.postgres.fields.ArrayField(
                base_field=models.CharField(max_length=20), blank=True, default=list, size=None
            ),
        ),
        migrations.RunSQL(
            "UPDATE reports_document SET checked_rules = 0 WHERE checked_rules > 0",
            migrations.RunSQL.noop,
        ),
    ]
