from queue import Empty

import pytest
from kombu import Connection

from gaitweb.jobs.transport import Transport


def test_messages_come_in_order_past_damaged_and_unfinished_ones(tmp_path):
    with Connection(transport=Transport, transport_options={"folder": tmp_path}) as broker:
        lane = broker.SimpleQueue("short", no_ack=True)
        for number in range(3):
            lane.put(number)
        (tmp_path / "short" / "0_emptied_by_a_power_cut.msg").touch()
        (tmp_path / "short" / "0_being_written.draft").write_text("{")
        assert [lane.get_nowait().payload for _ in range(3)] == [0, 1, 2]
        with pytest.raises(Empty):
            lane.get_nowait()
        assert lane.qsize() == 0
