from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("scenarios", "0003_candidates_by_life_used")]

    operations = [
        migrations.RenameField("bridgeeffect", "doubts", "warnings"),
        migrations.RenameField("bridgeeffect", "notes", "traffic_warnings"),
    ]
