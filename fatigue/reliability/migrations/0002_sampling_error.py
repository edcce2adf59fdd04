from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("reliability", "0001_initial")]

    operations = [migrations.RenameField("reliability", "error", "sampling_error")]
