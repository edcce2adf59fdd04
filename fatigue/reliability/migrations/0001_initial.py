import core.fields
import django.core.validators
import django.db.models.deletion
import simple_history.models
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('bridges', '0001_initial'),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name='HistoricalReliabilitySettings',
            fields=[
                ('id', models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name='ID')),
                ('target', models.FloatField(default=2.3, help_text='2.3 if the detail can be inspected, 3.1 if not (ISO 13822, unconfirmed).', validators=[django.core.validators.MinValueValidator(0.5), django.core.validators.MaxValueValidator(6)], verbose_name='target β')),
                ('scatter', models.FloatField(blank=True, help_text="Empty for the curve's own. The mean curve stays where it is.", null=True, validators=[django.core.validators.MinValueValidator(0), django.core.validators.MaxValueValidator(1)], verbose_name='scatter of the curve, σ(log₁₀ N)')),
                ('tolerance', models.FloatField(default=2, validators=[django.core.validators.MinValueValidator(0.2), django.core.validators.MaxValueValidator(20)], verbose_name='error allowed on the probability (%)')),
                ('seed', models.PositiveIntegerField(default=1, help_text='The same seed gives the same result.', verbose_name='seed')),
                ('variables', models.JSONField(blank=True, default=dict, verbose_name='variables')),
                ('history_id', models.AutoField(primary_key=True, serialize=False)),
                ('history_date', models.DateTimeField(db_index=True)),
                ('history_change_reason', models.CharField(max_length=100, null=True)),
                ('history_type', models.CharField(choices=[('+', 'Created'), ('~', 'Changed'), ('-', 'Deleted')], max_length=1)),
                ('detail', models.ForeignKey(blank=True, db_constraint=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='bridges.detail', verbose_name='detail')),
                ('history_user', models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL)),
            ],
            options={
                'verbose_name': 'historical reliability settings',
                'verbose_name_plural': 'historical reliability settings',
                'ordering': ('-history_date', '-history_id'),
                'get_latest_by': ('history_date', 'history_id'),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name='Reliability',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('status', models.CharField(choices=[('complete', 'Complete'), ('upper_bound', 'Part of the life is uncovered, so the true β is lower still.'), ('uncovered', 'Part of the life is uncovered. A β without its damage would be too high.'), ('no_data', "Nothing gives this detail's stress cycles."), ('cracked', 'The detail has an open crack, so its S-N curve no longer applies.'), ('failed', 'The inputs do not allow a calculation.')], max_length=12)),
                ('as_of', models.DateTimeField()),
                ('revision', models.UUIDField()),
                ('software_version', models.CharField(max_length=20)),
                ('target', models.FloatField()),
                ('beta', models.FloatField(null=True)),
                ('probability', models.FloatField(null=True)),
                ('sampling_error', models.FloatField(help_text='Standard error of P_f, over P_f.', null=True)),
                ('target_year', models.IntegerField(null=True)),
                ('horizon_year', models.IntegerField(null=True)),
                ('warnings', models.JSONField(default=list)),
                ('results', core.fields.CompressedJSONField()),
                ('detail', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, related_name='reliability', to='bridges.detail')),
            ],
            options={
                'verbose_name': 'reliability',
            },
        ),
        migrations.CreateModel(
            name='ReliabilitySettings',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('target', models.FloatField(default=2.3, help_text='2.3 if the detail can be inspected, 3.1 if not (ISO 13822, unconfirmed).', validators=[django.core.validators.MinValueValidator(0.5), django.core.validators.MaxValueValidator(6)], verbose_name='target β')),
                ('scatter', models.FloatField(blank=True, help_text="Empty for the curve's own. The mean curve stays where it is.", null=True, validators=[django.core.validators.MinValueValidator(0), django.core.validators.MaxValueValidator(1)], verbose_name='scatter of the curve, σ(log₁₀ N)')),
                ('tolerance', models.FloatField(default=2, validators=[django.core.validators.MinValueValidator(0.2), django.core.validators.MaxValueValidator(20)], verbose_name='error allowed on the probability (%)')),
                ('seed', models.PositiveIntegerField(default=1, help_text='The same seed gives the same result.', verbose_name='seed')),
                ('variables', models.JSONField(blank=True, default=dict, verbose_name='variables')),
                ('detail', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, related_name='reliability_settings', to='bridges.detail', verbose_name='detail')),
            ],
            options={
                'verbose_name': 'reliability settings',
                'verbose_name_plural': 'reliability settings',
                'ordering': ['pk'],
            },
        ),
    ]
