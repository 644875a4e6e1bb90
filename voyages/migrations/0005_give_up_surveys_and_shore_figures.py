"""The tables stay as they are. `surveys` and `transfers` take them over."""

from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("voyages", "0004_agreement_applies_from")]

    operations = [
        migrations.SeparateDatabaseAndState(
            state_operations=[
                migrations.DeleteModel(name)
                for name in ("ShoreFigure", "SurveyedEntry", "SurveyVersion", "Survey")
            ]
        )
    ]
