"""Kombu's filesystem transport, made safe against crashes, full disks and half-written messages."""

import time
import uuid
from contextlib import suppress
from pathlib import Path
from queue import Empty
from typing import Any

from kombu.transport import filesystem, virtual
from kombu.utils.json import dumps, loads


class Channel(filesystem.Channel):
    # Without fanout the bindings stay in memory, and no file of them can be left damaged.
    supports_fanout = False
    get_table = virtual.Channel.get_table

    # The two base classes name the second argument differently.
    def _put(self, queue: str, message: Any, **_: Any) -> None:  # type: ignore[override]
        folder = self._folder(queue)
        folder.mkdir(parents=True, exist_ok=True)
        draft = folder / f"{time.time_ns()}_{uuid.uuid4()}.draft"
        try:
            draft.write_text(dumps(message))
            draft.rename(draft.with_suffix(".msg"))
        finally:
            draft.unlink(missing_ok=True)

    def _get(self, queue: str, timeout: Any = None) -> Any:
        for message in self._messages(queue):
            # Whoever deletes it has it. One that a power cut left empty is dropped.
            with suppress(OSError, ValueError):
                content = message.read_bytes()
                message.unlink()
                return loads(content)
        raise Empty

    def _size(self, queue: str) -> int:
        return len(self._messages(queue))

    def _messages(self, queue: str) -> list[Path]:
        try:
            return sorted(self._folder(queue).glob("*.msg"), key=str)
        except OSError:
            return []

    def _folder(self, queue: str) -> Path:
        return Path(self.transport_options["folder"]) / queue


class Transport(filesystem.Transport):
    """Runs on Celery's event loop, as Redis does.

    Otherwise the pool's processes share one lock, and one that is killed holding it stops them all.
    """

    Channel = Channel
    cycle: Any
    implements = virtual.Transport.implements.extend(asynchronous=True)

    def register_with_event_loop(self, connection: Any, loop: Any) -> None:
        loop.on_tick.add(self._deliver_waiting)
        loop.call_repeatedly(self.polling_interval, lambda: None)  # only so that the loop ticks

    def _deliver_waiting(self) -> None:
        with suppress(Empty):
            while True:
                self.cycle.get(self._deliver)
