import bridges.models._inventory
import core.fields
import django.core.validators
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
            name='Candidate',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('inspection_class', models.CharField(choices=[('inspect_yearly', 'Inspect yearly'), ('inspect_3_yearly', 'Inspect every 3 years'), ('careful_inspection', 'Careful inspection'), ('not_assessed', 'Not assessed'), ('safe', 'Safe')], max_length=18)),
                ('ds805_index', models.FloatField()),
                ('damage', models.FloatField()),
                ('history_complete', models.BooleanField(default=True)),
                ('short_life', models.BooleanField(default=False)),
                ('limit', models.CharField(choices=[('careful_inspection', 'index 1.0'), ('inspect_3_yearly', 'index 1.1'), ('inspect_yearly', 'index 1.2'), ('damage', 'damage 1')], max_length=18)),
                ('stress_margin', models.FloatField()),
                ('distance', models.FloatField(db_index=True)),
                ('bridge', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='+', to='bridges.bridge')),
                ('detail', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, related_name='+', to='bridges.detail')),
            ],
            options={
                'ordering': ['distance', 'pk'],
            },
        ),
        migrations.CreateModel(
            name='HistoricalScenario',
            fields=[
                ('id', models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name='ID')),
                ('name', models.CharField(max_length=200, verbose_name='name')),
                ('start', models.DateField(default=django.utils.timezone.localdate, help_text='A day that has passed counts as today.', validators=[bridges.models._inventory.validate_service_date], verbose_name='from')),
                ('solve_for', models.CharField(blank=True, choices=[('', 'The effect of the changes'), ('axle_load', 'The largest axle load'), ('tonnage', 'The largest tonnage')], default='', max_length=9, verbose_name='what to find')),
                ('lasts_until', models.PositiveSmallIntegerField(blank=True, help_text='The damage must stay below 1 until that year begins.', null=True, verbose_name='with which it lasts to the year')),
                ('axle_load_now', models.FloatField(blank=True, null=True, validators=[django.core.validators.MinValueValidator(2), django.core.validators.MaxValueValidator(60)], verbose_name='axle load today (t)')),
                ('axle_load', models.FloatField(blank=True, null=True, validators=[django.core.validators.MinValueValidator(2), django.core.validators.MaxValueValidator(60)], verbose_name='new axle load (t)')),
                ('keep', models.CharField(choices=[('tonnage', 'The same gross tonnage'), ('trains', 'The same trains')], default='tonnage', max_length=7, verbose_name='keeping')),
                ('more_trains', models.FloatField(blank=True, help_text='Of every kind. Negative for fewer.', null=True, validators=[django.core.validators.MinValueValidator(-99), django.core.validators.MaxValueValidator(900)], verbose_name='more trains (%)')),
                ('new_train', models.CharField(blank=True, max_length=60, verbose_name='new train or mix')),
                ('new_trains_per_day', models.FloatField(blank=True, help_text='On each track or lane.', null=True, validators=[django.core.validators.MinValueValidator(0.001), django.core.validators.MaxValueValidator(100000)], verbose_name='passages a day')),
                ('new_train_speed', models.FloatField(blank=True, help_text='If blank: the train’s own.', null=True, validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(500)], verbose_name='its speed (km/h)')),
                ('speed_limit', models.FloatField(blank=True, null=True, validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(500)], verbose_name='speed limit (km/h)')),
                ('stress_factor', models.FloatField(blank=True, help_text='0.8 lowers the stress by a fifth.', null=True, validators=[django.core.validators.MinValueValidator(0.05), django.core.validators.MaxValueValidator(1)], verbose_name='stress after over stress before')),
                ('member_name', models.CharField(blank=True, help_text='If blank: in all.', max_length=200, verbose_name='only in members named')),
                ('notes', models.TextField(blank=True, verbose_name='notes')),
                ('history_id', models.AutoField(primary_key=True, serialize=False)),
                ('history_date', models.DateTimeField(db_index=True)),
                ('history_change_reason', models.CharField(max_length=100, null=True)),
                ('history_type', models.CharField(choices=[('+', 'Created'), ('~', 'Changed'), ('-', 'Deleted')], max_length=1)),
                ('bridge', models.ForeignKey(blank=True, db_constraint=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='bridges.bridge', verbose_name='bridge')),
                ('history_user', models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('line', models.ForeignKey(blank=True, db_constraint=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='bridges.line', verbose_name='line')),
            ],
            options={
                'verbose_name': 'historical scenario',
                'verbose_name_plural': 'historical scenarios',
                'ordering': ('-history_date', '-history_id'),
                'get_latest_by': ('history_date', 'history_id'),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name='Outlook',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('first_year', models.PositiveSmallIntegerField()),
                ('states', models.CharField(max_length=60)),
                ('bridge', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, related_name='outlook', to='bridges.bridge')),
            ],
            options={
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='Scenario',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=200, verbose_name='name')),
                ('start', models.DateField(default=django.utils.timezone.localdate, help_text='A day that has passed counts as today.', validators=[bridges.models._inventory.validate_service_date], verbose_name='from')),
                ('solve_for', models.CharField(blank=True, choices=[('', 'The effect of the changes'), ('axle_load', 'The largest axle load'), ('tonnage', 'The largest tonnage')], default='', max_length=9, verbose_name='what to find')),
                ('lasts_until', models.PositiveSmallIntegerField(blank=True, help_text='The damage must stay below 1 until that year begins.', null=True, verbose_name='with which it lasts to the year')),
                ('axle_load_now', models.FloatField(blank=True, null=True, validators=[django.core.validators.MinValueValidator(2), django.core.validators.MaxValueValidator(60)], verbose_name='axle load today (t)')),
                ('axle_load', models.FloatField(blank=True, null=True, validators=[django.core.validators.MinValueValidator(2), django.core.validators.MaxValueValidator(60)], verbose_name='new axle load (t)')),
                ('keep', models.CharField(choices=[('tonnage', 'The same gross tonnage'), ('trains', 'The same trains')], default='tonnage', max_length=7, verbose_name='keeping')),
                ('more_trains', models.FloatField(blank=True, help_text='Of every kind. Negative for fewer.', null=True, validators=[django.core.validators.MinValueValidator(-99), django.core.validators.MaxValueValidator(900)], verbose_name='more trains (%)')),
                ('new_train', models.CharField(blank=True, max_length=60, verbose_name='new train or mix')),
                ('new_trains_per_day', models.FloatField(blank=True, help_text='On each track or lane.', null=True, validators=[django.core.validators.MinValueValidator(0.001), django.core.validators.MaxValueValidator(100000)], verbose_name='passages a day')),
                ('new_train_speed', models.FloatField(blank=True, help_text='If blank: the train’s own.', null=True, validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(500)], verbose_name='its speed (km/h)')),
                ('speed_limit', models.FloatField(blank=True, null=True, validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(500)], verbose_name='speed limit (km/h)')),
                ('stress_factor', models.FloatField(blank=True, help_text='0.8 lowers the stress by a fifth.', null=True, validators=[django.core.validators.MinValueValidator(0.05), django.core.validators.MaxValueValidator(1)], verbose_name='stress after over stress before')),
                ('member_name', models.CharField(blank=True, help_text='If blank: in all.', max_length=200, verbose_name='only in members named')),
                ('notes', models.TextField(blank=True, verbose_name='notes')),
                ('bridge', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.CASCADE, related_name='scenarios', to='bridges.bridge', verbose_name='bridge')),
                ('line', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.CASCADE, related_name='scenarios', to='bridges.line', verbose_name='line')),
            ],
            options={
                'verbose_name': 'scenario',
                'verbose_name_plural': 'scenarios',
                'ordering': ['-pk'],
            },
        ),
        migrations.CreateModel(
            name='Comparison',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('as_of', models.DateTimeField()),
                ('software_version', models.CharField(max_length=20)),
                ('horizon_year', models.PositiveSmallIntegerField()),
                ('scenario_digest', models.CharField(max_length=64)),
                ('bridges_digest', models.CharField(max_length=64)),
                ('changes', models.JSONField(default=list)),
                ('answer', models.JSONField(null=True)),
                ('scenario', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, related_name='comparison', to='scenarios.scenario')),
            ],
            options={
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='BridgeEffect',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('position', models.PositiveIntegerField()),
                ('effect', models.CharField(choices=[('suffers', 'Suffers'), ('not_judged', 'Cannot be judged'), ('lasts', 'More damage, but lasts'), ('gains', 'Gains'), ('unaffected', 'Unaffected')], max_length=10)),
                ('inspection_class', models.CharField(choices=[('inspect_yearly', 'Inspect yearly'), ('inspect_3_yearly', 'Inspect every 3 years'), ('careful_inspection', 'Careful inspection'), ('not_assessed', 'Not assessed'), ('safe', 'Safe')], max_length=18)),
                ('life_ends_today', models.FloatField(null=True)),
                ('life_ends', models.FloatField(null=True)),
                ('known_until', models.FloatField(null=True)),
                ('years_lost', models.FloatField(null=True)),
                ('damage_ratio', models.FloatField(null=True)),
                ('class_years_today', models.JSONField(default=dict)),
                ('class_years', models.JSONField(default=dict)),
                ('governing_detail', models.CharField(blank=True, max_length=402)),
                ('detail_count', models.PositiveIntegerField()),
                ('details_not_judged', models.PositiveIntegerField()),
                ('doubts', models.JSONField(default=list)),
                ('notes', models.JSONField(default=list)),
                ('reach', models.CharField(blank=True, choices=[('never', 'Cannot make it'), ('governs', 'Governs'), ('limited', 'Has its own limit'), ('unknown', 'Cannot be judged'), ('beyond', 'Lasts at the most that was tried')], max_length=8)),
                ('limit', models.FloatField(null=True)),
                ('details', core.fields.CompressedJSONField()),
                ('curves', core.fields.CompressedJSONField()),
                ('bridge', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='+', to='bridges.bridge')),
                ('comparison', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='bridges', to='scenarios.comparison')),
            ],
            options={
                'ordering': ['position'],
                'unique_together': {('comparison', 'bridge')},
            },
        ),
        migrations.AddConstraint(
            model_name='scenario',
            constraint=models.CheckConstraint(condition=models.Q(models.Q(('bridge__isnull', False), ('line', None)), models.Q(('bridge', None), ('line__isnull', False)), _connector='OR'), name='scenario_has_one_owner'),
        ),
    ]
