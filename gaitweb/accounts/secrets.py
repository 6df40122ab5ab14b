"""Secrets that are shown once and stored only as a digest."""

import hashlib
import secrets


def new_secret() -> str:
    return secrets.token_hex(24)


def digest(secret: str) -> str:
    # A fast hash is enough: the secret is random, so there is no dictionary to try.
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
