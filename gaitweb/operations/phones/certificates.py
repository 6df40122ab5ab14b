"""A certificate for one address, and the root that a phone can install to trust it.

The root's key signs that one certificate and is never stored, so the root cannot be made to vouch
for another site, even on a phone that ignores its constraints. A new certificate has a new root.
"""

import tempfile
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from ipaddress import IPv4Address, IPv4Network
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.x509.oid import ExtendedKeyUsageOID, NameOID
from django.conf import settings
from django.utils import timezone

from gaitweb.storage import flush

LIFE = timedelta(days=820)  # iOS takes 825 days at most, under a root that its user installed
BACKDATED = timedelta(days=1)  # for a phone whose clock is behind
RENEW_WITH = timedelta(days=14)


@dataclass(frozen=True)
class Certificate:
    path: Path  # the key, the certificate and the root
    root: x509.Certificate

    @property
    def renew_at(self) -> datetime:
        return self.root.not_valid_after_utc - RENEW_WITH

    @property
    def fingerprint(self) -> str:
        return self.root.fingerprint(hashes.SHA256()).hex(" ").upper()

    @property
    def root_name(self) -> str:
        return str(self.root.subject.get_attributes_for_oid(NameOID.COMMON_NAME)[0].value)

    def root_file(self) -> bytes:
        return self.root.public_bytes(serialization.Encoding.DER)


def kept(address: IPv4Address) -> Certificate | None:
    """One for each address, so that a laptop that comes back to a network is trusted again."""
    path = _path(address)
    with suppress(FileNotFoundError, ValueError):
        _, root = x509.load_pem_x509_certificates(path.read_bytes())
        return Certificate(path, root)
    return None


def current(address: IPv4Address) -> Certificate:
    """The kept one, unless it is missing, damaged or near its end."""
    found, now = kept(address), timezone.now()
    if found and found.root.not_valid_before_utc <= now < found.renew_at:
        return found
    key, certificate, root = _issue(address, now - BACKDATED)
    pem, path = serialization.Encoding.PEM, _path(address)
    path.parent.mkdir(mode=0o700, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=path.parent) as folder:
        draft = Path(folder, path.name)
        draft.touch(0o600)
        draft.write_bytes(
            key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
            + certificate.public_bytes(pem)
            + root.public_bytes(pem)
        )
        flush(draft)
        draft.replace(path)
    return Certificate(path, root)


def _path(address: IPv4Address) -> Path:
    return settings.DATA_FOLDER / "phones" / f"{address}.pem"


def _issue(
    address: IPv4Address, start: datetime
) -> tuple[ec.EllipticCurvePrivateKey, x509.Certificate, x509.Certificate]:
    root_key, key = (ec.generate_private_key(ec.SECP256R1()) for _ in range(2))
    issuer = _name(f"gaitweb {address} ({start + BACKDATED:%Y-%m-%d})")

    def drafted(
        subject: x509.Name, own: ec.EllipticCurvePrivateKey, *critical: x509.ExtensionType
    ) -> x509.CertificateBuilder:
        builder = x509.CertificateBuilder(
            issuer, subject, own.public_key(), x509.random_serial_number(), start, start + LIFE
        )
        for extension in critical:
            builder = builder.add_extension(extension, critical=True)
        for extension in (
            x509.ExtendedKeyUsage([ExtendedKeyUsageOID.SERVER_AUTH]),
            x509.SubjectKeyIdentifier.from_public_key(own.public_key()),
            x509.AuthorityKeyIdentifier.from_issuer_public_key(root_key.public_key()),
        ):
            builder = builder.add_extension(extension, critical=False)
        return builder

    # A kind of name that is not listed would be free, so host names are held to a reserved one.
    permitted = [x509.IPAddress(IPv4Network(address)), x509.DNSName("invalid")]
    root = drafted(
        issuer,
        root_key,
        x509.BasicConstraints(ca=True, path_length=0),
        x509.NameConstraints(permitted, None),
        _usage(signs_certificates=True),
    )
    certificate = drafted(
        _name("gaitweb recorder"),
        key,
        x509.BasicConstraints(ca=False, path_length=None),
        _usage(signs_certificates=False),
    ).add_extension(x509.SubjectAlternativeName([x509.IPAddress(address)]), critical=False)
    return key, certificate.sign(root_key, hashes.SHA256()), root.sign(root_key, hashes.SHA256())


def _name(text: str) -> x509.Name:
    return x509.Name([x509.NameAttribute(NameOID.COMMON_NAME, text)])


def _usage(signs_certificates: bool) -> x509.KeyUsage:
    return x509.KeyUsage(
        digital_signature=not signs_certificates,
        key_cert_sign=signs_certificates,
        content_commitment=False,
        key_encipherment=False,
        data_encipherment=False,
        key_agreement=False,
        crl_sign=False,
        encipher_only=False,
        decipher_only=False,
    )
