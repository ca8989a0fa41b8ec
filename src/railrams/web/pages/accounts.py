"""Signing in and out, and a user's own account."""

from django import forms
from django.conf import settings
from django.contrib import auth, messages
from django.contrib.auth.forms import AuthenticationForm, PasswordChangeForm
from django.contrib.auth.tokens import default_token_generator
from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone

from railrams.language import _
from railrams.web.access import Request
from railrams.web.forms.fields import Name
from railrams.web.navigation import next_url
from railrams.web.rendering import page, url
from railrams.workspace.models import Token, User
from railrams.workspace.storage.transactions import changing


def sign_in(request: Request) -> HttpResponse:
    form = AuthenticationForm(request, request.POST if request.method == "POST" else None)
    form.fields["username"].label, form.fields["password"].label = _("User name"), _("Password")
    form.error_messages = form.error_messages | {
        "invalid_login": _("The user name or the password is wrong.")
    }
    if form.is_valid():
        auth.login(request, form.get_user())
        return redirect(next_url(request))
    return page(request, "sign_in.html", _("Sign in"), form=form)


def sign_in_link(user: User) -> str:
    """Give an address that signs the user in.

    It works once, since signing in changes what it was made from.
    """
    return url("enter", user.pk, default_token_generator.make_token(user))


def enter(request: Request, pk: int, token: str) -> HttpResponse:
    """Sign in by the link that `sign_in_link` gave."""
    user = User.objects.filter(pk=pk, is_active=True).first()
    if user and default_token_generator.check_token(user, token):
        auth.login(request, user, "django.contrib.auth.backends.ModelBackend")
    return redirect("dashboard")


def sign_out(request: Request) -> HttpResponse:
    auth.logout(request)
    return redirect("sign-in")


def language(request: Request) -> HttpResponse:
    """Keep the chosen language in a cookie and, for a signed-in user, in the account."""
    response, chosen = redirect(next_url(request)), request.POST.get("language", "")
    if chosen in dict(settings.LANGUAGES):
        response.set_cookie(
            settings.LANGUAGE_COOKIE_NAME,
            chosen,
            365 * 86_400,
            samesite="Lax",
            secure=request.is_secure(),
        )
        if request.user.is_authenticated:
            with changing(request.user):
                user = User.objects.get(pk=request.user.pk)
                user.language = chosen
                user.save()
    return response


class _TokenForm(forms.Form):
    name = Name()


def account(request: Request) -> HttpResponse:
    """Show the user's account, change its password, or issue an API token."""
    step, secret = request.POST.get("step"), None
    password = PasswordChangeForm(request.user, request.POST if step == "password" else None)
    password.fields["old_password"].widget.attrs.pop("autofocus", None)
    password.fields["new_password1"].help_text = _("At least 10 characters, and not a common one.")
    token = _TokenForm(request.POST if step == "token" else None)
    token.fields["name"].label = _("Purpose")
    if password.is_valid():
        with changing(request.user):
            user = User.objects.get(pk=request.user.pk)
            user.set_password(password.cleaned_data["new_password1"])
            user.save()
        request.user = user
        auth.update_session_auth_hash(request, user)
        messages.success(request, _("Your password was changed."))
        return redirect("account")
    if token.is_valid():
        with changing(request.user):
            secret = Token.issue(request.user, token.cleaned_data["name"])
    tokens = Token.objects.filter(revoked=None).select_related("user").order_by("id")
    if not request.user.may("administrator"):
        tokens = tokens.filter(user=request.user)
    lead = f"{request.user} · {request.user.get_role_display()}"
    return page(
        request,
        "account.html",
        _("Your account"),
        lead=lead,
        password=password,
        token=token,
        tokens=tokens,
        secret=secret,
    )


def revoke(request: Request, pk: int) -> HttpResponse:
    """Revoke an API token: one's own or, for an administrator, anyone's."""
    with changing(request.user):
        own = {} if request.user.may("administrator") else {"user": request.user}
        token = get_object_or_404(Token, pk=pk, **own)
        token.revoked = token.revoked or timezone.now()
        token.save()
    messages.success(request, _("The token was revoked."))
    return redirect("account")


def health(request: Request) -> HttpResponse:
    """Answer a health check. Getting this far took a query, so the database answers."""
    return JsonResponse({"status": "ok"})
