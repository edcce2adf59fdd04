from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('planning', '0002_alter_outsidedemands_bridge'),
    ]

    operations = [
        migrations.RemoveField(
            model_name='subscription',
            name='worsened',
        ),
        migrations.AddField(
            model_name='nextinspection',
            name='owed_now',
            field=models.JSONField(default=list),
        ),
        migrations.AddField(
            model_name='notice',
            name='sending_since',
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name='subscription',
            name='class_change',
            field=models.BooleanField(default=True, verbose_name='a class gets worse, a first one is not safe, or an assessment is lost'),
        ),
        migrations.AlterField(
            model_name='subscription',
            name='failing',
            field=models.BooleanField(default=False, editable=False, help_text='The last message could not be sent.'),
        ),
    ]
