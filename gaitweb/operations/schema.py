"""gaitweb's tables as they stood at any set of migrations, which need not be the newest."""

from collections.abc import Iterable
from functools import cache

from django.apps import apps
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import Field, Model

Migration = tuple[str, str]  # app and name
Migrations = frozenset[Migration]
# Django's own tables are left out everywhere: they hold only sign-ins and failed attempts.
FOREIGN_APPS = {"auth", "axes", "contenttypes", "sessions"}


def applied() -> Migrations:
    return _ours(MigrationRecorder(connection).applied_migrations())


@cache
def known() -> Migrations:
    return _ours(MigrationLoader(None).graph.nodes)


@cache
def tables_at(migrations: Migrations) -> dict[str, type[Model]]:
    if not migrations:
        return {}
    state = MigrationLoader(None).project_state(sorted(migrations))
    own = {app.label for app in apps.get_app_configs() if app.name.startswith("gaitweb.")}
    models = state.apps.get_models(include_auto_created=True)
    return {
        model._meta.label_lower: model
        for model in sorted(models, key=lambda model: model._meta.label_lower)
        if model._meta.app_label in own and model._meta.managed and not model._meta.proxy
    }


def fields_of(table: type[Model]) -> dict[str, Field]:
    return {field.attname: field for field in table._meta.local_concrete_fields}


def _ours(migrations: Iterable[Migration]) -> Migrations:
    return frozenset((app, name) for app, name in migrations if app not in FOREIGN_APPS)
