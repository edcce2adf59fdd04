from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("monitoring", "0002_statements_and_dismissals")]

    operations = [
        migrations.RenameField("recording", "findings", "file_warnings"),
        migrations.RenameField("historicalrecording", "findings", "file_warnings"),
    ]
