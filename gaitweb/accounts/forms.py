from django import forms
from django.contrib.auth import authenticate
from django.contrib.auth.forms import AuthenticationForm
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.http import HttpRequest

from gaitweb.accounts.models import ApiToken, User
from gaitweb.web.forms import Form


def password_field(label: str, autocomplete: str, help_text: str = "") -> forms.CharField:
    widget = forms.PasswordInput({"autocomplete": autocomplete})
    return forms.CharField(label=label, strip=False, widget=widget, help_text=help_text)


class SignInForm(AuthenticationForm):
    error_messages = {
        **AuthenticationForm.error_messages,
        "invalid_login": "That user name and password do not match. An admin can reset yours.",
    }


class AccountForm(Form):
    def __init__(self, request: HttpRequest, user: User | None) -> None:
        super().__init__(request)
        self.request, self.user = request, user


class NewPasswordForm(AccountForm):
    password = password_field("New password", "new-password", "At least 10 characters.")
    repeated = password_field("New password again", "new-password")

    def clean_password(self) -> str:
        password: str = self.cleaned_data["password"]
        validate_password(password, self.user or User(username=self.data.get("username", "")))
        return password

    def clean_repeated(self) -> None:
        if self.cleaned_data["repeated"] != self.data.get("password"):
            raise ValidationError("The two passwords differ.")


class FirstAdminForm(NewPasswordForm):
    model, model_fields = User, ("username",)
    field_order = ["username"]


class CurrentPasswordForm(AccountForm):
    """So that whoever finds a screen unlocked cannot make the account theirs."""

    current = password_field("Current password", "current-password")
    field_order = ["current"]

    def clean_current(self) -> None:
        typed = {"username": str(self.user), "password": self.cleaned_data["current"]}
        if authenticate(self.request, **typed) is None:  # counted, as guesses at sign-in are
            raise ValidationError("That is not your current password.")


class ChangePasswordForm(CurrentPasswordForm, NewPasswordForm):
    pass


class CodeForm(Form):
    code = forms.CharField(
        max_length=40,
        help_text="The six digits in your authenticator app, or one of your recovery codes.",
        widget=forms.TextInput({"autocomplete": "one-time-code", "autofocus": True}),
    )


class SetUpForm(CurrentPasswordForm):
    code = forms.CharField(
        label="The six digits that the app shows",
        max_length=40,
        widget=forms.TextInput({"autocomplete": "one-time-code", "inputmode": "numeric"}),
    )
    field_order = ["code"]

    def __init__(self, request: HttpRequest, user: User) -> None:
        super().__init__(request, user)
        if not user.has_usable_password():
            del self.fields["current"]


class TokenForm(Form):
    model, model_fields = ApiToken, ("name",)
    widgets = {"name": forms.TextInput({"placeholder": "What will use it?"})}
