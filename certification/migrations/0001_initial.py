import django.db.models.deletion
import django.db.models.functions.text
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import certification.models.accounts


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="LedgerHead",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("sequence", models.BigIntegerField(default=0)),
                (
                    "entry_hash",
                    models.CharField(
                        default="0000000000000000000000000000000000000000000000000000000000000000",
                        max_length=64,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Organisation",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=160)),
                ("abn", models.CharField(blank=True, max_length=14, verbose_name="ABN")),
                ("address", models.CharField(blank=True, max_length=240)),
                ("certificate_prefix", models.CharField(blank=True, max_length=20)),
                ("next_certificate_number", models.PositiveIntegerField(default=1)),
                ("plate_prefix", models.CharField(blank=True, max_length=20)),
                ("next_plate_number", models.PositiveIntegerField(default=1)),
            ],
        ),
        migrations.CreateModel(
            name="SignInPolicy",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "two_factor",
                    models.CharField(
                        choices=[
                            ("optional", "Nobody: it is each person’s choice"),
                            ("privileged", "Examiners, regulators and administrators"),
                            ("everyone", "Everyone"),
                        ],
                        default="optional",
                        max_length=10,
                    ),
                ),
                ("sign_up_is_open", models.BooleanField(default=True)),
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
                ("email", models.EmailField(max_length=254, unique=True)),
                ("email_is_confirmed", models.BooleanField(default=False)),
                ("name", models.CharField(max_length=120)),
                ("time_zone", models.CharField(default="Australia/Sydney", max_length=60)),
                ("is_active", models.BooleanField(default=True)),
                ("is_administrator", models.BooleanField(default=False)),
                ("is_regulator", models.BooleanField(default=False)),
                ("date_joined", models.DateTimeField(default=django.utils.timezone.now)),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(
                        django.db.models.functions.text.Lower("email"), name="user_email_any_case"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Accreditation",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("ave_number", models.CharField(max_length=40, verbose_name="AVE number")),
                (
                    "scheme",
                    models.CharField(
                        choices=[
                            ("ACT", "Australian Capital Territory"),
                            ("NSW", "New South Wales"),
                            ("NT", "Northern Territory"),
                            ("QLD", "Queensland"),
                            ("SA", "South Australia"),
                            ("TAS", "Tasmania"),
                            ("VIC", "Victoria"),
                            ("WA", "Western Australia"),
                            ("NATIONAL", "National"),
                        ],
                        max_length=10,
                    ),
                ),
                ("codes", models.JSONField(default=list)),
                ("expires_on", models.DateField()),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="accreditations",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Modification",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("modifier_name", models.CharField(blank=True, max_length=160)),
                ("modifier_address", models.CharField(blank=True, max_length=240)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("route", "Choosing the route"),
                            ("consult", "Preparing the layout"),
                            ("advice", "Awaiting advice"),
                            ("other_codes", "Listing other changes"),
                            ("work", "Work under way"),
                            ("book", "Booking the inspection"),
                            ("inspect", "Awaiting inspection"),
                            ("issue", "Ready to issue"),
                            ("issued", "Issued"),
                            ("refused", "Outside the code"),
                            ("cancelled", "Cancelled"),
                        ],
                        db_index=True,
                        default="route",
                        max_length=12,
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1)),
                ("round_number", models.PositiveIntegerField(default=1)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "kind_of_work",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("shorten", "Shorten a shaft"),
                            ("longer_tube", "Lengthen a shaft"),
                            ("redesign", "Redesign the driveline"),
                            ("upgrade", "Upgrade for more torque or speed"),
                        ],
                        max_length=12,
                    ),
                ),
                ("description", models.TextField(blank=True)),
                ("within_manufacturer_specification", models.BooleanField(null=True)),
                ("manufacturer_document", models.CharField(blank=True, max_length=240)),
                ("sleeved_tube", models.BooleanField(null=True)),
                ("advice", models.TextField(blank=True)),
                ("worked_on", models.DateField(blank=True, null=True)),
                ("workshop", models.CharField(blank=True, max_length=240)),
                ("balancing", models.CharField(blank=True, max_length=240)),
                ("booked_for", models.DateField(blank=True, null=True)),
                ("booked_place", models.CharField(blank=True, max_length=240)),
                ("certificate_number", models.CharField(blank=True, max_length=40)),
                ("plate_number", models.CharField(blank=True, max_length=40)),
                ("plate_position", models.CharField(blank=True, max_length=120)),
                ("commissioned_on", models.DateField(blank=True, null=True)),
                ("comments", models.TextField(blank=True)),
                ("correction_reason", models.TextField(blank=True)),
                (
                    "examiner",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "modifier",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="jobs_as_modifier",
                        to="certification.organisation",
                    ),
                ),
                (
                    "practice",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="jobs_as_practice",
                        to="certification.organisation",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="LayoutRevision",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "role",
                    models.CharField(
                        choices=[
                            ("before", "Layout before the work"),
                            ("proposed", "Proposed layout"),
                            ("as_built", "As-built layout"),
                        ],
                        max_length=10,
                    ),
                ),
                ("number", models.PositiveIntegerField()),
                ("round_number", models.PositiveIntegerField()),
                ("layout_json", models.TextField()),
                ("author_name", models.CharField(max_length=120)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "modification",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="layouts",
                        to="certification.modification",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Inspection",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("round_number", models.PositiveIntegerField()),
                ("inspected_on", models.DateField(blank=True, null=True)),
                ("place", models.CharField(blank=True, max_length=240)),
                ("examiner_name", models.CharField(blank=True, max_length=120)),
                ("clearance_mm", models.FloatField(blank=True, null=True)),
                ("clearance_before_mm", models.FloatField(blank=True, null=True)),
                (
                    "brackets_adequate",
                    models.CharField(
                        blank=True,
                        choices=[("yes", "Yes"), ("no", "No"), ("na", "N/A")],
                        max_length=3,
                    ),
                ),
                (
                    "bushes_unloaded",
                    models.CharField(
                        blank=True,
                        choices=[("yes", "Yes"), ("no", "No"), ("na", "N/A")],
                        max_length=3,
                    ),
                ),
                (
                    "guards_fitted",
                    models.CharField(
                        blank=True,
                        choices=[("yes", "Yes"), ("no", "No"), ("na", "N/A")],
                        max_length=3,
                    ),
                ),
                (
                    "road_test",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("passed", "Driven, with no unacceptable vibration"),
                            ("failed", "Driven, and it vibrates unacceptably"),
                            ("prototype", "One of a series whose prototype was tested"),
                        ],
                        max_length=10,
                    ),
                ),
                ("road_test_surfaces", models.BooleanField(default=False)),
                ("road_test_masses", models.BooleanField(default=False)),
                ("road_test_speeds", models.BooleanField(default=False)),
                ("prototype_reference", models.CharField(blank=True, max_length=240)),
                ("answers", models.JSONField(default=dict)),
                ("caution_reasons", models.JSONField(default=dict)),
                (
                    "outcome",
                    models.CharField(
                        choices=[
                            ("open", "Under way"),
                            ("passed", "Passed"),
                            ("sent_back", "Sent back for rework"),
                        ],
                        default="open",
                        max_length=10,
                    ),
                ),
                ("rework", models.TextField(blank=True)),
                ("fingerprint", models.JSONField(default=dict)),
                (
                    "confirmed_layout",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="+",
                        to="certification.layoutrevision",
                    ),
                ),
                (
                    "modification",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="inspections",
                        to="certification.modification",
                    ),
                ),
            ],
            options={
                "ordering": ["round_number"],
            },
        ),
        migrations.CreateModel(
            name="Evidence",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("manufacturer", "Manufacturer’s specification"),
                            ("certificate", "Certificate under another code"),
                            ("work", "The work and its balancing"),
                            ("inspection", "Inspection"),
                            ("plate", "Modification plate"),
                        ],
                        max_length=12,
                    ),
                ),
                ("file_name", models.CharField(max_length=200)),
                ("content_type", models.CharField(max_length=40)),
                ("size_bytes", models.PositiveBigIntegerField()),
                ("sha256", models.CharField(db_index=True, max_length=64)),
                ("preview_sha256", models.CharField(blank=True, max_length=64)),
                ("uploader_name", models.CharField(max_length=120)),
                ("uploaded_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "modification",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="evidence",
                        to="certification.modification",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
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
                ("version", models.PositiveIntegerField()),
                ("action", models.CharField(max_length=30)),
                ("summary", models.TextField()),
                ("note", models.TextField(blank=True)),
                ("actor_name", models.CharField(max_length=120)),
                ("as_examiner", models.BooleanField(default=False)),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "actor",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "modification",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="events",
                        to="certification.modification",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Analysis",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("kind", models.CharField(max_length=20)),
                ("title", models.CharField(max_length=100)),
                ("report_json", models.TextField()),
                ("author_name", models.CharField(max_length=120)),
                ("saved_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "modification",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="analyses",
                        to="certification.modification",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "analyses",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Membership",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("is_modifier", models.BooleanField(default=False)),
                ("is_examiner", models.BooleanField(default=False)),
                ("is_manager", models.BooleanField(default=False)),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="memberships",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "organisation",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="memberships",
                        to="certification.organisation",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Invitation",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("sign_up", "Sign Up"),
                            ("account", "Account"),
                            ("organisation", "Organisation"),
                            ("job_modifier", "Job Modifier"),
                            ("job_examiner", "Job Examiner"),
                        ],
                        max_length=12,
                    ),
                ),
                ("email", models.EmailField(db_index=True, max_length=254)),
                (
                    "nonce",
                    models.CharField(
                        default=certification.models.accounts.new_nonce, max_length=24, unique=True
                    ),
                ),
                ("as_modifier", models.BooleanField(default=False)),
                ("as_manager", models.BooleanField(default=False)),
                ("link_was_shown", models.BooleanField(default=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("expires_at", models.DateTimeField()),
                ("closed_at", models.DateTimeField(blank=True, null=True)),
                (
                    "invited_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "job",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="invitations",
                        to="certification.modification",
                    ),
                ),
                (
                    "organisation",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="invitations",
                        to="certification.organisation",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="AccountEvent",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                ("action", models.CharField(max_length=30)),
                ("summary", models.TextField()),
                ("actor_name", models.CharField(max_length=400)),
                (
                    "actor",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "person",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="account_events",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "organisation",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="account_events",
                        to="certification.organisation",
                    ),
                ),
            ],
            options={
                "ordering": ["-pk"],
            },
        ),
        migrations.CreateModel(
            name="OtherCode",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("code", models.CharField(max_length=4)),
                ("examiner_name", models.CharField(blank=True, max_length=160)),
                ("certificate_number", models.CharField(blank=True, max_length=40)),
                (
                    "modification",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="other_codes",
                        to="certification.modification",
                    ),
                ),
            ],
            options={
                "ordering": ["code"],
            },
        ),
        migrations.CreateModel(
            name="OutgoingMail",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("recipient", models.EmailField(max_length=254)),
                ("subject", models.CharField(max_length=200)),
                ("body", models.TextField(blank=True)),
                ("once_key", models.CharField(blank=True, max_length=100, null=True, unique=True)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("waiting", "Waiting"),
                            ("sent", "Sent"),
                            ("refused", "Refused"),
                            ("expired", "Too old to send"),
                        ],
                        default="waiting",
                        max_length=10,
                    ),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("expires_at", models.DateTimeField()),
                ("next_attempt_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("claimed_until", models.DateTimeField(default=django.utils.timezone.now)),
                ("attempts", models.PositiveIntegerField(default=0)),
                ("last_error", models.CharField(blank=True, max_length=300)),
                ("finished_at", models.DateTimeField(blank=True, null=True)),
            ],
            options={
                "indexes": [
                    models.Index(
                        fields=["state", "next_attempt_at"], name="certificati_state_e0d5ce_idx"
                    )
                ],
            },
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
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("joint", "Universal joint"),
                            ("shaft", "Shaft"),
                            ("bearing", "Centre bearing"),
                        ],
                        max_length=10,
                    ),
                ),
                ("name", models.CharField(max_length=100)),
                ("torque_rating_nm", models.FloatField()),
                ("rating_source", models.CharField(max_length=240)),
                ("outside_diameter_mm", models.FloatField(blank=True, null=True)),
                ("wall_mm", models.FloatField(blank=True, null=True)),
                ("version", models.PositiveIntegerField(default=1)),
                (
                    "organisation",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="parts",
                        to="certification.organisation",
                    ),
                ),
            ],
            options={
                "ordering": ["kind", "name", "pk"],
            },
        ),
        migrations.CreateModel(
            name="Record",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("snapshot_sha256", models.CharField(max_length=64)),
                ("roadside_token", models.CharField(max_length=64, unique=True)),
                ("certificate_number", models.TextField()),
                ("plate_number", models.TextField()),
                ("vin", models.TextField(verbose_name="VIN")),
                ("chassis_number", models.TextField()),
                ("registration", models.TextField()),
                ("vehicle", models.TextField()),
                ("examiner_name", models.TextField()),
                ("ave_number", models.TextField(verbose_name="AVE number")),
                ("modifier_name", models.TextField()),
                ("state", models.TextField()),
                ("issued_on", models.DateField()),
                ("commissioned_on", models.DateField(null=True)),
                ("retain_until", models.DateField(null=True)),
                ("self_certified", models.BooleanField()),
                ("accepted_cautions", models.PositiveIntegerField()),
                ("least_margin_percent", models.FloatField(null=True)),
                ("find_numbers", models.TextField()),
                ("find_examiner", models.TextField()),
                ("find_modifier", models.TextField()),
                (
                    "modification",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="records",
                        to="certification.modification",
                    ),
                ),
                (
                    "supersedes",
                    models.OneToOneField(
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="successor",
                        to="certification.record",
                    ),
                ),
            ],
            options={
                "ordering": ["-pk"],
            },
        ),
        migrations.CreateModel(
            name="LedgerEntry",
            fields=[
                ("sequence", models.BigIntegerField(primary_key=True, serialize=False)),
                ("kind", models.CharField(max_length=12)),
                ("previous_hash", models.CharField(max_length=64, unique=True)),
                ("digest", models.CharField(max_length=64)),
                ("entry_hash", models.CharField(max_length=64)),
                ("body", models.TextField()),
                ("signature", models.TextField()),
                (
                    "record",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="entries",
                        to="certification.record",
                    ),
                ),
            ],
            options={
                "ordering": ["sequence"],
            },
        ),
        migrations.CreateModel(
            name="RecordAccess",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("opened", "Opened the record"),
                            ("downloaded", "Downloaded"),
                            ("recalculated", "Recalculated it"),
                            ("listed", "Exported it in a spreadsheet"),
                            ("exported", "Exported it in an audit pack"),
                        ],
                        max_length=12,
                    ),
                ),
                ("detail", models.TextField(blank=True)),
                ("user_number", models.BigIntegerField(null=True)),
                ("user_name", models.TextField()),
                ("capacity", models.CharField(max_length=20)),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "record",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="accesses",
                        to="certification.record",
                    ),
                ),
            ],
            options={
                "ordering": ["-pk"],
            },
        ),
        migrations.CreateModel(
            name="RecordFile",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("role", models.CharField(max_length=10)),
                ("name", models.TextField()),
                ("sha256", models.CharField(db_index=True, max_length=64)),
                (
                    "record",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="files",
                        to="certification.record",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="ReservedNumber",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("scheme", models.CharField(max_length=10)),
                (
                    "kind",
                    models.CharField(
                        choices=[("certificate", "Certificate"), ("plate", "Plate")], max_length=12
                    ),
                ),
                ("number", models.CharField(max_length=40)),
                ("normalised", models.CharField(max_length=120)),
                ("is_issued", models.BooleanField(default=False)),
                ("from_sequence", models.BooleanField(default=False)),
                (
                    "modification",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="reserved_numbers",
                        to="certification.modification",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="TypedLayout",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("format", models.PositiveSmallIntegerField(default=1)),
                ("fields", models.JSONField()),
                (
                    "revision",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="typed",
                        to="certification.layoutrevision",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Vehicle",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1)),
                ("make", models.CharField(max_length=60)),
                ("model", models.CharField(max_length=80)),
                ("manufactured", models.DateField()),
                (
                    "vin",
                    models.CharField(blank=True, db_index=True, max_length=17, verbose_name="VIN"),
                ),
                ("chassis_number", models.CharField(blank=True, max_length=40)),
                ("registration", models.CharField(blank=True, max_length=20)),
                ("body_type", models.CharField(blank=True, max_length=60)),
                ("gvm_kg", models.FloatField(verbose_name="GVM")),
                (
                    "adr_category",
                    models.CharField(
                        choices=[
                            ("NA", "NA: light goods vehicle"),
                            ("NB1", "NB1: medium goods vehicle, to 4.5 t"),
                            ("NB2", "NB2: medium goods vehicle, over 4.5 t"),
                            ("NC", "NC: heavy goods vehicle, over 12 t"),
                            ("MD1", "MD1: light bus, to 3.5 t and 12 seats"),
                            ("MD2", "MD2: light bus, to 3.5 t, over 12 seats"),
                            ("MD3", "MD3: light bus, to 4.5 t"),
                            ("MD4", "MD4: light bus, over 4.5 t"),
                            ("ME", "ME: heavy bus, over 5 t"),
                        ],
                        max_length=3,
                        verbose_name="ADR category",
                    ),
                ),
                (
                    "operator",
                    models.CharField(
                        blank=True, max_length=160, verbose_name="registered operator"
                    ),
                ),
                (
                    "advanced_braking",
                    models.CharField(
                        blank=True, max_length=120, verbose_name="advanced braking system"
                    ),
                ),
                ("dangerous_goods", models.BooleanField()),
                ("guards_originally_fitted", models.BooleanField()),
                ("self_levelling_suspension", models.BooleanField(default=False)),
                (
                    "owner",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="vehicles",
                        to="certification.organisation",
                    ),
                ),
            ],
        ),
        migrations.AddField(
            model_name="modification",
            name="vehicle",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="modifications",
                to="certification.vehicle",
            ),
        ),
        migrations.AddConstraint(
            model_name="layoutrevision",
            constraint=models.UniqueConstraint(
                fields=("modification", "role", "number"), name="one_revision_per_number"
            ),
        ),
        migrations.AddConstraint(
            model_name="inspection",
            constraint=models.UniqueConstraint(
                fields=("modification", "round_number"), name="one_inspection_per_round"
            ),
        ),
        migrations.AddConstraint(
            model_name="membership",
            constraint=models.UniqueConstraint(
                fields=("user", "organisation"), name="one_membership_each"
            ),
        ),
        migrations.AddConstraint(
            model_name="othercode",
            constraint=models.UniqueConstraint(
                fields=("modification", "code"), name="each_code_once"
            ),
        ),
        migrations.AddIndex(
            model_name="record",
            index=models.Index(fields=["issued_on"], name="record_by_date"),
        ),
        migrations.AddIndex(
            model_name="record",
            index=models.Index(fields=["state", "issued_on"], name="record_by_state"),
        ),
        migrations.AddIndex(
            model_name="ledgerentry",
            index=models.Index(fields=["record", "kind"], name="ledger_by_record"),
        ),
        migrations.AddIndex(
            model_name="ledgerentry",
            index=models.Index(fields=["kind", "record"], name="ledger_by_kind"),
        ),
        migrations.AddConstraint(
            model_name="reservednumber",
            constraint=models.UniqueConstraint(
                fields=("scheme", "kind", "normalised"), name="number_unique_in_scheme"
            ),
        ),
        migrations.AddConstraint(
            model_name="vehicle",
            constraint=models.CheckConstraint(
                condition=models.Q(("chassis_number", ""), ("vin", ""), _negated=True),
                name="vehicle_is_identified",
            ),
        ),
    ]
