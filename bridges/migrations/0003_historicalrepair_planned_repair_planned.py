from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('bridges', '0002_initial'),
    ]

    operations = [
        migrations.AddField(
            model_name='historicalrepair',
            name='planned',
            field=models.BooleanField(default=False, help_text='Set for every date in the future. Clear it once the work is done.', verbose_name='only planned'),
        ),
        migrations.AddField(
            model_name='repair',
            name='planned',
            field=models.BooleanField(default=False, help_text='Set for every date in the future. Clear it once the work is done.', verbose_name='only planned'),
        ),
    ]
