from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("voyages", "0001_initial")]

    # The fleet's page scans every row and needs no payload, so keep that out of the rows.
    operations = [
        migrations.RunSQL(
            "ALTER TABLE voyages_storedvef ALTER payload SET STORAGE EXTERNAL",
            "ALTER TABLE voyages_storedvef ALTER payload SET STORAGE EXTENDED",
        )
    ]
