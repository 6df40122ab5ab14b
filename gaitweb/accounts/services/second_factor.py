"""A second factor: the codes of an authenticator app, and recovery codes for a lost phone."""

import math
import secrets
from base64 import b32encode
from urllib.parse import quote, urlencode

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django_otp.oath import TOTP

from gaitweb.accounts.models import Action, Authenticator, SignInPolicy, User
from gaitweb.accounts.secrets import digest
from gaitweb.accounts.services import audit

RECOVERY_CODES = 10
WRONG = "That code is not right, or was used already. Type the one that the app shows now."


def is_required() -> bool:
    return SignInPolicy.objects.filter(second_factor_required=True).exists()


def is_set_up(user: User) -> bool:
    return Authenticator.objects.filter(user=user).exists()


@transaction.atomic
def require(admin: User, required: bool) -> None:
    if required and not is_set_up(admin):
        raise ValidationError("Set up your own second factor first, on your account page.")
    if required != is_required():
        rule = {"second_factor_required": required}
        policy, _ = SignInPolicy.objects.update_or_create(defaults=rule)
        detail = f"second factor {'required' if required else 'optional'}"
        audit.record(admin, Action.CHANGED, policy, detail)


def new_key() -> str:
    return secrets.token_hex(20)


def key_to_type(key: str) -> str:
    return b32encode(bytes.fromhex(key)).decode()


def key_to_scan(user: User, key: str) -> str:
    fields = urlencode({"secret": key_to_type(key), "issuer": "gaitweb"})
    return f"otpauth://totp/gaitweb:{quote(user.username, safe='')}?{fields}"


@transaction.atomic
def set_up(user: User, key: str, code: str) -> list[str]:
    """Keep the key once its app has shown a right code. Returns the recovery codes."""
    authenticator = Authenticator(user=user, key=key, name="app")
    if not _takes_app_code(authenticator, _plain(code)):
        raise ValidationError({"code": f"{WRONG} Check that the phone's clock is right."})
    User.objects.select_for_update(no_key=True).get(pk=user.pk)
    if is_set_up(user):
        raise ValidationError("A second factor has just been set up for you in another window.")
    audit.record(user, Action.CHANGED, user, "set up a second factor")
    return _deal_recovery_codes(authenticator)


def verify(user: User, code: str) -> None:
    """Take a code of the app, or a recovery code, once."""
    with transaction.atomic():  # ended before the refusal, so that the failure is counted
        authenticator = Authenticator.objects.select_for_update().get(user=user)
        allowed, why = authenticator.verify_is_allowed()
        if not allowed:
            wait_s = math.ceil((why["locked_until"] - timezone.now()).total_seconds())
            refusal = f"Too many wrong codes. Wait {max(wait_s, 1)} s, or ask an admin for a reset."
        elif _takes_app_code(authenticator, _plain(code)) or _takes_recovery(authenticator, code):
            authenticator.throttle_reset()
            return
        else:
            authenticator.throttle_increment()
            refusal = WRONG
    raise ValidationError({"code": refusal})


def renew_recovery_codes(user: User, code: str) -> list[str]:
    verify(user, code)
    with transaction.atomic():
        audit.record(user, Action.CHANGED, user, "new recovery codes")
        return _deal_recovery_codes(Authenticator.objects.select_for_update().get(user=user))


def remove(user: User, code: str) -> None:
    """Where one is required, the user is then asked to set up another, as on a new phone."""
    verify(user, code)
    with transaction.atomic():
        Authenticator.objects.filter(user=user).delete()
        audit.record(user, Action.CHANGED, user, "removed the second factor")


def _plain(code: str) -> str:
    return "".join(code.split()).replace("-", "").lower()


def _takes_app_code(authenticator: Authenticator, code: str) -> bool:
    totp = TOTP(bytes.fromhex(authenticator.key))
    totp.time = timezone.now().timestamp()
    if not (len(code) == 6 and code.isdecimal()):
        return False
    if taken := totp.verify(int(code), tolerance=1, min_t=authenticator.last_step + 1):
        authenticator.last_step = totp.t()
    return bool(taken)


def _takes_recovery(authenticator: Authenticator, code: str) -> bool:
    if (typed := digest(_plain(code))) not in authenticator.recovery_digests:
        return False
    authenticator.recovery_digests.remove(typed)
    audit.record(authenticator.user, Action.CHANGED, authenticator.user, "used a recovery code")
    return True


def _deal_recovery_codes(authenticator: Authenticator) -> list[str]:
    codes = ["-".join(secrets.token_hex(2) for _ in range(4)) for _ in range(RECOVERY_CODES)]
    authenticator.recovery_digests = [digest(_plain(code)) for code in codes]
    authenticator.save()
    return codes
