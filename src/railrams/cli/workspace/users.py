"""railrams user"""

import sys
from typing import Annotated, Literal

import typer

from railrams.cli import options
from railrams.cli.running import running
from railrams.cli.workspace.commands import DEFAULT, Folder, opened
from railrams.language import _

users = typer.Typer(no_args_is_help=True, help="Manage the workspace's accounts.")
Name = Annotated[str, typer.Argument(metavar="NAME")]
Role = Literal["viewer", "technician", "engineer", "administrator"]
Piped = Annotated[
    bool,
    typer.Option("--password-stdin", help="Read the password, in UTF-8, instead of making one."),
]


def _save_with_password(name: str, role: Role | None, *, piped: bool) -> str:
    """Save a user, and give the name as the account spells it."""
    from railrams.workspace.models import User
    from railrams.workspace.records import accounts

    password = (
        sys.stdin.buffer.readline().decode("utf-8-sig", "replace").rstrip("\r\n")
        if piped
        else accounts.new_password()
    )
    accounts.save_user(
        user := User(username=name, role=role) if role else accounts.find_user(name), password
    )
    name = user.username
    typer.echo(
        _("Saved.")
        if piped
        else _("User: {name}\nPassword: {password}", name=name, password=password)
    )
    return name


@users.command()
def add(
    name: Name,
    role: Annotated[Role, typer.Option()] = "viewer",
    piped: Piped = False,
    folder: Folder = DEFAULT,
    lang: options.Language = "en",
) -> None:
    """Add a user."""
    with running(lang), opened(folder):
        _save_with_password(name, role, piped=piped)


@users.command()
def password(
    name: Name, piped: Piped = False, folder: Folder = DEFAULT, lang: options.Language = "en"
) -> None:
    """Give a user a new password. That ends their sessions and lifts any lock on signing in."""
    with running(lang), opened(folder):
        from axes.utils import reset

        reset(username=_save_with_password(name, None, piped=piped))


@users.command()
def change(
    name: Name,
    role: Annotated[Role | None, typer.Option()] = None,
    active: Annotated[
        bool | None, typer.Option("--enable/--disable", help="Whether they may sign in.")
    ] = None,
    folder: Folder = DEFAULT,
    lang: options.Language = "en",
) -> None:
    """Change a user's role, or disable the account."""
    with running(lang), opened(folder):
        from railrams.workspace.records import accounts

        user = accounts.find_user(name)
        user.role, user.is_active = role or user.role, user.is_active if active is None else active
        accounts.save_user(user)
        typer.echo(_("Saved."))


@users.command()
def token(
    name: Name,
    purpose: Annotated[str, typer.Option(help="What it is for.")] = "API",
    folder: Folder = DEFAULT,
    lang: options.Language = "en",
) -> None:
    """Print a new API token with the user's role."""
    with running(lang), opened(folder):
        from railrams.workspace import models
        from railrams.workspace.records import accounts
        from railrams.workspace.storage import transactions

        with transactions.changing(None):
            secret = models.Token.issue(accounts.find_user(name), purpose[:200])
        typer.echo(secret)


@users.command("list")
def list_(folder: Folder = DEFAULT, lang: options.Language = "en") -> None:
    """List the users and their roles."""
    with running(lang), opened(folder):
        from railrams.workspace.models import User

        for user in User.objects.order_by("username"):
            state = [] if user.is_active else [_("disabled")]
            typer.echo("\t".join([user.username, user.get_role_display(), *state]))
