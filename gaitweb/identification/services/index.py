"""Each worker's matchers for the galleries it has searched, kept level with the database."""

import threading
import time
from collections import OrderedDict
from collections.abc import Iterator
from contextlib import contextmanager
from uuid import UUID

from django.db import connection
from django.db.models import QuerySet

from gaitweb.galleries.models import Gallery
from gaitweb.recordings.models import Features
from gaitweb.recordings.services.features import unpack
from processing.identification import METHODS, matcher
from processing.identification.protocol import Entry
from processing.placement import Placement

MOST_WALKS = 15_000  # over all galleries held; the one being searched always stays
MOST_GALLERIES = 32
FORGET_EVERY_S = 20


class Index:
    def __init__(self) -> None:
        self.matchers = {name: matcher(name) for name in METHODS}
        self.revision = -1
        self.keys: dict[str, set[str]] = {name: set() for name in METHODS}
        self.outdated: dict[str, set[str]] = {name: set() for name in METHODS}

    def __len__(self) -> int:
        return max(map(len, self.keys.values()))

    def catch_up(self, gallery: Gallery) -> None:
        """Read only what changed since the last search."""
        if gallery.revision == self.revision:
            return
        if gallery.removal_revision > self.revision:
            enrolled = {str(key) for key in gallery.templates.values_list("pk", flat=True)}
            self._drop(set().union(*self.keys.values(), *self.outdated.values()) - enrolled)
        newer = gallery.templates.filter(revision__gt=self.revision)
        self._drop({str(key) for key in newer.values_list("pk", flat=True)})
        rows = Features.objects.filter(recording__in=newer.values("pk"))
        for method, version, entry in entries(rows):
            if method not in self.matchers:
                continue
            if version == self.matchers[method].version:
                self.matchers[method].add(entry)
                self.keys[method].add(entry.key)
            else:
                self.outdated[method].add(entry.key)
        self.revision = gallery.revision

    def _drop(self, keys: set[str]) -> None:
        for name, each in self.matchers.items():
            for key in keys & self.keys[name]:
                each.remove(key)
            self.keys[name] -= keys
            self.outdated[name] -= keys


_held: OrderedDict[UUID, Index] = OrderedDict()
_in_use = threading.Lock()


@contextmanager
def searching(gallery: Gallery) -> Iterator[Index]:
    with _in_use:
        yield index_of(gallery)


def forget_removed() -> None:
    """Drop whoever has left a gallery since it was last searched."""
    with _in_use:
        now = Gallery.objects.in_bulk(list(_held))
        for key, index in list(_held.items()):
            if key not in now:
                del _held[key]
            elif now[key].removal_revision > index.revision:
                index_of(now[key])


def keep_forgetting() -> None:
    """Start the thread by which an erased subject leaves this process, however idle it is."""

    def watch() -> None:
        while True:
            time.sleep(FORGET_EVERY_S)
            try:
                forget_removed()
            except Exception:  # then nobody can say who may stay
                with _in_use:
                    _held.clear()
            connection.close()  # this thread's own

    threading.Thread(target=watch, daemon=True).start()


def index_of(gallery: Gallery) -> Index:
    # Taken out while it changes, so that an error cannot leave a half-updated one behind.
    index = _held.pop(gallery.pk) if gallery.pk in _held else Index()
    index.catch_up(gallery)
    while _held and (
        len(_held) >= MOST_GALLERIES or len(index) + sum(map(len, _held.values())) > MOST_WALKS
    ):
        _held.popitem(last=False)
    _held[gallery.pk] = index
    return index


def entries(rows: QuerySet[Features]) -> Iterator[tuple[str, int, Entry]]:
    """The method, version and entry of each row. Subjects and walks go by their ids."""
    columns = rows.order_by("recording__created_at").values_list(
        "method",
        "version",
        "layout",
        "numbers",
        "recording_id",
        "recording__subject_id",
        "recording__placement",
        "recording__pace",
        "recording__walked_on",
    )
    for row in columns.iterator(500):
        method, version, layout, numbers, key, subject, placement, pace, day = row
        template = unpack(layout, bytes(numbers))
        entry = Entry(str(key), str(subject), Placement(placement), template, pace or None, day)
        yield method, version, entry
