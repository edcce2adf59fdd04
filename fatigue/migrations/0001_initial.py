import bridges.models._inventory
import core.fields
import django.db.models.deletion
import django.utils.timezone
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
            name='Assessment',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('inspection_class', models.CharField(choices=[('inspect_yearly', 'Inspect yearly'), ('inspect_3_yearly', 'Inspect every 3 years'), ('careful_inspection', 'Careful inspection'), ('not_assessed', 'Not assessed'), ('safe', 'Safe')], max_length=18)),
                ('severity', models.PositiveSmallIntegerField()),
                ('damage', models.FloatField(null=True)),
                ('ds805_index', models.FloatField(null=True)),
                ('remaining_life_years', models.FloatField(null=True)),
                ('as_of', models.DateTimeField(db_index=True)),
                ('changed', models.DateTimeField()),
                ('previous_class', models.CharField(blank=True, choices=[('inspect_yearly', 'Inspect yearly'), ('inspect_3_yearly', 'Inspect every 3 years'), ('careful_inspection', 'Careful inspection'), ('not_assessed', 'Not assessed'), ('safe', 'Safe')], max_length=18)),
                ('class_since', models.DateTimeField()),
                ('revision', models.UUIDField()),
                ('software_version', models.CharField(max_length=20)),
                ('horizon_year', models.PositiveSmallIntegerField()),
                ('detail_count', models.PositiveIntegerField()),
                ('details_not_assessed', models.PositiveIntegerField()),
                ('warning_count', models.PositiveIntegerField()),
                ('forecast_complete', models.BooleanField()),
                ('history_complete', models.BooleanField(default=True)),
                ('cracked', models.BooleanField(default=False)),
                ('inputs', core.fields.CompressedJSONField()),
                ('bridge', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='assessments', to='bridges.bridge')),
                ('current_for', models.OneToOneField(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='assessment', to='bridges.bridge')),
            ],
            options={
                'verbose_name': 'assessment',
                'verbose_name_plural': 'assessments',
                'ordering': ['-as_of', '-pk'],
            },
        ),
        migrations.CreateModel(
            name='Approval',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=301)),
                ('time', models.DateTimeField(default=django.utils.timezone.now)),
                ('comment', models.TextField(blank=True, verbose_name='comment')),
                ('user', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('assessment', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='approval', to='fatigue.assessment')),
            ],
            options={
                'verbose_name': 'approved assessment',
                'verbose_name_plural': 'approved assessments',
            },
        ),
        migrations.CreateModel(
            name='DetailAssessment',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('inspection_class', models.CharField(choices=[('inspect_yearly', 'Inspect yearly'), ('inspect_3_yearly', 'Inspect every 3 years'), ('careful_inspection', 'Careful inspection'), ('not_assessed', 'Not assessed'), ('safe', 'Safe')], max_length=18)),
                ('severity', models.PositiveSmallIntegerField()),
                ('damage', models.FloatField(null=True)),
                ('ds805_index', models.FloatField(null=True)),
                ('remaining_life_years', models.FloatField(null=True)),
                ('name', models.CharField(max_length=200)),
                ('member_name', models.CharField(max_length=200)),
                ('measured_damage', models.FloatField(null=True)),
                ('peak_index', models.FloatField(null=True)),
                ('cracked', models.BooleanField(default=False)),
                ('warnings', models.JSONField(default=list)),
                ('inputs', core.fields.CompressedJSONField()),
                ('results', core.fields.CompressedJSONField()),
                ('assessment', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='details', to='fatigue.assessment')),
                ('detail', models.ForeignKey(db_constraint=False, on_delete=django.db.models.deletion.DO_NOTHING, related_name='assessments', to='bridges.detail')),
            ],
            options={
                'ordering': ['-severity', models.OrderBy(models.F('peak_index'), descending=True, nulls_last=True), 'pk'],
            },
        ),
        migrations.CreateModel(
            name='GivenSpectrum',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(help_text='Say where it comes from.', max_length=200, verbose_name='name')),
                ('start', models.DateField(blank=True, help_text='Empty for since the opening.', null=True, validators=[bridges.models._inventory.validate_service_date], verbose_name='from')),
                ('end', models.DateField(blank=True, help_text='The last day. Empty if it goes on.', null=True, validators=[bridges.models._inventory.validate_service_date], verbose_name='until')),
                ('bins', models.JSONField(default=list, verbose_name='spectrum')),
                ('detail', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='spectra', to='bridges.detail', verbose_name='detail')),
            ],
            options={
                'verbose_name': 'yearly spectrum',
                'verbose_name_plural': 'yearly spectra',
                'ordering': [models.OrderBy(models.F('start'), nulls_first=True), 'pk'],
            },
        ),
        migrations.CreateModel(
            name='HistoricalGivenSpectrum',
            fields=[
                ('id', models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name='ID')),
                ('name', models.CharField(help_text='Say where it comes from.', max_length=200, verbose_name='name')),
                ('start', models.DateField(blank=True, help_text='Empty for since the opening.', null=True, validators=[bridges.models._inventory.validate_service_date], verbose_name='from')),
                ('end', models.DateField(blank=True, help_text='The last day. Empty if it goes on.', null=True, validators=[bridges.models._inventory.validate_service_date], verbose_name='until')),
                ('bins', models.JSONField(default=list, verbose_name='spectrum')),
                ('history_id', models.AutoField(primary_key=True, serialize=False)),
                ('history_date', models.DateTimeField(db_index=True)),
                ('history_change_reason', models.CharField(max_length=100, null=True)),
                ('history_type', models.CharField(choices=[('+', 'Created'), ('~', 'Changed'), ('-', 'Deleted')], max_length=1)),
                ('detail', models.ForeignKey(blank=True, db_constraint=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='bridges.detail', verbose_name='detail')),
                ('history_user', models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL)),
            ],
            options={
                'verbose_name': 'historical yearly spectrum',
                'verbose_name_plural': 'historical yearly spectra',
                'ordering': ('-history_date', '-history_id'),
                'get_latest_by': ('history_date', 'history_id'),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
    ]
