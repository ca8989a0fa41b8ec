"""People, and the tokens by which their programs call the API."""

import secrets
from hashlib import sha256

from django.conf import settings
from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.db import models
from django.db.models.functions import Lower

from railrams.language import N_
from railrams.workspace.lazy_text import _
from railrams.workspace.models import fields
from railrams.workspace.models.records import Record

# Each may do all that the ones before it may.
ROLES = {
    "viewer": N_("viewer"),
    "technician": N_("technician"),
    "engineer": N_("engineer"),
    "administrator": N_("administrator"),
}


class User(AbstractBaseUser, Record):
    """Never deleted, since the record of changes names them."""

    username = models.CharField(
        _("User name"), max_length=150, unique=True, validators=[UnicodeUsernameValidator()]
    )
    name = fields.optional_name(_("Full name"))
    role = fields.word(_("Role"), ROLES, default="viewer")
    language = models.CharField(
        _("Language"), max_length=5, choices=settings.LANGUAGES, null=True, blank=True
    )
    is_active = models.BooleanField(_("May sign in"), default=True)

    objects = BaseUserManager()
    USERNAME_FIELD = "username"

    class Meta:
        verbose_name = _("User")
        constraints = [
            fields.one_of("role", ROLES),
            models.UniqueConstraint(
                Lower("username"),
                name="username_in_any_case",
                violation_error_message=_("That user name is taken."),
            ),
        ]

    def __str__(self) -> str:
        return self.name or self.username

    def may(self, role: str) -> bool:
        return self.is_active and list(ROLES).index(self.role) >= list(ROLES).index(role)


class Token(Record):
    """Only its hash is kept. It has its user's role as that is now."""

    user = models.ForeignKey(User, models.PROTECT, verbose_name=_("User"))
    name = fields.name(_("Purpose"))
    digest = models.CharField(max_length=64, unique=True, editable=False)
    created = models.DateTimeField(_("Created"), auto_now_add=True)
    revoked = models.DateTimeField(_("Revoked"), null=True, blank=True)

    class Meta:
        verbose_name = _("API token")

    def __str__(self) -> str:
        return str(self.name)

    @classmethod
    def issue(cls, user: User, name: str) -> str:
        secret = secrets.token_urlsafe(32)
        cls._default_manager.create(user=user, name=name, digest=_digest(secret))
        return secret

    @classmethod
    def find(cls, secret: str) -> "Token | None":
        live = cls._default_manager.filter(revoked=None, user__is_active=True)
        return live.select_related("user").filter(digest=_digest(secret)).first()


def _digest(secret: str) -> str:
    return sha256(secret.encode(errors="replace")).hexdigest()
