from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("methods", "0001_initial")]

    operations = [
        migrations.RenameField("methodsettings", "alpha", "arema_alpha"),
        migrations.RenameField("methodsettings", "deviations", "bs5400_deviations"),
        migrations.RenameField("methodsettings", "analysis", "aashto_analysis"),
        migrations.RenameField("methodsettings", "life_level", "aashto_life_level"),
        migrations.RenameField("methodsettings", "tonnage", "million_tonnes"),
        migrations.RenameField("methodsettings", "fatigue_limit", "fatigue_limit_amplitude"),
        migrations.RenameField("historicalmethodsettings", "alpha", "arema_alpha"),
        migrations.RenameField("historicalmethodsettings", "deviations", "bs5400_deviations"),
        migrations.RenameField("historicalmethodsettings", "analysis", "aashto_analysis"),
        migrations.RenameField("historicalmethodsettings", "life_level", "aashto_life_level"),
        migrations.RenameField("historicalmethodsettings", "tonnage", "million_tonnes"),
        migrations.RenameField("historicalmethodsettings", "fatigue_limit", "fatigue_limit_amplitude"),
    ]
