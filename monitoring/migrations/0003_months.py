import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('bridges', '0002_initial'),
        ('monitoring', '0002_cycle_files'),
    ]

    operations = [
        migrations.AlterField(
            model_name='tally',
            name='recording',
            field=models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name='tallies', to='monitoring.recording'),
        ),
        migrations.CreateModel(
            name='Month',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('since', models.DateField()),
                ('dated', models.BooleanField()),
                ('triggered', models.BooleanField()),
                ('piece_count', models.PositiveIntegerField()),
                ('digest', models.CharField(max_length=64)),
                ('start', models.FloatField()),
                ('seconds', models.FloatField()),
                ('passages', models.FloatField()),
                ('histogram', models.BinaryField()),
                ('residue', models.BinaryField()),
                ('detail', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='bridges.detail')),
            ],
            options={
                'unique_together': {('detail', 'since', 'dated', 'triggered')},
            },
        ),
    ]
