from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("concrete", "0001_initial")]

    operations = [
        migrations.RenameField("concretedesign", "tonnage", "million_tonnes"),
        migrations.RenameField("historicalconcretedesign", "tonnage", "million_tonnes"),
    ]
