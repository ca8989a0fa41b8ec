from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("workspace", "0004_several_policies"),
    ]

    operations = [
        migrations.AddField(
            model_name="workspace",
            name="trust_blanks",
            field=models.JSONField(blank=True, default=list, verbose_name="Blank cells"),
        ),
    ]
