"""The OpenID Connect provider. Authlib checks state, nonce, PKCE and the token's signature."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse

logger = logging.getLogger(__name__)

TIMEOUT_S = 10
SIGNATURES = ["RS256", "RS384", "RS512", "PS256", "PS384", "PS512", "ES256", "ES384", "ES512"]


def send_to(request: HttpRequest, return_url: str, afresh: bool) -> HttpResponse:
    """`afresh` has the provider ask who it is, even where it remembers somebody."""
    options = {"prompt": "login"} if afresh else {}
    with _refusing():
        response: HttpResponse = _client().authorize_redirect(request, return_url, **options)
        return response


def claims_from(request: HttpRequest) -> dict[str, Any]:
    """Of the person whom the provider has sent back."""
    with _refusing():
        client = _client()
        issuer = client.load_server_metadata()["issuer"]
        expected = {"iss": {"values": [issuer]}, "aud": {"values": [settings.OIDC_CLIENT_ID]}}
        return dict(client.authorize_access_token(request, claims_options=expected)["userinfo"])


def _client() -> Any:
    from authlib.integrations.django_client import OAuth  # slow, and most clinics never need it

    issuer = settings.OIDC_ISSUER.rstrip("/")
    client = OAuth().register(
        "provider",
        client_id=settings.OIDC_CLIENT_ID,
        client_secret=settings.OIDC_CLIENT_SECRET or None,
        server_metadata_url=f"{issuer}/.well-known/openid-configuration",
        client_kwargs={
            "scope": "openid profile email",
            "code_challenge_method": "S256",
            "default_timeout": TIMEOUT_S,
        },
    )
    metadata = client.load_server_metadata()
    if str(metadata["issuer"]).rstrip("/") != issuer:
        raise ValidationError(
            "The provider goes by another address than GAITWEB_OIDC_ISSUER. Ask an admin to "
            "correct that, and meanwhile sign in with a password."
        )
    metadata["id_token_signing_alg_values_supported"] = SIGNATURES  # never "none"
    return client


@contextmanager
def _refusing() -> Iterator[None]:
    from authlib.common.errors import AuthlibBaseError
    from joserfc.errors import JoseError
    from requests import RequestException

    name = settings.OIDC_NAME
    try:
        yield
    except RequestException as error:
        logger.warning("The OpenID Connect provider did not answer (%s)", type(error).__name__)
        raise ValidationError(
            f"gaitweb cannot reach {name}. Try again later, or sign in with a password."
        ) from error
    except (AuthlibBaseError, JoseError, KeyError, TypeError, ValueError, RuntimeError) as error:
        code = getattr(error, "error", None) or type(error).__name__
        logger.warning("An OpenID Connect sign-in was refused (%.40r)", code)
        raise ValidationError(
            f"Signing in with {name} was cancelled, took too long, or could not be verified. "
            "Try again, and ask an admin if it recurs."
        ) from error
