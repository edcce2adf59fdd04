from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('weighing', '0001_initial'),
    ]

    operations = [
        migrations.AddField(
            model_name='weighing',
            name='seconds',
            field=models.FloatField(default=0, help_text='The time recorded, without its gaps.'),
        ),
    ]
