import django.core.validators
from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('frames', '0001_initial'),
    ]

    operations = [
        migrations.AlterField(
            model_name='historicalstudy',
            name='lm71_factor',
            field=models.FloatField(default=1.0, help_text='The line’s class factor times a dynamic factor. 1 is static LM71.', validators=[django.core.validators.MinValueValidator(0.1), django.core.validators.MaxValueValidator(4)], verbose_name='factor α × Φ on LM71'),
        ),
        migrations.AlterField(
            model_name='study',
            name='lm71_factor',
            field=models.FloatField(default=1.0, help_text='The line’s class factor times a dynamic factor. 1 is static LM71.', validators=[django.core.validators.MinValueValidator(0.1), django.core.validators.MaxValueValidator(4)], verbose_name='factor α × Φ on LM71'),
        ),
    ]
