"""Making and changing accounts, for the command line."""

import secrets

from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.db import transaction

from railrams.language import N_
from railrams.notes import refusal
from railrams.workspace.models import User, Workspace
from railrams.workspace.storage.transactions import changing

LAST_ADMINISTRATOR = N_("The workspace needs at least one administrator who may sign in.")


def new_password() -> str:
    """A random password of four groups of five characters."""
    # No letters that are easily taken for others.
    letters = "abcdefghjkmnpqrstuvwxyz23456789"
    return "-".join("".join(secrets.choice(letters) for _n in range(5)) for _group in range(4))


def find_user(name: str) -> User:
    """The user of that name, in any letter case."""
    if (user := User.objects.filter(username__iexact=name).first()) is None:
        names = list(User.objects.order_by("username").values_list("username", flat=True))
        template = N_("There is no user {name}. There are: {names}.")
        raise refusal("no-such-user", template, name=name, names=names)
    return user


def leaves_no_administrator(user: User) -> bool:
    """Whether saving this user would leave nobody to administer the workspace."""
    others = User.objects.filter(role="administrator", is_active=True).exclude(pk=user.pk)
    return bool(user.pk) and not user.may("administrator") and not others.exists()


def save_user(user: User, password: str | None = None) -> None:
    """Validate and save a user, with a new password if one is given."""
    with changing(None):
        if leaves_no_administrator(user):
            raise refusal("last-administrator", LAST_ADMINISTRATOR)
        try:
            if password is not None:
                validate_password(password, user)
                user.set_password(password)
            user.full_clean()
        except ValidationError as error:
            raise refusal("bad-user", "{causes}", causes=" ".join(error.messages)) from None
        user.save()


def create_workspace(name: str, administrator: str, time_zone: str) -> str:
    """Create the workspace and its administrator, and return that user's password."""
    with transaction.atomic():
        Workspace.objects.create(name=name[:200], time_zone=time_zone)
        save_user(User(username=administrator, role="administrator"), password := new_password())
    return password
