from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("vessels", "0001_initial")]

    operations = [
        migrations.AddIndex(
            model_name="vessel",
            index=models.Index(fields=["company", "name", "id"], name="fleet_by_name"),
        )
    ]
