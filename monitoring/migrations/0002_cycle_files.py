import struct
import uuid

import django.db.models.deletion
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db import migrations, models


def move_cycles(apps, schema_editor):
    for recording in apps.get_model('monitoring', 'Recording').objects.all():
        content = b''
        for piece in recording.pieces.all():
            piece.offset = len(content)
            content += struct.pack('<Q', len(piece.residue) // 8) + bytes(piece.residue) + bytes(piece.histogram)
            piece.size = len(content) - piece.offset
            piece.save()
        if content:
            name = f'cycles/{recording.bridge_id}/{uuid.uuid4().hex}'
            recording.cycle_file = default_storage.save(name, ContentFile(content))
            recording.save()
    if schema_editor.connection.vendor == 'postgresql':
        schema_editor.execute('SET CONSTRAINTS ALL IMMEDIATE')


class Migration(migrations.Migration):

    dependencies = [('monitoring', '0001_initial')]

    operations = [
        migrations.DeleteModel('Month'),
        migrations.AddField('recording', 'cycle_file', models.FileField(blank=True, editable=False, upload_to='')),
        migrations.AddField('piece', 'offset', models.BigIntegerField(default=0), preserve_default=False),
        migrations.AddField('piece', 'size', models.IntegerField(default=0), preserve_default=False),
        migrations.RunPython(move_cycles),
        migrations.RemoveField('piece', 'histogram'),
        migrations.RemoveField('piece', 'residue'),
        migrations.AddField('historicalrecording', 'cycle_file', models.TextField(blank=True, editable=False, max_length=100)),
    ]
