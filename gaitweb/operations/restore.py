"""Loading an archive into an empty installation, wholly or not at all."""

import json
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import islice
from typing import IO

from django.core.exceptions import SuspiciousOperation, ValidationError
from django.core.files import File
from django.core.files.storage import default_storage
from django.core.management.color import no_style
from django.db import DataError, IntegrityError, connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import Model

from gaitweb import locks
from gaitweb.operations import archive, schema
from gaitweb.operations.archive import ArchiveError, Manifest
from gaitweb.outages import OUTAGES

ROWS_AT_A_TIME = 200
# A server that was started and never used has rows here, such as the link for its first admin.
DISPOSABLE = {"accounts.invitation", "recordings.discardedfile"}
UNLOADABLE = (DataError, IntegrityError, SuspiciousOperation, ValidationError, ValueError)


def restore(stream: IO[bytes]) -> Manifest:
    """Build the tables as the archive knew them, fill them, then migrate to the present."""
    zipped, manifest = archive.opened(stream)
    migrations = frozenset((app, name) for app, name in manifest.migrations)
    tables = _tables(manifest, migrations)
    with locks.exclusive(locks.SCHEMA):
        _require_empty()
        archive.verify(zipped, manifest)
        try:
            with _files_in_place(zipped, manifest), _one_transaction():
                _make_empty_tables(migrations)
                for label, table in tables.items():
                    with zipped.open(archive.table_member(label)) as lines:
                        _load(table, manifest.columns[label], lines)
                _settle(tables)
                _migrate()
        except UNLOADABLE as error:
            raise ArchiveError(
                f"The archive holds something that cannot be loaded ({error}). Nothing was "
                "restored. Correct it in the installation that it came from, and back up again."
            ) from error
    return manifest


def _tables(manifest: Manifest, migrations: schema.Migrations) -> dict[str, type[Model]]:
    if migrations <= schema.known():
        tables = schema.tables_at(migrations)
        expected = {label: set(schema.fields_of(table)) for label, table in tables.items()}
        if expected == {label: set(columns) for label, columns in manifest.columns.items()}:
            return tables
    raise ArchiveError(
        f"This archive has tables that this gaitweb does not know. Version {manifest.version} "
        "wrote it: restore it with that version or a later one."
    )


def _require_empty() -> None:
    present = schema.applied()
    if not present <= schema.known() or any(
        table._base_manager.exists()
        for label, table in schema.tables_at(present).items()
        if label not in DISPOSABLE
    ):
        raise ArchiveError(
            "This installation is not empty, and a restore never overwrites. "
            "Point GAITWEB_DATA at a new folder, or DATABASE_URL at a new database."
        )


@contextmanager
def _files_in_place(zipped: zipfile.ZipFile, manifest: Manifest) -> Iterator[None]:
    """The store may hold the files already, as when only the database is being replaced."""
    added = []
    try:
        for path in manifest.files:
            member = archive.FILES + path
            if default_storage.exists(path):
                with default_storage.open(path) as held:
                    if archive.digest_of(held) == manifest.sha256[member]:
                        continue
                default_storage.delete(path)
            added.append(path)
            with zipped.open(member) as content:
                default_storage.save(path, File(content))
        yield
    except BaseException:
        with suppress(*OUTAGES):
            for path in added:
                default_storage.delete(path)
        raise


@contextmanager
def _one_transaction() -> Iterator[None]:
    # SQLite changes tables only with foreign keys off, and turns them off only between
    # transactions. `_settle` checks them instead.
    with connection.constraint_checks_disabled(), transaction.atomic():
        yield


def _make_empty_tables(migrations: schema.Migrations) -> None:
    present = schema.applied()
    if present == migrations:
        for label in DISPOSABLE & set(tables := schema.tables_at(present)):
            tables[label]._base_manager.all().delete()
        return
    with connection.schema_editor() as editor:
        for table in schema.tables_at(present).values():
            if not table._meta.auto_created:  # those go with their owners
                editor.delete_model(table)
    for app, name in present:
        MigrationRecorder(connection).record_unapplied(app, name)
    _migrate(migrations)


def _migrate(wanted: schema.Migrations | None = None) -> None:
    # PostgreSQL alters no table while checks of its rows are still pending.
    executor = MigrationExecutor(connection, lambda *_: connection.check_constraints([]))
    nodes = executor.loader.graph.node_map
    wanted = frozenset(nodes) if wanted is None else wanted
    # Only the last ones: Django would go back to a target that an earlier target had passed.
    executor.migrate(sorted(key for key in wanted if not nodes[key].children & wanted))


def _load(table: type[Model], columns: list[str], lines: IO[bytes]) -> None:
    """By plain INSERT, since saving a model would refresh its automatic timestamps."""
    fields = [schema.fields_of(table)[name] for name in columns]
    quote = connection.ops.quote_name
    names = ", ".join(quote(str(field.column)) for field in fields)
    insert = f"INSERT INTO {quote(table._meta.db_table)} ({names}) "
    insert += f"VALUES ({', '.join(['%s'] * len(fields))})"
    rows = (
        [
            field.get_db_prep_save(field.to_python(value), connection)
            for field, value in zip(fields, json.loads(line), strict=True)
        ]
        for line in lines
    )
    with connection.cursor() as cursor:
        while batch := list(islice(rows, ROWS_AT_A_TIME)):
            cursor.executemany(insert, batch)


def _settle(tables: Mapping[str, type[Model]]) -> None:
    connection.check_constraints()
    with connection.cursor() as cursor:
        for statement in connection.ops.sequence_reset_sql(no_style(), list(tables.values())):
            cursor.execute(statement)
