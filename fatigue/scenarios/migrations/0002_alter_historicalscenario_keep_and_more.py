from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('scenarios', '0001_initial'),
    ]

    operations = [
        migrations.AlterField(
            model_name='historicalscenario',
            name='keep',
            field=models.CharField(choices=[('tonnage', 'The same gross tonnage'), ('trains', 'The same trains')], default='tonnage', max_length=7, verbose_name='keeping'),
        ),
        migrations.AlterField(
            model_name='historicalscenario',
            name='solve_for',
            field=models.CharField(blank=True, choices=[('', 'The effect of the changes'), ('axle_load', 'The largest axle load'), ('tonnage', 'The largest tonnage')], default='', max_length=9, verbose_name='what to find'),
        ),
        migrations.AlterField(
            model_name='scenario',
            name='keep',
            field=models.CharField(choices=[('tonnage', 'The same gross tonnage'), ('trains', 'The same trains')], default='tonnage', max_length=7, verbose_name='keeping'),
        ),
        migrations.AlterField(
            model_name='scenario',
            name='solve_for',
            field=models.CharField(blank=True, choices=[('', 'The effect of the changes'), ('axle_load', 'The largest axle load'), ('tonnage', 'The largest tonnage')], default='', max_length=9, verbose_name='what to find'),
        ),
    ]
