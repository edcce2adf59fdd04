import core.fields
import django.core.validators
import django.db.models.deletion
import fatigue.frames.models
import simple_history.models
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('structures', '0001_initial'),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name='HistoricalStudy',
            fields=[
                ('id', models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name='ID')),
                ('curve', models.CharField(default='en1993:71', max_length=60, verbose_name='S-N curve for direct stress')),
                ('shear_curve', models.CharField(default='en1993:shear-80', max_length=60, verbose_name='S-N curve for shear in webs')),
                ('load_factor', models.FloatField(default=1.0, validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(3)], verbose_name='partial factor on load, γFf')),
                ('strength_factor', models.FloatField(default=1.0, validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(3)], verbose_name='partial factor on strength, γMf')),
                ('dynamic_factor', models.CharField(choices=fatigue.frames.models._factor_choices, default='en1991:annex-d', max_length=30, verbose_name='dynamic factor')),
                ('dynamic_value', models.FloatField(blank=True, null=True, validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(5)], verbose_name='its value')),
                ('determinant_length', models.FloatField(blank=True, help_text='Empty for the loaded length of each member’s own influence line.', null=True, validators=[django.core.validators.MinValueValidator(0.1), django.core.validators.MaxValueValidator(2000)], verbose_name='determinant length (m)')),
                ('dead_factor', models.FloatField(default=1.35, validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(3)], verbose_name='factor on dead load')),
                ('live_factor', models.FloatField(default=1.5, validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(3)], verbose_name='factor on traffic')),
                ('lm71_factor', models.FloatField(default=1.0, help_text='The line’s class factor times a dynamic factor. 1 is static LM71.', validators=[django.core.validators.MinValueValidator(0.1), django.core.validators.MaxValueValidator(4)], verbose_name='factor α × Φ on LM71')),
                ('history_id', models.AutoField(primary_key=True, serialize=False)),
                ('history_date', models.DateTimeField(db_index=True)),
                ('history_change_reason', models.CharField(max_length=100, null=True)),
                ('history_type', models.CharField(choices=[('+', 'Created'), ('~', 'Changed'), ('-', 'Deleted')], max_length=1)),
                ('history_user', models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('model', models.ForeignKey(blank=True, db_constraint=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='structures.structuralmodel')),
            ],
            options={
                'verbose_name': 'historical study of a model',
                'verbose_name_plural': 'historical studies of models',
                'ordering': ('-history_date', '-history_id'),
                'get_latest_by': ('history_date', 'history_id'),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name='Study',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('curve', models.CharField(default='en1993:71', max_length=60, verbose_name='S-N curve for direct stress')),
                ('shear_curve', models.CharField(default='en1993:shear-80', max_length=60, verbose_name='S-N curve for shear in webs')),
                ('load_factor', models.FloatField(default=1.0, validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(3)], verbose_name='partial factor on load, γFf')),
                ('strength_factor', models.FloatField(default=1.0, validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(3)], verbose_name='partial factor on strength, γMf')),
                ('dynamic_factor', models.CharField(choices=fatigue.frames.models._factor_choices, default='en1991:annex-d', max_length=30, verbose_name='dynamic factor')),
                ('dynamic_value', models.FloatField(blank=True, null=True, validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(5)], verbose_name='its value')),
                ('determinant_length', models.FloatField(blank=True, help_text='Empty for the loaded length of each member’s own influence line.', null=True, validators=[django.core.validators.MinValueValidator(0.1), django.core.validators.MaxValueValidator(2000)], verbose_name='determinant length (m)')),
                ('dead_factor', models.FloatField(default=1.35, validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(3)], verbose_name='factor on dead load')),
                ('live_factor', models.FloatField(default=1.5, validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(3)], verbose_name='factor on traffic')),
                ('lm71_factor', models.FloatField(default=1.0, help_text='The line’s class factor times a dynamic factor. 1 is static LM71.', validators=[django.core.validators.MinValueValidator(0.1), django.core.validators.MaxValueValidator(4)], verbose_name='factor α × Φ on LM71')),
                ('model', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, related_name='study', to='structures.structuralmodel')),
            ],
            options={
                'verbose_name': 'study of a model',
                'verbose_name_plural': 'studies of models',
                'ordering': ['pk'],
            },
        ),
        migrations.CreateModel(
            name='StudyResult',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('digest', models.CharField(max_length=64)),
                ('as_of', models.DateTimeField()),
                ('members', core.fields.CompressedJSONField()),
                ('summary', core.fields.CompressedJSONField()),
                ('warnings', models.JSONField()),
                ('study', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, related_name='+', to='frames.study')),
            ],
            options={
                'abstract': False,
            },
        ),
    ]
