import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('bridges', '0002_initial'),
        ('planning', '0001_initial'),
    ]

    operations = [
        migrations.AlterField(
            model_name='outsidedemands',
            name='bridge',
            field=models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, related_name='outside_demands', to='bridges.bridge'),
        ),
    ]
