"""Links that release 1.0.0 stored, each with its walk's details on its own row."""

import pytest
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.utils import timezone
from django.utils.crypto import salted_hmac

from gaitweb.accounts.secrets import digest
from gaitweb.recorder.models import LIFE, RecorderLink
from gaitweb.recordings.models import Recording
from tests.gaitweb.recorder.phones import ANOTHER, WALK, Phone


@pytest.mark.django_db(transaction=True)
def test_they_go_on_as_they_were(member, subject, upload):
    arrived, now = upload(WALK, subject=subject, wait=False), timezone.now()
    before = MigrationExecutor(connection).migrate([("recorder", "0001_initial")])
    links = {
        "used": {"used_at": now, "recording_id": arrived.pk},
        "opened": {"opened_at": now, "test": "10_metre", "aid": "cane", "known_distance_m": 10},
    }
    phones = {secret: Phone(secret) for secret in links}
    for secret, fields in links.items():
        before.apps.get_model("recorder", "RecorderLink").objects.create(
            digest=digest(secret),
            subject_id=subject.pk,
            issued_by_id=member.pk,
            issuer_stamp=member.get_session_auth_hash(),
            expires_at=now + LIFE,
            **fields,
        )
        ticket = salted_hmac("recorder ticket", digest(secret), algorithm="sha256")
        phones[secret].ticket = ticket.hexdigest()
    executor = MigrationExecutor(connection)
    executor.migrate(executor.loader.graph.leaf_nodes())

    assert RecorderLink.objects.get(used_at=now).first.recording == arrived
    assert [phones["used"].send(each).status_code for each in (WALK, ANOTHER)] == [202, 409]
    assert [phones["opened"].send(each).status_code for each in (ANOTHER, WALK)] == [202, 409]
    added = Recording.objects.exclude(pk=arrived.pk).values_list("test", "aid", "known_distance_m")
    assert list(added) == [("10_metre", "cane", 10)]
