import uuid

import django.contrib.auth.validators
import django.core.validators
import django.db.models.deletion
import django.db.models.functions.comparison
import django.db.models.functions.text
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import railrams.workspace.models.fields
import railrams.workspace.models.site


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Layout",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("signature", models.CharField(max_length=64, unique=True)),
                ("table", models.CharField(max_length=20)),
                ("columns", models.JSONField()),
                ("options", models.JSONField()),
            ],
        ),
        migrations.CreateModel(
            name="Picture",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("content", models.BinaryField()),
            ],
        ),
        migrations.CreateModel(
            name="User",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("password", models.CharField(max_length=128, verbose_name="password")),
                (
                    "last_login",
                    models.DateTimeField(blank=True, null=True, verbose_name="last login"),
                ),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                (
                    "username",
                    models.CharField(
                        max_length=150,
                        unique=True,
                        validators=[django.contrib.auth.validators.UnicodeUsernameValidator()],
                        verbose_name="User name",
                    ),
                ),
                (
                    "name",
                    models.CharField(
                        blank=True, max_length=500, null=True, verbose_name="Full name"
                    ),
                ),
                (
                    "role",
                    models.CharField(
                        choices=[
                            ("viewer", "viewer"),
                            ("technician", "technician"),
                            ("engineer", "engineer"),
                            ("administrator", "administrator"),
                        ],
                        default="viewer",
                        max_length=20,
                        verbose_name="Role",
                    ),
                ),
                (
                    "language",
                    models.CharField(
                        blank=True,
                        choices=[("en", "English"), ("ko", "한국어")],
                        max_length=5,
                        null=True,
                        verbose_name="Language",
                    ),
                ),
                ("is_active", models.BooleanField(default=True, verbose_name="May sign in")),
            ],
            options={
                "verbose_name": "User",
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(
                            ("role__in", ["viewer", "technician", "engineer", "administrator"])
                        ),
                        name="user_role_known",
                    ),
                    models.UniqueConstraint(
                        django.db.models.functions.text.Lower("username"),
                        name="username_in_any_case",
                        violation_error_message="That user name is taken.",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Workspace",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(default="railrams", max_length=500, verbose_name="Name")),
                (
                    "distance_unit",
                    models.CharField(
                        choices=[("km", "km"), ("mi", "miles")],
                        default="km",
                        max_length=20,
                        verbose_name="Distance unit",
                    ),
                ),
                (
                    "currency",
                    models.CharField(blank=True, max_length=20, null=True, verbose_name="Currency"),
                ),
                (
                    "time_zone",
                    models.CharField(default="UTC", max_length=60, verbose_name="Time zone"),
                ),
                (
                    "speed",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1e-15),
                            django.core.validators.MaxValueValidator(1000000000000000.0),
                        ],
                        verbose_name="Mean speed",
                    ),
                ),
                ("since", models.DateField(blank=True, null=True, verbose_name="Observe from")),
                (
                    "confidence",
                    models.FloatField(
                        default=0.95,
                        validators=[
                            django.core.validators.MinValueValidator(0.5),
                            django.core.validators.MaxValueValidator(0.9999),
                        ],
                        verbose_name="Confidence level",
                    ),
                ),
                (
                    "service_delay",
                    models.FloatField(
                        default=5,
                        validators=[
                            django.core.validators.MinValueValidator(1e-15),
                            django.core.validators.MaxValueValidator(1000000000000000.0),
                        ],
                        verbose_name="Delay that makes a service failure (min)",
                    ),
                ),
                (
                    "mission_hours",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1e-15),
                            django.core.validators.MaxValueValidator(1000000000000000.0),
                        ],
                        verbose_name="Mission (h)",
                    ),
                ),
                (
                    "repair_within",
                    models.FloatField(
                        default=4,
                        validators=[
                            django.core.validators.MinValueValidator(1e-15),
                            django.core.validators.MaxValueValidator(1000000000000000.0),
                        ],
                        verbose_name="Time allowed for a repair (h)",
                    ),
                ),
                (
                    "min_failures",
                    models.PositiveIntegerField(
                        default=5,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(1000),
                        ],
                        verbose_name="Failures needed for a recommendation",
                    ),
                ),
                (
                    "due_within",
                    models.FloatField(
                        default=0.1,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(0.99),
                        ],
                        verbose_name="Close to due within this fraction",
                    ),
                ),
                (
                    "tolerated_risk",
                    models.FloatField(
                        default=0.01,
                        validators=[
                            django.core.validators.MinValueValidator(1e-09),
                            django.core.validators.MaxValueValidator(0.5),
                        ],
                        verbose_name="Tolerated risk",
                    ),
                ),
                (
                    "examination_days",
                    models.PositiveIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(3650),
                        ],
                        verbose_name="Days between examinations",
                    ),
                ),
                (
                    "horizon_days",
                    models.PositiveIntegerField(
                        default=90,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(730),
                        ],
                        verbose_name="Planning horizon (days)",
                    ),
                ),
                (
                    "labour_hours",
                    models.FloatField(
                        default=40,
                        validators=[
                            django.core.validators.MinValueValidator(1e-15),
                            django.core.validators.MaxValueValidator(1000000000000000.0),
                        ],
                        verbose_name="Labour hours a day",
                    ),
                ),
                (
                    "excluded",
                    models.JSONField(
                        blank=True, default=list, verbose_name="Excluded from the trains' indices"
                    ),
                ),
                ("scales", models.JSONField(blank=True, default=dict, verbose_name="FMEA scales")),
                ("simulated", models.BooleanField(default=False, editable=False)),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("revision", models.UUIDField(default=uuid.uuid4, editable=False)),
                ("raised_from", models.DateTimeField(editable=False, null=True)),
                ("raised_on", models.DateField(editable=False, null=True)),
                (
                    "secret",
                    models.CharField(
                        default=railrams.workspace.models.site.new_secret,
                        editable=False,
                        max_length=100,
                    ),
                ),
            ],
            options={
                "verbose_name": "Settings",
                "constraints": [
                    models.CheckConstraint(condition=models.Q(("id", 1)), name="one_workspace")
                ],
            },
        ),
        migrations.CreateModel(
            name="DemonstrationTest",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("title", models.CharField(max_length=500, verbose_name="Title")),
                ("terms", models.JSONField(default=dict, verbose_name="Terms")),
                (
                    "speed",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1e-15),
                            django.core.validators.MaxValueValidator(1000000000000000.0),
                        ],
                        verbose_name="Mean speed",
                    ),
                ),
                ("names", models.JSONField(default=dict, editable=False)),
                ("locked", models.DateTimeField(blank=True, null=True, verbose_name="Started")),
                (
                    "locked_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="Started by",
                    ),
                ),
            ],
            options={
                "verbose_name": "Demonstration test",
            },
        ),
        migrations.CreateModel(
            name="Import",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("name", models.TextField(verbose_name="Files")),
                ("created", models.DateTimeField(auto_now_add=True, verbose_name="Created")),
                ("committed", models.DateTimeField(null=True, verbose_name="Imported")),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("reading", "reading the files"),
                            ("matching", "columns to confirm"),
                            ("checking", "checking"),
                            ("checked", "ready to review"),
                            ("importing", "importing"),
                            ("done", "imported"),
                            ("undoing", "undoing"),
                            ("undone", "undone"),
                        ],
                        default="reading",
                        max_length=20,
                        verbose_name="State",
                    ),
                ),
                ("job", models.CharField(editable=False, max_length=64, null=True)),
                ("sheets", models.JSONField(default=list)),
                ("options", models.JSONField(default=dict)),
                ("counts", models.JSONField(default=dict, verbose_name="Rows")),
                ("updates", models.JSONField(default=list)),
                ("notes", models.JSONField(default=list)),
                ("errors", models.JSONField(default=list)),
                (
                    "user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="User",
                    ),
                ),
            ],
            options={
                "verbose_name": "Import",
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(
                            (
                                "state__in",
                                [
                                    "reading",
                                    "matching",
                                    "checking",
                                    "checked",
                                    "importing",
                                    "done",
                                    "undoing",
                                    "undone",
                                ],
                            )
                        ),
                        name="import_state_known",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="SavedAnalysis",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("title", models.CharField(max_length=500, verbose_name="Title")),
                ("kind", models.CharField(max_length=20, verbose_name="Kind")),
                ("created", models.DateTimeField(auto_now_add=True, verbose_name="Created")),
                ("program", models.CharField(max_length=40, verbose_name="Program version")),
                ("inputs", models.JSONField()),
                ("result", models.JSONField()),
                ("content", models.BinaryField()),
                (
                    "author",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="Author",
                    ),
                ),
            ],
            options={
                "verbose_name": "Saved analysis",
            },
        ),
        migrations.CreateModel(
            name="Token",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("name", models.CharField(max_length=500, verbose_name="Purpose")),
                ("digest", models.CharField(editable=False, max_length=64, unique=True)),
                ("created", models.DateTimeField(auto_now_add=True, verbose_name="Created")),
                ("revoked", models.DateTimeField(blank=True, null=True, verbose_name="Revoked")),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="User",
                    ),
                ),
            ],
            options={
                "verbose_name": "API token",
            },
        ),
        migrations.CreateModel(
            name="FormerRow",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("table", models.CharField(db_index=True, max_length=20)),
                ("record", models.BigIntegerField()),
                ("cells", models.JSONField()),
                ("corrected", models.JSONField(default=list)),
                (
                    "batch",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="workspace.import",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Code",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("row", models.PositiveIntegerField(editable=False, null=True)),
                ("code", models.CharField(max_length=500, unique=True, verbose_name="Code")),
                (
                    "description",
                    models.TextField(blank=True, null=True, verbose_name="Description"),
                ),
                (
                    "subsystem",
                    models.CharField(
                        blank=True, max_length=500, null=True, verbose_name="Subsystem"
                    ),
                ),
                (
                    "chargeable",
                    models.BooleanField(
                        blank=True,
                        choices=[(None, "–"), (True, "yes"), (False, "no")],
                        null=True,
                        verbose_name="Chargeable",
                    ),
                ),
                (
                    "batch",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="workspace.import",
                    ),
                ),
            ],
            options={
                "verbose_name": "Code",
            },
        ),
        migrations.CreateModel(
            name="Asset",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("row", models.PositiveIntegerField(editable=False, null=True)),
                ("asset", models.CharField(max_length=500, unique=True, verbose_name="Asset")),
                (
                    "type",
                    models.CharField(blank=True, max_length=500, null=True, verbose_name="Type"),
                ),
                (
                    "line",
                    models.CharField(blank=True, max_length=500, null=True, verbose_name="Line"),
                ),
                (
                    "in_service",
                    railrams.workspace.models.fields.WallClockField(
                        blank=True, null=True, verbose_name="In service since"
                    ),
                ),
                (
                    "retired",
                    railrams.workspace.models.fields.WallClockField(
                        blank=True, null=True, verbose_name="Retired"
                    ),
                ),
                (
                    "listed",
                    models.BooleanField(
                        default=True, editable=False, verbose_name="In the register"
                    ),
                ),
                (
                    "parent",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="children",
                        to="workspace.asset",
                        verbose_name="Parent",
                    ),
                ),
                (
                    "batch",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="workspace.import",
                    ),
                ),
            ],
            options={
                "verbose_name": "Asset",
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("retired__gte", models.F("in_service"))),
                        name="retired_after_service",
                        violation_error_message="An asset cannot be retired before it enters service.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("parent", models.F("id")), _negated=True),
                        name="asset_not_in_itself",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="ImportFile",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.TextField()),
                ("content", models.BinaryField()),
                (
                    "batch",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="files",
                        to="workspace.import",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Part",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("row", models.PositiveIntegerField(editable=False, null=True)),
                ("part", models.CharField(max_length=500, unique=True, verbose_name="Part")),
                ("name", models.TextField(blank=True, null=True, verbose_name="Name")),
                (
                    "number",
                    models.CharField(
                        blank=True, max_length=500, null=True, verbose_name="Part number"
                    ),
                ),
                (
                    "repairable",
                    models.BooleanField(
                        blank=True,
                        choices=[(None, "–"), (True, "yes"), (False, "no")],
                        null=True,
                        verbose_name="Repaired in place",
                    ),
                ),
                (
                    "preventive_cost",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1e-15),
                            django.core.validators.MaxValueValidator(1000000000000000.0),
                        ],
                        verbose_name="Preventive cost",
                    ),
                ),
                (
                    "failure_cost",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1e-15),
                            django.core.validators.MaxValueValidator(1000000000000000.0),
                        ],
                        verbose_name="Failure cost",
                    ),
                ),
                (
                    "inspection_cost",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1e-15),
                            django.core.validators.MaxValueValidator(1000000000000000.0),
                        ],
                        verbose_name="Inspection cost",
                    ),
                ),
                (
                    "defect_cost",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1e-15),
                            django.core.validators.MaxValueValidator(1000000000000000.0),
                        ],
                        verbose_name="Defect cost",
                    ),
                ),
                (
                    "current_interval",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1e-15),
                            django.core.validators.MaxValueValidator(1000000000000000.0),
                        ],
                        verbose_name="Current interval",
                    ),
                ),
                (
                    "current_interval_meter",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("distance", "distance"),
                            ("hours", "hours"),
                            ("cycles", "cycles"),
                            ("days", "days"),
                        ],
                        max_length=20,
                        null=True,
                        verbose_name="Unit of that interval",
                    ),
                ),
                (
                    "meter",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("distance", "distance"),
                            ("hours", "hours"),
                            ("cycles", "cycles"),
                            ("days", "days"),
                        ],
                        max_length=20,
                        null=True,
                        verbose_name="Ages by",
                    ),
                ),
                (
                    "predicted_rate",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1e-15),
                            django.core.validators.MaxValueValidator(1000000000000000.0),
                        ],
                        verbose_name="Predicted failures per hour",
                    ),
                ),
                (
                    "lead_time_days",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(1000000000000000.0),
                        ],
                        verbose_name="Lead time (days)",
                    ),
                ),
                (
                    "stock",
                    models.PositiveIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(2147483647),
                        ],
                        verbose_name="Stock",
                    ),
                ),
                (
                    "listed",
                    models.BooleanField(
                        default=True, editable=False, verbose_name="In the catalogue"
                    ),
                ),
                (
                    "batch",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="workspace.import",
                    ),
                ),
            ],
            options={
                "verbose_name": "Part",
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("preventive_cost__gt", 0)),
                        name="part_preventive_cost_sign",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("failure_cost__gt", 0)), name="part_failure_cost_sign"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("inspection_cost__gt", 0)),
                        name="part_inspection_cost_sign",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("defect_cost__gt", 0)), name="part_defect_cost_sign"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("current_interval__gt", 0)),
                        name="part_current_interval_sign",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("predicted_rate__gt", 0)),
                        name="part_predicted_rate_sign",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("lead_time_days__gte", 0)),
                        name="part_lead_time_days_sign",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("meter__in", ["distance", "hours", "cycles", "days"])),
                        name="part_meter_known",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("current_interval_meter__in", ["distance", "hours", "cycles", "days"])
                        ),
                        name="part_current_interval_meter_known",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="PeriodTotal",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("row", models.PositiveIntegerField(editable=False, null=True)),
                ("period", models.CharField(max_length=500, verbose_name="Period")),
                (
                    "asset",
                    models.CharField(blank=True, max_length=500, null=True, verbose_name="Asset"),
                ),
                (
                    "failures",
                    models.PositiveIntegerField(
                        default=0,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(2147483647),
                        ],
                        verbose_name="Failures",
                    ),
                ),
                (
                    "service_failures",
                    models.PositiveIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(2147483647),
                        ],
                        verbose_name="Service failures",
                    ),
                ),
                (
                    "distance",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(1000000000000000.0),
                        ],
                        verbose_name="Distance",
                    ),
                ),
                (
                    "hours",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(1000000000000000.0),
                        ],
                        verbose_name="Hours run",
                    ),
                ),
                (
                    "batch",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="workspace.import",
                    ),
                ),
            ],
            options={
                "verbose_name": "Period total",
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("distance__gte", 0)), name="periodtotal_distance_sign"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("hours__gte", 0)), name="periodtotal_hours_sign"
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Rule",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("row", models.PositiveIntegerField(editable=False, null=True)),
                ("view", models.CharField(max_length=500, verbose_name="View")),
                ("group", models.CharField(max_length=500, verbose_name="Group")),
                (
                    "type",
                    models.CharField(blank=True, max_length=500, null=True, verbose_name="Type"),
                ),
                (
                    "subsystem",
                    models.CharField(
                        blank=True, max_length=500, null=True, verbose_name="Subsystem"
                    ),
                ),
                (
                    "unit",
                    models.CharField(blank=True, max_length=500, null=True, verbose_name="Unit"),
                ),
                (
                    "part",
                    models.CharField(blank=True, max_length=500, null=True, verbose_name="Part"),
                ),
                (
                    "position",
                    models.CharField(
                        blank=True, max_length=500, null=True, verbose_name="Position"
                    ),
                ),
                ("order", models.IntegerField(default=0, verbose_name="Order")),
                (
                    "batch",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="workspace.import",
                    ),
                ),
            ],
            options={
                "verbose_name": "Rule",
                "ordering": ["order", "id"],
            },
        ),
        migrations.CreateModel(
            name="Segment",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("row", models.PositiveIntegerField(editable=False, null=True)),
                (
                    "segment",
                    models.CharField(
                        choices=[
                            ("class", "Class"),
                            ("symptom", "Symptom"),
                            ("cause", "Cause"),
                            ("action", "Action"),
                            ("cause-group", "Cause group"),
                        ],
                        default="symptom",
                        max_length=20,
                        verbose_name="Segment",
                    ),
                ),
                ("value", models.CharField(max_length=500, verbose_name="Code")),
                (
                    "description",
                    models.TextField(blank=True, null=True, verbose_name="Description"),
                ),
                (
                    "chargeable",
                    models.BooleanField(
                        blank=True,
                        choices=[(None, "–"), (True, "yes"), (False, "no")],
                        null=True,
                        verbose_name="Chargeable",
                    ),
                ),
                (
                    "batch",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="workspace.import",
                    ),
                ),
            ],
            options={
                "verbose_name": "Segment",
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(
                            ("segment__in", ["class", "symptom", "cause", "action", "cause-group"])
                        ),
                        name="segment_segment_known",
                    ),
                    models.UniqueConstraint(
                        models.F("segment"),
                        models.F("value"),
                        name="one_meaning",
                        violation_error_message="That code is listed already.",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Target",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("row", models.PositiveIntegerField(editable=False, null=True)),
                (
                    "subsystem",
                    models.CharField(
                        blank=True, max_length=500, null=True, verbose_name="Subsystem"
                    ),
                ),
                (
                    "mtbf",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1e-15),
                            django.core.validators.MaxValueValidator(1000000000000000.0),
                        ],
                        verbose_name="MTBF (h)",
                    ),
                ),
                (
                    "mdbf",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1e-15),
                            django.core.validators.MaxValueValidator(1000000000000000.0),
                        ],
                        verbose_name="MDBF",
                    ),
                ),
                (
                    "mtbsf",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1e-15),
                            django.core.validators.MaxValueValidator(1000000000000000.0),
                        ],
                        verbose_name="MTBSF (h)",
                    ),
                ),
                (
                    "mdbsf",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1e-15),
                            django.core.validators.MaxValueValidator(1000000000000000.0),
                        ],
                        verbose_name="MDBSF",
                    ),
                ),
                (
                    "weight",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(1000000000000000.0),
                        ],
                        verbose_name="Weight",
                    ),
                ),
                (
                    "batch",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="workspace.import",
                    ),
                ),
            ],
            options={
                "verbose_name": "Target",
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("mtbf__gt", 0)), name="target_mtbf_sign"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("mdbf__gt", 0)), name="target_mdbf_sign"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("mtbsf__gt", 0)), name="target_mtbsf_sign"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("mdbsf__gt", 0)), name="target_mdbsf_sign"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("weight__gte", 0)), name="target_weight_sign"
                    ),
                    models.UniqueConstraint(
                        django.db.models.functions.comparison.Coalesce(
                            "subsystem", models.Value("")
                        ),
                        name="one_target",
                        violation_error_message="That subsystem has a target already.",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Reading",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("row", models.PositiveIntegerField(editable=False, null=True)),
                ("date", railrams.workspace.models.fields.WallClockField(verbose_name="Date")),
                (
                    "distance",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(1000000000000000.0),
                        ],
                        verbose_name="Distance",
                    ),
                ),
                (
                    "hours",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(1000000000000000.0),
                        ],
                        verbose_name="Hours run",
                    ),
                ),
                (
                    "cycles",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(1000000000000000.0),
                        ],
                        verbose_name="Cycles",
                    ),
                ),
                (
                    "asset",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        to="workspace.asset",
                        verbose_name="Asset",
                    ),
                ),
                (
                    "batch",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="workspace.import",
                    ),
                ),
            ],
            options={
                "verbose_name": "Meter reading",
                "indexes": [
                    models.Index(fields=["asset", "date"], name="workspace_r_asset_i_73ebac_idx"),
                    models.Index(fields=["date"], name="workspace_r_date_4288e0_idx"),
                ],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("distance__gte", 0)), name="reading_distance_sign"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("hours__gte", 0)), name="reading_hours_sign"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("cycles__gte", 0)), name="reading_cycles_sign"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("cycles", None), ("distance", None), ("hours", None), _negated=True
                        ),
                        name="reads_something",
                        violation_error_message="Give the distance, the hours or the cycles.",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Guide",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                (
                    "kind",
                    models.CharField(
                        choices=[("procedure", "procedure"), ("diagnosis", "diagnosis")],
                        default="procedure",
                        max_length=20,
                        verbose_name="Kind",
                    ),
                ),
                ("title", models.CharField(max_length=500, verbose_name="Title")),
                (
                    "subsystem",
                    models.CharField(
                        blank=True, max_length=500, null=True, verbose_name="Subsystem"
                    ),
                ),
                (
                    "mode",
                    models.CharField(
                        blank=True, max_length=500, null=True, verbose_name="Failure mode"
                    ),
                ),
                (
                    "symptom",
                    models.CharField(blank=True, max_length=500, null=True, verbose_name="Symptom"),
                ),
                (
                    "action",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("replace", "replace"),
                            ("inspect", "inspect"),
                            ("repair", "repair"),
                        ],
                        max_length=20,
                        null=True,
                        verbose_name="Action",
                    ),
                ),
                (
                    "example",
                    models.BooleanField(
                        default=False, verbose_name="An example, not an approved instruction"
                    ),
                ),
                ("withdrawn", models.BooleanField(default=False, verbose_name="Withdrawn")),
                (
                    "part",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        to="workspace.part",
                        verbose_name="Part",
                    ),
                ),
            ],
            options={
                "verbose_name": "Guide",
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("kind__in", ["procedure", "diagnosis"])),
                        name="guide_kind_known",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="FailureMode",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("row", models.PositiveIntegerField(editable=False, null=True)),
                (
                    "subsystem",
                    models.CharField(
                        blank=True, max_length=500, null=True, verbose_name="Subsystem"
                    ),
                ),
                (
                    "unit",
                    models.CharField(blank=True, max_length=500, null=True, verbose_name="Unit"),
                ),
                ("function", models.TextField(blank=True, null=True, verbose_name="Function")),
                ("mode", models.CharField(max_length=500, verbose_name="Failure mode")),
                ("effect", models.TextField(blank=True, null=True, verbose_name="Effect")),
                ("cause", models.TextField(blank=True, null=True, verbose_name="Cause")),
                (
                    "controls",
                    models.TextField(blank=True, null=True, verbose_name="Present controls"),
                ),
                ("action", models.TextField(blank=True, null=True, verbose_name="Action")),
                (
                    "severity_level",
                    models.PositiveIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(4),
                        ],
                        verbose_name="Severity level",
                    ),
                ),
                (
                    "occurrence_level",
                    models.PositiveIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(5),
                        ],
                        verbose_name="Occurrence level",
                    ),
                ),
                (
                    "consequence",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("hidden", "hidden"),
                            ("safety", "safety"),
                            ("operational", "operational"),
                            ("other", "other"),
                        ],
                        max_length=20,
                        null=True,
                        verbose_name="Consequence",
                    ),
                ),
                (
                    "warning_days",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1e-15),
                            django.core.validators.MaxValueValidator(1000000000000000.0),
                        ],
                        verbose_name="Warning time (days)",
                    ),
                ),
                (
                    "severity",
                    models.PositiveIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="Severity",
                    ),
                ),
                (
                    "occurrence",
                    models.PositiveIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="Occurrence",
                    ),
                ),
                (
                    "detection",
                    models.PositiveIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="Detection",
                    ),
                ),
                (
                    "rpn",
                    models.PositiveIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(2147483647),
                        ],
                        verbose_name="Stated RPN",
                    ),
                ),
                (
                    "failure_rate",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1e-15),
                            django.core.validators.MaxValueValidator(1000000000000000.0),
                        ],
                        verbose_name="Failures per hour",
                    ),
                ),
                (
                    "mode_ratio",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(1),
                        ],
                        verbose_name="Mode ratio",
                    ),
                ),
                (
                    "effect_probability",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(1),
                        ],
                        verbose_name="Effect probability",
                    ),
                ),
                (
                    "operating_hours",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1e-15),
                            django.core.validators.MaxValueValidator(1000000000000000.0),
                        ],
                        verbose_name="Operating hours",
                    ),
                ),
                (
                    "batch",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="workspace.import",
                    ),
                ),
                (
                    "part",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="modes",
                        to="workspace.part",
                        verbose_name="Part",
                    ),
                ),
            ],
            options={
                "verbose_name": "Failure mode",
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("severity_level__in", [1, 2, 3, 4])),
                        name="failuremode_severity_level_known",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("occurrence_level__in", [1, 2, 3, 4, 5])),
                        name="failuremode_occurrence_level_known",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("consequence__in", ["hidden", "safety", "operational", "other"])
                        ),
                        name="failuremode_consequence_known",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("warning_days__gt", 0)),
                        name="failuremode_warning_days_sign",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("failure_rate__gt", 0)),
                        name="failuremode_failure_rate_sign",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("operating_hours__gt", 0)),
                        name="failuremode_operating_hours_sign",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("mode_ratio__gte", 0)),
                        name="failuremode_mode_ratio_sign",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("effect_probability__gte", 0)),
                        name="failuremode_effect_probability_sign",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Event",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("row", models.PositiveIntegerField(editable=False, null=True)),
                ("date", railrams.workspace.models.fields.WallClockField(verbose_name="Date")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("failure", "failure"),
                            ("preventive", "preventive replacement"),
                            ("inspection", "inspection"),
                            ("defect", "defect found"),
                            ("install", "installation"),
                        ],
                        default="failure",
                        max_length=20,
                        verbose_name="Kind",
                    ),
                ),
                (
                    "line",
                    models.CharField(blank=True, max_length=500, null=True, verbose_name="Line"),
                ),
                (
                    "subsystem",
                    models.CharField(
                        blank=True, max_length=500, null=True, verbose_name="Subsystem"
                    ),
                ),
                (
                    "position",
                    models.CharField(
                        blank=True, max_length=500, null=True, verbose_name="Position"
                    ),
                ),
                (
                    "code",
                    models.CharField(blank=True, max_length=500, null=True, verbose_name="Code"),
                ),
                (
                    "mode",
                    models.CharField(
                        blank=True, max_length=500, null=True, verbose_name="Failure mode"
                    ),
                ),
                (
                    "effect",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("none", "no effect"),
                            ("delay", "delay"),
                            ("withdrawn", "withdrawn"),
                            ("not-dispatched", "not dispatched"),
                        ],
                        max_length=20,
                        null=True,
                        verbose_name="Effect on the service",
                    ),
                ),
                (
                    "delay_minutes",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(1000000000000000.0),
                        ],
                        verbose_name="Delay (min)",
                    ),
                ),
                (
                    "downtime_hours",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(1000000000000000.0),
                        ],
                        verbose_name="Downtime (h)",
                    ),
                ),
                (
                    "repair_hours",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(1000000000000000.0),
                        ],
                        verbose_name="Repair time (h)",
                    ),
                ),
                (
                    "chargeable",
                    models.BooleanField(
                        blank=True,
                        choices=[(None, "–"), (True, "yes"), (False, "no")],
                        null=True,
                        verbose_name="Chargeable",
                    ),
                ),
                (
                    "cost",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(1000000000000000.0),
                        ],
                        verbose_name="Cost",
                    ),
                ),
                (
                    "serial_off",
                    models.CharField(
                        blank=True, max_length=500, null=True, verbose_name="Serial taken off"
                    ),
                ),
                (
                    "serial_on",
                    models.CharField(
                        blank=True, max_length=500, null=True, verbose_name="Serial fitted"
                    ),
                ),
                ("notes", models.TextField(blank=True, null=True, verbose_name="Notes")),
                (
                    "fmea_grade",
                    models.CharField(
                        blank=True,
                        choices=[("I", "I"), ("II", "II"), ("III", "III"), ("IV", "IV")],
                        max_length=20,
                        null=True,
                        verbose_name="FMEA grade then",
                    ),
                ),
                (
                    "fmea_severity_level",
                    models.PositiveIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(4),
                        ],
                        verbose_name="Severity level then",
                    ),
                ),
                ("reference", models.CharField(editable=False, max_length=200, null=True)),
                (
                    "entered",
                    models.DateTimeField(
                        default=django.utils.timezone.now, editable=False, verbose_name="Entered"
                    ),
                ),
                (
                    "asset",
                    models.ForeignKey(
                        blank=True,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        to="workspace.asset",
                        verbose_name="Asset",
                    ),
                ),
                (
                    "batch",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="workspace.import",
                    ),
                ),
                (
                    "part",
                    models.ForeignKey(
                        blank=True,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        to="workspace.part",
                        verbose_name="Part",
                    ),
                ),
            ],
            options={
                "verbose_name": "Event",
                "indexes": [
                    models.Index(fields=["date"], name="workspace_e_date_6ee8c5_idx"),
                    models.Index(fields=["asset", "date"], name="workspace_e_asset_i_310e65_idx"),
                    models.Index(fields=["part", "date"], name="workspace_e_part_id_762cc5_idx"),
                    models.Index(
                        condition=models.Q(("serial_off__isnull", False)),
                        fields=["serial_off"],
                        name="serial_off",
                    ),
                    models.Index(
                        condition=models.Q(("serial_on__isnull", False)),
                        fields=["serial_on"],
                        name="serial_on",
                    ),
                ],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(
                            (
                                "kind__in",
                                ["failure", "preventive", "inspection", "defect", "install"],
                            )
                        ),
                        name="event_kind_known",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("effect__in", ["none", "delay", "withdrawn", "not-dispatched"])
                        ),
                        name="event_effect_known",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("fmea_grade__in", ["I", "II", "III", "IV"])),
                        name="event_fmea_grade_known",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("fmea_severity_level__in", [1, 2, 3, 4])),
                        name="event_fmea_severity_level_known",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("delay_minutes__gte", 0)),
                        name="event_delay_minutes_sign",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("downtime_hours__gte", 0)),
                        name="event_downtime_hours_sign",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("repair_hours__gte", 0)), name="event_repair_hours_sign"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("cost__gte", 0)), name="event_cost_sign"
                    ),
                    models.UniqueConstraint(
                        condition=models.Q(("reference__isnull", False)),
                        fields=("reference",),
                        name="sent_once",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="BillRow",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("row", models.PositiveIntegerField(editable=False, null=True)),
                ("type", models.CharField(max_length=500, verbose_name="Type")),
                (
                    "subsystem",
                    models.CharField(
                        blank=True, max_length=500, null=True, verbose_name="Subsystem"
                    ),
                ),
                (
                    "unit",
                    models.CharField(blank=True, max_length=500, null=True, verbose_name="Unit"),
                ),
                (
                    "position",
                    models.CharField(
                        blank=True, max_length=500, null=True, verbose_name="Position"
                    ),
                ),
                (
                    "quantity",
                    models.PositiveIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(10000),
                        ],
                        verbose_name="Quantity",
                    ),
                ),
                (
                    "lru",
                    models.BooleanField(
                        blank=True,
                        choices=[(None, "–"), (True, "yes"), (False, "no")],
                        null=True,
                        verbose_name="Changed whole (LRU)",
                    ),
                ),
                (
                    "batch",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="workspace.import",
                    ),
                ),
                (
                    "part",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="places",
                        to="workspace.part",
                        verbose_name="Part",
                    ),
                ),
                (
                    "part_of",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="workspace.part",
                        verbose_name="Part of",
                    ),
                ),
            ],
            options={
                "verbose_name": "Row of the bill",
            },
        ),
        migrations.CreateModel(
            name="Policy",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("mtbf", "MTBF rule"),
                            ("age", "replace at an age"),
                            ("block", "replace all at an interval"),
                            ("inspection", "inspect at an interval"),
                            ("run-to-failure", "run to failure"),
                        ],
                        default="age",
                        max_length=20,
                        verbose_name="Policy",
                    ),
                ),
                (
                    "interval",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1e-15),
                            django.core.validators.MaxValueValidator(1000000000000000.0),
                        ],
                        verbose_name="Interval",
                    ),
                ),
                (
                    "meter",
                    models.CharField(
                        choices=[
                            ("distance", "distance"),
                            ("hours", "hours"),
                            ("cycles", "cycles"),
                            ("days", "days"),
                        ],
                        default="distance",
                        max_length=20,
                        verbose_name="Counted in",
                    ),
                ),
                (
                    "action",
                    models.CharField(
                        choices=[("replace", "replace"), ("inspect", "inspect")],
                        default="replace",
                        max_length=20,
                        verbose_name="Action",
                    ),
                ),
                (
                    "labour_hours",
                    models.FloatField(
                        default=1,
                        validators=[
                            django.core.validators.MinValueValidator(1e-15),
                            django.core.validators.MaxValueValidator(1000000000000000.0),
                        ],
                        verbose_name="Labour hours for one item",
                    ),
                ),
                ("reason", models.TextField(blank=True, null=True, verbose_name="Reason")),
                (
                    "overrides",
                    models.BooleanField(default=False, verbose_name="Overrides the recommendation"),
                ),
                ("evidence", models.JSONField(default=dict, verbose_name="Evidence")),
                (
                    "since",
                    railrams.workspace.models.fields.WallClockField(verbose_name="In force since"),
                ),
                (
                    "adopted_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="Adopted by",
                    ),
                ),
                (
                    "part",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        to="workspace.part",
                        verbose_name="Part",
                    ),
                ),
            ],
            options={
                "verbose_name": "Policy",
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(
                            ("kind__in", ["mtbf", "age", "block", "inspection", "run-to-failure"])
                        ),
                        name="policy_kind_known",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            models.Q(("interval", None), ("kind", "run-to-failure")),
                            models.Q(
                                models.Q(("kind", "run-to-failure"), _negated=True),
                                ("interval__gt", 0),
                                ("interval__isnull", False),
                            ),
                            _connector="OR",
                        ),
                        name="policy_has_interval",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="RepairRequest",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                (
                    "position",
                    models.CharField(
                        blank=True, max_length=500, null=True, verbose_name="Position"
                    ),
                ),
                (
                    "action",
                    models.CharField(
                        choices=[
                            ("replace", "replace"),
                            ("inspect", "inspect"),
                            ("repair", "repair"),
                        ],
                        default="repair",
                        max_length=20,
                        verbose_name="Action",
                    ),
                ),
                ("note", models.TextField(blank=True, null=True, verbose_name="What is wrong")),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("open", "open"),
                            ("planned", "planned"),
                            ("deferred", "deferred"),
                            ("ordered", "ordered"),
                            ("done", "done"),
                            ("cancelled", "cancelled"),
                            ("lapsed", "no longer due"),
                        ],
                        default="open",
                        max_length=20,
                        verbose_name="State",
                    ),
                ),
                ("due_on", models.DateField(verbose_name="Due")),
                ("planned_on", models.DateField(blank=True, null=True, verbose_name="Planned for")),
                (
                    "deferred_until",
                    models.DateField(blank=True, null=True, verbose_name="Deferred until"),
                ),
                ("reason", models.TextField(blank=True, null=True, verbose_name="Reason")),
                (
                    "labour_hours",
                    models.FloatField(
                        default=1,
                        validators=[
                            django.core.validators.MinValueValidator(1e-15),
                            django.core.validators.MaxValueValidator(1000000000000000.0),
                        ],
                        verbose_name="Labour hours",
                    ),
                ),
                ("automatic", models.BooleanField(default=False, verbose_name="Raised by a limit")),
                ("raised", models.DateTimeField(auto_now_add=True, verbose_name="Raised")),
                ("cycle", models.CharField(editable=False, max_length=60, null=True)),
                ("why", models.JSONField(default=dict, editable=False)),
                (
                    "grade",
                    models.CharField(editable=False, max_length=3, null=True, verbose_name="Grade"),
                ),
                ("urgency", models.SmallIntegerField(default=114, editable=False)),
                (
                    "chance_of_failure",
                    models.FloatField(editable=False, null=True, verbose_name="Chance of failure"),
                ),
                (
                    "expected_cost",
                    models.FloatField(editable=False, null=True, verbose_name="Expected cost"),
                ),
                (
                    "asset",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        to="workspace.asset",
                        verbose_name="Asset",
                    ),
                ),
                (
                    "part",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        to="workspace.part",
                        verbose_name="Part",
                    ),
                ),
                (
                    "raised_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="Raised by",
                    ),
                ),
            ],
            options={
                "verbose_name": "Repair request",
                "ordering": [
                    "urgency",
                    "automatic",
                    models.OrderBy(models.F("expected_cost"), descending=True, nulls_last=True),
                    models.OrderBy(models.F("chance_of_failure"), descending=True, nulls_last=True),
                    "due_on",
                    "id",
                ],
                "indexes": [
                    models.Index(
                        fields=["state", "planned_on"], name="workspace_r_state_d3dee1_idx"
                    )
                ],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(
                            (
                                "state__in",
                                [
                                    "open",
                                    "planned",
                                    "deferred",
                                    "ordered",
                                    "done",
                                    "cancelled",
                                    "lapsed",
                                ],
                            )
                        ),
                        name="repairrequest_state_known",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("action__in", ["replace", "inspect", "repair"])),
                        name="repairrequest_action_known",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("planned_on", None), ("state", "planned"), _negated=True
                        ),
                        name="planned_has_day",
                    ),
                    models.UniqueConstraint(
                        condition=models.Q(
                            ("automatic", True),
                            ("state__in", ("open", "planned", "deferred", "ordered")),
                        ),
                        fields=("asset", "part", "position"),
                        name="one_live_request",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="GuideVersion",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("number", models.PositiveIntegerField(verbose_name="Version")),
                ("tools", models.TextField(blank=True, null=True, verbose_name="Tools")),
                ("safety", models.TextField(blank=True, null=True, verbose_name="Safety notes")),
                ("steps", models.JSONField()),
                ("created", models.DateTimeField(auto_now_add=True, verbose_name="Created")),
                (
                    "author",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="Author",
                    ),
                ),
                (
                    "guide",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="editions",
                        to="workspace.guide",
                        verbose_name="Guide",
                    ),
                ),
            ],
            options={
                "verbose_name": "Version",
                "constraints": [
                    models.UniqueConstraint(
                        models.F("guide"), models.F("number"), name="one_of_each_version"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Ruling",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("subject", models.TextField()),
                ("event_version", models.PositiveIntegerField()),
                ("chargeable", models.BooleanField(verbose_name="Chargeable")),
                ("reason", models.TextField(verbose_name="Reason")),
                ("created", models.DateTimeField(auto_now_add=True, verbose_name="Created")),
                (
                    "author",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="Author",
                    ),
                ),
                (
                    "event",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        to="workspace.event",
                        verbose_name="Event",
                    ),
                ),
                (
                    "test",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="rulings",
                        to="workspace.demonstrationtest",
                        verbose_name="Demonstration test",
                    ),
                ),
            ],
            options={
                "verbose_name": "Ruling",
            },
        ),
        migrations.CreateModel(
            name="WorkOrder",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("assigned", "assigned"),
                            ("started", "started"),
                            ("completed", "completed"),
                            ("signed-off", "signed off"),
                            ("cancelled", "cancelled"),
                        ],
                        default="assigned",
                        max_length=20,
                        verbose_name="State",
                    ),
                ),
                ("started", models.DateTimeField(blank=True, null=True, verbose_name="Started")),
                (
                    "completed",
                    models.DateTimeField(blank=True, null=True, verbose_name="Completed"),
                ),
                (
                    "outcome",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("replaced", "Replaced as planned"),
                            ("sound", "Inspected, and found sound"),
                            ("defect-mended", "Defect found, and mended in place"),
                            ("defect-replaced", "Defect found, and the item replaced"),
                            ("failed", "Found failed, and put right"),
                            ("other", "Other work, which renews nothing"),
                        ],
                        max_length=20,
                        null=True,
                        verbose_name="Outcome",
                    ),
                ),
                ("findings", models.TextField(blank=True, null=True, verbose_name="Findings")),
                (
                    "steps_done",
                    models.JSONField(blank=True, default=list, verbose_name="Steps done"),
                ),
                (
                    "labour_hours",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(1000000000000000.0),
                        ],
                        verbose_name="Labour hours",
                    ),
                ),
                (
                    "cost",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(1000000000000000.0),
                        ],
                        verbose_name="Cost",
                    ),
                ),
                (
                    "signed_off",
                    models.DateTimeField(blank=True, null=True, verbose_name="Signed off"),
                ),
                (
                    "assignee",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="Assigned to",
                    ),
                ),
                (
                    "completed_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="Completed by",
                    ),
                ),
                (
                    "procedure",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        to="workspace.guideversion",
                        verbose_name="Procedure",
                    ),
                ),
                (
                    "request",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="order",
                        to="workspace.repairrequest",
                        verbose_name="Repair request",
                    ),
                ),
                (
                    "signed_off_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="Signed off by",
                    ),
                ),
            ],
            options={
                "verbose_name": "Work order",
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(
                            (
                                "state__in",
                                ["assigned", "started", "completed", "signed-off", "cancelled"],
                            )
                        ),
                        name="workorder_state_known",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            models.Q(("state__in", ["completed", "signed-off"]), _negated=True),
                            models.Q(("completed__isnull", False), ("outcome__isnull", False)),
                            _connector="OR",
                        ),
                        name="completed_has_outcome",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="OrderEvent",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "event",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="work",
                        to="workspace.event",
                    ),
                ),
                (
                    "order",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="written",
                        to="workspace.workorder",
                    ),
                ),
            ],
            options={
                "verbose_name": "Work order",
            },
        ),
    ]
