from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('fatigue', '0001_initial'),
    ]

    operations = [
        migrations.AddField(
            model_name='assessment',
            name='cracked',
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name='assessment',
            name='history_complete',
            field=models.BooleanField(default=True),
        ),
    ]
