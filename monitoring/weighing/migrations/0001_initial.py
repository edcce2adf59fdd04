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
        ('core', '0001_initial'),
        ('monitoring', '0001_initial'),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name='Calibration',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('fingerprint', models.CharField(max_length=64)),
                ('made', models.DateTimeField(auto_now=True)),
                ('girders', models.JSONField()),
                ('lanes', core.fields.CompressedJSONField()),
                ('warnings', models.JSONField()),
                ('bridge', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, related_name='calibration', to='bridges.bridge')),
            ],
            options={
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='HistoricalKnownVehicle',
            fields=[
                ('id', models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name='ID')),
                ('name', models.CharField(max_length=100, verbose_name='name')),
                ('loads', models.JSONField(verbose_name='static axle loads (kN)')),
                ('spacings', models.JSONField(verbose_name='axle spacings (m)')),
                ('start', models.FloatField(blank=True, null=True, validators=[django.core.validators.MinValueValidator(0), django.core.validators.MaxValueValidator(1000000000.0)], verbose_name='only from (s into the recording)')),
                ('end', models.FloatField(blank=True, null=True, validators=[django.core.validators.MinValueValidator(0), django.core.validators.MaxValueValidator(1000000000.0)], verbose_name='only until (s into the recording)')),
                ('check_only', models.BooleanField(default=False, help_text='Its runs then give the class, and do not shape the line.', verbose_name='only check the accuracy with it')),
                ('history_id', models.AutoField(primary_key=True, serialize=False)),
                ('history_date', models.DateTimeField(db_index=True)),
                ('history_change_reason', models.CharField(max_length=100, null=True)),
                ('history_type', models.CharField(choices=[('+', 'Created'), ('~', 'Changed'), ('-', 'Deleted')], max_length=1)),
                ('bridge', models.ForeignKey(blank=True, db_constraint=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='bridges.bridge')),
                ('history_user', models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('recording', models.ForeignKey(blank=True, db_constraint=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='monitoring.recording', verbose_name='recording of its runs')),
            ],
            options={
                'verbose_name': 'historical known vehicle',
                'verbose_name_plural': 'historical known vehicles',
                'ordering': ('-history_date', '-history_id'),
                'get_latest_by': ('history_date', 'history_id'),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name='HistoricalLane',
            fields=[
                ('id', models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name='ID')),
                ('detector_spacing', models.FloatField(validators=[django.core.validators.MinValueValidator(0.3), django.core.validators.MaxValueValidator(50)], verbose_name='distance between the detectors (m)')),
                ('length', models.FloatField(help_text='All that stresses the gauges, and a few metres more at each end.', validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(300)], verbose_name='length of the influence line (m)')),
                ('detector_position', models.FloatField(help_text='Negative if the detector comes before the line.', validators=[django.core.validators.MinValueValidator(-100), django.core.validators.MaxValueValidator(300)], verbose_name='from the line’s start to the first detector (m)')),
                ('longest_spacing', models.FloatField(blank=True, help_text='Axles further apart are two vehicles. If blank: 12 on roads, 25 on rail.', null=True, validators=[django.core.validators.MinValueValidator(2), django.core.validators.MaxValueValidator(50)], verbose_name='longest axle spacing (m)')),
                ('threshold', models.FloatField(blank=True, help_text='In the detectors’ unit. If blank: automatic.', null=True, validators=[django.core.validators.MinValueValidator(1e-09), django.core.validators.MaxValueValidator(1000000000.0)], verbose_name='smallest pulse')),
                ('number', models.PositiveSmallIntegerField(default=1, validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(12)], verbose_name='lane or track')),
                ('history_id', models.AutoField(primary_key=True, serialize=False)),
                ('history_date', models.DateTimeField(db_index=True)),
                ('history_change_reason', models.CharField(max_length=100, null=True)),
                ('history_type', models.CharField(choices=[('+', 'Created'), ('~', 'Changed'), ('-', 'Deleted')], max_length=1)),
                ('bridge', models.ForeignKey(blank=True, db_constraint=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='bridges.bridge')),
                ('first_detector', models.ForeignKey(blank=True, db_constraint=False, help_text='The one that a vehicle meets first. Each axle must give one sharp pulse.', null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='monitoring.sensor', verbose_name='first detector')),
                ('history_user', models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('second_detector', models.ForeignKey(blank=True, db_constraint=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='monitoring.sensor', verbose_name='second detector')),
            ],
            options={
                'verbose_name': 'historical lane',
                'verbose_name_plural': 'historical lanes',
                'ordering': ('-history_date', '-history_id'),
                'get_latest_by': ('history_date', 'history_id'),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name='HistoricalScale',
            fields=[
                ('id', models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name='ID')),
                ('test', models.CharField(choices=[('r1', 'r1: one vehicle, one load and speed'), ('r2', 'r2: one vehicle, several loads or speeds'), ('R1', 'R1: two to ten vehicles'), ('R2', 'R2: many vehicles from the traffic')], default='r2', max_length=2, verbose_name='test plan (COST 323)')),
                ('environment', models.CharField(choices=[('I', 'I: a few hours or days'), ('II', 'II: a week to a month'), ('III', 'III: a whole year')], default='I', max_length=3, verbose_name='the test lasted')),
                ('history_id', models.AutoField(primary_key=True, serialize=False)),
                ('history_date', models.DateTimeField(db_index=True)),
                ('history_change_reason', models.CharField(max_length=100, null=True)),
                ('history_type', models.CharField(choices=[('+', 'Created'), ('~', 'Changed'), ('-', 'Deleted')], max_length=1)),
                ('bridge', models.ForeignKey(blank=True, db_constraint=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='bridges.bridge')),
                ('history_user', models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL)),
            ],
            options={
                'verbose_name': 'historical gauges for weighing',
                'verbose_name_plural': 'historical gauges for weighing',
                'ordering': ('-history_date', '-history_id'),
                'get_latest_by': ('history_date', 'history_id'),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name='KnownVehicle',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=100, verbose_name='name')),
                ('loads', models.JSONField(verbose_name='static axle loads (kN)')),
                ('spacings', models.JSONField(verbose_name='axle spacings (m)')),
                ('start', models.FloatField(blank=True, null=True, validators=[django.core.validators.MinValueValidator(0), django.core.validators.MaxValueValidator(1000000000.0)], verbose_name='only from (s into the recording)')),
                ('end', models.FloatField(blank=True, null=True, validators=[django.core.validators.MinValueValidator(0), django.core.validators.MaxValueValidator(1000000000.0)], verbose_name='only until (s into the recording)')),
                ('check_only', models.BooleanField(default=False, help_text='Its runs then give the class, and do not shape the line.', verbose_name='only check the accuracy with it')),
                ('bridge', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='known_vehicles', to='bridges.bridge')),
                ('recording', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='+', to='monitoring.recording', verbose_name='recording of its runs')),
            ],
            options={
                'verbose_name': 'known vehicle',
                'verbose_name_plural': 'known vehicles',
                'ordering': ['pk'],
            },
        ),
        migrations.CreateModel(
            name='Scale',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('test', models.CharField(choices=[('r1', 'r1: one vehicle, one load and speed'), ('r2', 'r2: one vehicle, several loads or speeds'), ('R1', 'R1: two to ten vehicles'), ('R2', 'R2: many vehicles from the traffic')], default='r2', max_length=2, verbose_name='test plan (COST 323)')),
                ('environment', models.CharField(choices=[('I', 'I: a few hours or days'), ('II', 'II: a week to a month'), ('III', 'III: a whole year')], default='I', max_length=3, verbose_name='the test lasted')),
                ('bridge', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, related_name='scale', to='bridges.bridge')),
                ('girders', models.ManyToManyField(help_text='One on each girder, all in the same cross-section.', related_name='+', to='monitoring.sensor', verbose_name='gauges')),
            ],
            options={
                'verbose_name': 'gauges for weighing',
                'verbose_name_plural': 'gauges for weighing',
                'ordering': ['pk'],
            },
        ),
        migrations.CreateModel(
            name='Weighing',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('fingerprint', models.CharField(blank=True, max_length=64)),
                ('seconds', models.FloatField(default=0, help_text='The time recorded, without its gaps.')),
                ('weighed', models.PositiveIntegerField(default=0)),
                ('flagged', models.PositiveIntegerField(default=0)),
                ('lanes', models.JSONField(default=list)),
                ('job', models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to='core.job')),
                ('recording', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, related_name='weighing', to='monitoring.recording')),
            ],
            options={
                'verbose_name': 'weighing',
                'verbose_name_plural': 'weighings',
                'ordering': ['-pk'],
            },
        ),
        migrations.CreateModel(
            name='WeighedVehicle',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('time', models.DateTimeField()),
                ('lane', models.PositiveSmallIntegerField()),
                ('flag', models.CharField(blank=True, choices=[('detectors', 'The two detectors disagree'), ('speed', 'The speed changes'), ('incomplete', 'The record has a gap, or ends'), ('crowded', 'Other vehicles are in the way'), ('uncalibrated', 'A lane in use is not calibrated'), ('singular', 'The solve is singular'), ('ill_conditioned', 'The solve is badly conditioned'), ('poor_fit', 'The strain does not fit the line')], max_length=16)),
                ('speed', models.FloatField(help_text='km/h', null=True)),
                ('spacings', models.JSONField(default=list)),
                ('loads', models.JSONField(default=list)),
                ('gross', models.FloatField(help_text='kN', null=True)),
                ('condition', models.FloatField(help_text="The solve's condition number.", null=True)),
                ('misfit', models.FloatField(help_text='The residual over the signal.', null=True)),
                ('amplification', models.FloatField(null=True)),
                ('shares', models.JSONField(default=list)),
                ('weighing', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='vehicles', to='weighing.weighing')),
            ],
            options={
                'ordering': ['time', 'pk'],
            },
        ),
        migrations.CreateModel(
            name='Lane',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('detector_spacing', models.FloatField(validators=[django.core.validators.MinValueValidator(0.3), django.core.validators.MaxValueValidator(50)], verbose_name='distance between the detectors (m)')),
                ('length', models.FloatField(help_text='All that stresses the gauges, and a few metres more at each end.', validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(300)], verbose_name='length of the influence line (m)')),
                ('detector_position', models.FloatField(help_text='Negative if the detector comes before the line.', validators=[django.core.validators.MinValueValidator(-100), django.core.validators.MaxValueValidator(300)], verbose_name='from the line’s start to the first detector (m)')),
                ('longest_spacing', models.FloatField(blank=True, help_text='Axles further apart are two vehicles. If blank: 12 on roads, 25 on rail.', null=True, validators=[django.core.validators.MinValueValidator(2), django.core.validators.MaxValueValidator(50)], verbose_name='longest axle spacing (m)')),
                ('threshold', models.FloatField(blank=True, help_text='In the detectors’ unit. If blank: automatic.', null=True, validators=[django.core.validators.MinValueValidator(1e-09), django.core.validators.MaxValueValidator(1000000000.0)], verbose_name='smallest pulse')),
                ('number', models.PositiveSmallIntegerField(default=1, validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(12)], verbose_name='lane or track')),
                ('bridge', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='lanes', to='bridges.bridge')),
                ('first_detector', models.ForeignKey(help_text='The one that a vehicle meets first. Each axle must give one sharp pulse.', on_delete=django.db.models.deletion.RESTRICT, related_name='+', to='monitoring.sensor', verbose_name='first detector')),
                ('second_detector', models.ForeignKey(on_delete=django.db.models.deletion.RESTRICT, related_name='+', to='monitoring.sensor', verbose_name='second detector')),
            ],
            options={
                'verbose_name': 'lane',
                'verbose_name_plural': 'lanes',
                'ordering': ['number', 'pk'],
                'unique_together': {('bridge', 'number')},
            },
        ),
    ]
