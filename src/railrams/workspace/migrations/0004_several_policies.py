import django.core.validators
import django.db.models.deletion
from django.apps.registry import Apps
from django.db import migrations, models
from django.db.backends.base.schema import BaseDatabaseSchemaEditor

import railrams.workspace.models.fields


def list_inspections(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
    """Write each adopted inspection into the catalogue, as adoption does from now on."""
    parts, policies = (
        apps.get_model("workspace", name).objects.using(editor.connection.alias)
        for name in ("Part", "Policy")
    )
    for policy in policies.filter(action="inspect"):
        parts.filter(pk=policy.part_id).update(
            inspection_interval=policy.interval, inspection_interval_meter=policy.meter
        )


class Migration(migrations.Migration):
    dependencies = [
        ("workspace", "0003_moves_scopes_serials"),
    ]

    operations = [
        migrations.RemoveConstraint(
            model_name="repairrequest",
            name="one_live_request",
        ),
        migrations.AddField(
            model_name="part",
            name="inspection_interval",
            field=models.FloatField(
                blank=True,
                null=True,
                validators=[
                    django.core.validators.MinValueValidator(1e-15),
                    django.core.validators.MaxValueValidator(1000000000000000.0),
                ],
                verbose_name="Inspection interval",
            ),
        ),
        migrations.AddField(
            model_name="part",
            name="inspection_interval_meter",
            field=models.CharField(
                blank=True,
                choices=[
                    ("distance", "distance"),
                    ("hours", "hours"),
                    ("cycles", "cycles"),
                    ("days", "days"),
                ],
                max_length=20,
                null=True,
                verbose_name="Unit of the inspection interval",
            ),
        ),
        migrations.AddField(
            model_name="policy",
            name="examined_until",
            field=railrams.workspace.models.fields.WallClockField(
                editable=False, null=True, verbose_name="Whole examinations count until"
            ),
        ),
        migrations.AlterField(
            model_name="policy",
            name="part",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="policies",
                to="workspace.part",
                verbose_name="Part",
            ),
        ),
        migrations.AddConstraint(
            model_name="part",
            constraint=models.CheckConstraint(
                condition=models.Q(("inspection_interval__gt", 0)),
                name="part_inspection_interval_sign",
            ),
        ),
        migrations.AddConstraint(
            model_name="part",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("inspection_interval_meter__in", ["distance", "hours", "cycles", "days"])
                ),
                name="part_inspection_interval_meter_known",
            ),
        ),
        migrations.AddConstraint(
            model_name="policy",
            constraint=models.UniqueConstraint(
                fields=("part", "action"), name="one_policy_for_an_action"
            ),
        ),
        migrations.AddConstraint(
            model_name="repairrequest",
            constraint=models.UniqueConstraint(
                condition=models.Q(
                    ("automatic", True), ("state__in", ("open", "planned", "deferred", "ordered"))
                ),
                fields=("asset", "part", "position", "action"),
                name="one_live_request",
            ),
        ),
        migrations.RunPython(list_inspections, migrations.RunPython.noop),
    ]
