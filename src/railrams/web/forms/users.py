"""The form for an account."""

from typing import Any

from django import forms
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError

from railrams.language import _ as gettext
from railrams.web.forms.records import RecordForm
from railrams.workspace.lazy_text import _
from railrams.workspace.models import User
from railrams.workspace.records.accounts import LAST_ADMINISTRATOR, leaves_no_administrator


class UserForm(RecordForm):
    """A user's account, as an administrator edits it."""

    new_password = forms.CharField(
        label=_("Password"),
        strip=False,
        max_length=500,
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
    )

    class Meta:
        model = User
        fields = ["username", "name", "role", "language", "is_active"]

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        if self.instance.pk:
            self.fields["new_password"].required = False
            self.fields["new_password"].help_text = _("Leave it empty to keep the present one.")

    def check(self) -> None:
        if leaves_no_administrator(self.instance):
            raise ValidationError({"role": gettext(LAST_ADMINISTRATOR)})
        if password := self.cleaned_data["new_password"]:
            try:
                validate_password(password, self.instance)
            except ValidationError as error:
                raise ValidationError({"new_password": error}) from None
            self.instance.set_password(password)
