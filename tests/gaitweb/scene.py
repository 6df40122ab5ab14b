"""One of everything, under awkward names, and the address of each route that shows it."""

from django.core.files.base import ContentFile
from django.urls import URLResolver, get_resolver, reverse

from gaitweb.accounts.services import tokens, users
from gaitweb.identification.services import evaluation
from gaitweb.imports.services import batch
from gaitweb.recorder import home
from gaitweb.recorder import services as recorder
from gaitweb.recordings.models import Device
from gaitweb.workflows.services import demo

MARKUP = "<script>zq('\"&)</script>"
TELLTALE = "zq"  # in every name, and so in any page that leaks one


def routes(resolver=None, namespace=""):
    for entry in (resolver or get_resolver()).url_patterns:
        if isinstance(entry, URLResolver):
            inner = f"{entry.namespace}:" if entry.namespace else namespace
            yield from routes(entry, inner)
        else:
            yield f"{namespace}{entry.name}", entry


def set_scene(gallery, admin, member, add_subject, upload, work):
    """Returns a function from a route's name to its address."""
    gallery.name = MARKUP
    gallery.save()
    subject, other = add_subject(MARKUP, name=MARKUP), add_subject("=1+1 zq")
    for walker, person in enumerate((subject, other), start=1):
        upload((walker, 0), subject=person, enrol=True)
        upload((walker, 1), subject=person)
    walk = upload((1, 2), name="<script>zq.csv", subject=subject, notes=MARKUP)
    device = Device.objects.create(gallery=gallery, name=MARKUP, bias={})
    imported = batch.start(admin, gallery, ContentFile(b"subject\n<script>zq\n", "<script>zq.csv"))
    evaluated = evaluation.start(admin, gallery)
    work()
    invited = users.create(admin, "invited")
    values = {
        "gallery_id": gallery.pk,
        "subject_id": subject.pk,
        "walk_id": walk.pk,
        "recording_id": walk.pk,
        "day": walk.walked_on,
        "file_id": walk.originals.get().pk,
        "other_id": subject.recordings.last().pk,
        "link_id": recorder.issue(member, subject)[0].pk,
        "home_id": home.issue(member, subject)[0].pk,
        "device_id": device.pk,
        "evaluation_id": evaluated.pk,
        "import_id": imported.pk,
        "user_id": invited.pk,
        "token_id": tokens.issue(member, "mine")[0].pk,
        "job_id": walk.pk,
        "kind": "recording",
        "secret": users.invite(invited).split("/")[-2],
        "name": next(iter(demo.SAMPLES)),
    }
    patterns = dict(routes())

    def address(name):
        own = values | {"pk": values.get(f"{name.removeprefix('api:').split('-')[0]}_id")}
        return reverse(name, kwargs={key: own[key] for key in patterns[name].pattern.converters})

    return address
