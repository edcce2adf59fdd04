import django.core.serializers.json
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
            name='BridgeInterval',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('months', models.PositiveSmallIntegerField(validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(240)], verbose_name='months between routine inspections')),
                ('bridge', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, related_name='routine_interval', to='bridges.bridge', verbose_name='bridge')),
            ],
            options={
                'verbose_name': 'routine interval',
                'verbose_name_plural': 'routine intervals',
                'ordering': ['pk'],
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='CalendarFeed',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('digest', models.CharField(editable=False, max_length=64, unique=True)),
                ('hint', models.CharField(editable=False, max_length=6)),
                ('created', models.DateTimeField(auto_now_add=True)),
                ('last_used', models.DateTimeField(editable=False, null=True)),
                ('line', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='bridges.line', verbose_name='line')),
                ('user', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='calendar_feeds', to=settings.AUTH_USER_MODEL)),
            ],
            options={
                'ordering': ['pk'],
            },
        ),
        migrations.CreateModel(
            name='HistoricalBridgeInterval',
            fields=[
                ('id', models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name='ID')),
                ('months', models.PositiveSmallIntegerField(validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(240)], verbose_name='months between routine inspections')),
                ('history_id', models.AutoField(primary_key=True, serialize=False)),
                ('history_date', models.DateTimeField(db_index=True)),
                ('history_change_reason', models.CharField(max_length=100, null=True)),
                ('history_type', models.CharField(choices=[('+', 'Created'), ('~', 'Changed'), ('-', 'Deleted')], max_length=1)),
                ('bridge', models.ForeignKey(blank=True, db_constraint=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='bridges.bridge', verbose_name='bridge')),
                ('history_user', models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL)),
            ],
            options={
                'verbose_name': 'historical routine interval',
                'verbose_name_plural': 'historical routine intervals',
                'ordering': ('-history_date', '-history_id'),
                'get_latest_by': ('history_date', 'history_id'),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name='HistoricalLineInterval',
            fields=[
                ('id', models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name='ID')),
                ('months', models.PositiveSmallIntegerField(validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(240)], verbose_name='months between routine inspections')),
                ('history_id', models.AutoField(primary_key=True, serialize=False)),
                ('history_date', models.DateTimeField(db_index=True)),
                ('history_change_reason', models.CharField(max_length=100, null=True)),
                ('history_type', models.CharField(choices=[('+', 'Created'), ('~', 'Changed'), ('-', 'Deleted')], max_length=1)),
                ('history_user', models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('line', models.ForeignKey(blank=True, db_constraint=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='bridges.line', verbose_name='line')),
            ],
            options={
                'verbose_name': 'historical routine interval',
                'verbose_name_plural': 'historical routine intervals',
                'ordering': ('-history_date', '-history_id'),
                'get_latest_by': ('history_date', 'history_id'),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name='LineInterval',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('months', models.PositiveSmallIntegerField(validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(240)], verbose_name='months between routine inspections')),
                ('line', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, related_name='routine_interval', to='bridges.line', verbose_name='line')),
            ],
            options={
                'verbose_name': 'routine interval',
                'verbose_name_plural': 'routine intervals',
                'ordering': ['pk'],
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='NextInspection',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('due', models.DateField(db_index=True)),
                ('reason', models.CharField(choices=[('crack_growth', 'Crack growth'), ('crack', 'Open crack'), ('inspect_now', 'Inspect now'), ('yearly', 'Yearly, by class'), ('three_yearly', 'Every 3 years, by class'), ('reliability', 'To keep β above its target'), ('flagged', 'Flagged by a check'), ('first', 'First inspection'), ('routine', 'Routine')], max_length=12)),
                ('explanation', models.TextField()),
                ('last_inspected', models.DateField(null=True)),
                ('routine_months', models.PositiveSmallIntegerField()),
                ('planned', models.DateTimeField()),
                ('revision', models.UUIDField(null=True)),
                ('owed_now', models.JSONField(default=list)),
                ('known_since', models.DateField()),
                ('reached', models.JSONField(default=dict, encoder=django.core.serializers.json.DjangoJSONEncoder)),
                ('bridge', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, related_name='next_inspection', to='bridges.bridge')),
                ('detail', models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to='bridges.detail')),
            ],
            options={
                'ordering': ['due', 'pk'],
            },
        ),
        migrations.CreateModel(
            name='OutsideDemands',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('revision', models.UUIDField(null=True)),
                ('items', models.JSONField(default=list, encoder=django.core.serializers.json.DjangoJSONEncoder)),
                ('bridge', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, related_name='outside_demands', to='bridges.bridge')),
            ],
        ),
        migrations.CreateModel(
            name='Subscription',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('address', models.EmailField(max_length=254, verbose_name='e-mail address')),
                ('class_change', models.BooleanField(default=True, verbose_name='a class gets worse, a first one is not safe, or an assessment is lost')),
                ('overdue', models.BooleanField(default=True, verbose_name='an inspection becomes overdue')),
                ('last_sent', models.DateTimeField(editable=False, null=True)),
                ('failing', models.BooleanField(default=False, editable=False, help_text='The last message could not be sent.')),
                ('lines', models.ManyToManyField(blank=True, help_text='With none chosen, every bridge that you may see.', related_name='+', to='bridges.line', verbose_name='only on these lines')),
                ('user', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, related_name='subscription', to=settings.AUTH_USER_MODEL)),
            ],
        ),
        migrations.CreateModel(
            name='Notice',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('class_since', models.DateTimeField(null=True)),
                ('sending_since', models.DateTimeField(null=True)),
                ('bridge', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='+', to='bridges.bridge')),
                ('subscription', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='notices', to='planning.subscription')),
            ],
        ),
    ]
