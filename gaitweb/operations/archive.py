"""The backup's file format: a zip of tables and stored files, with a manifest of their digests.

manifest.json           Manifest, below
tables/APP.MODEL.jsonl  one JSON array for each row, in the order of the manifest's columns
files/PATH              each stored file that a row refers to
"""

import hashlib
import json
import time
import zipfile
import zlib
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from typing import IO

FORMAT = 1
PRODUCT = "gaitweb"
MANIFEST, TABLES, FILES = "manifest.json", "tables/", "files/"
# What zipfile raises for a flipped bit, depending on where it is.
UNREADABLE = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValueError, RuntimeError, OSError)


class ArchiveError(Exception):
    """Why a backup or restore was refused, and what to do about it."""


@dataclass
class Manifest:
    version: str  # of the gaitweb that wrote it
    created_at: str
    migrations: list[list[str]]  # [app, name] of each one applied
    columns: dict[str, list[str]] = field(default_factory=dict)  # by table
    rows: dict[str, int] = field(default_factory=dict)  # by table
    sha256: dict[str, str] = field(default_factory=dict)  # by member
    missing: list[str] = field(default_factory=list)  # files that the store had lost
    product: str = PRODUCT
    format: int = FORMAT

    @property
    def files(self) -> list[str]:
        return [name.removeprefix(FILES) for name in self.sha256 if name.startswith(FILES)]

    def summary(self) -> str:
        return f"{sum(self.rows.values()):,} rows and {len(self.files):,} files"


def table_member(label: str) -> str:
    return f"{TABLES}{label}.jsonl"


def add(archive: zipfile.ZipFile, manifest: Manifest, name: str, chunks: Iterable[bytes]) -> None:
    digest = hashlib.sha256()
    with archive.open(name, "w", force_zip64=True) as member:
        for chunk in chunks:
            digest.update(chunk)
            member.write(chunk)
    manifest.sha256[name] = digest.hexdigest()


def seal(archive: zipfile.ZipFile, manifest: Manifest) -> None:
    """Written last, so that an archive cut short is never taken for a whole one."""
    entry = zipfile.ZipInfo(MANIFEST, time.localtime()[:6])
    archive.writestr(entry, json.dumps(asdict(manifest), indent=1), zipfile.ZIP_DEFLATED)


def opened(stream: IO[bytes]) -> tuple[zipfile.ZipFile, Manifest]:
    try:
        archive = zipfile.ZipFile(stream)
        stated = json.loads(archive.read(MANIFEST))
        if stated["product"] != PRODUCT:
            raise ValueError
        if stated["format"] > FORMAT:
            raise ArchiveError(
                f"This archive has format {stated['format']}, and this gaitweb reads up to "
                f"{FORMAT}. Upgrade gaitweb, then restore again."
            )
        return archive, Manifest(**stated)
    except (*UNREADABLE, TypeError) as error:
        raise ArchiveError(
            "This is not a gaitweb archive, or it is cut short or damaged. "
            "Give a whole file that `gaitweb backup` wrote."
        ) from error


def verify(archive: zipfile.ZipFile, manifest: Manifest) -> None:
    for name in {*manifest.sha256, *map(table_member, manifest.columns)}:
        try:
            with archive.open(name) as member:
                intact = digest_of(member) == manifest.sha256[name]
        except UNREADABLE:
            intact = False
        if not intact:
            raise ArchiveError(
                f"The archive is damaged: {name} is missing or fails its checksum. "
                "Use another copy or an earlier backup."
            )


def digest_of(stream: IO[bytes]) -> str:
    digest = hashlib.sha256()
    while chunk := stream.read(2**20):
        digest.update(chunk)
    return digest.hexdigest()
