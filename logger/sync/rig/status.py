"""A rig's retained status: plain JSON for any subscriber. See docs/schemas/status.json."""

import json
import math
import secrets
import time
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, datetime

from logger.presentation.tabular.formats import iso_time
from logger.presentation.tabular.json_documents import Document
from logger.record import Record
from logger.record.service_link.health import Health
from logger.record.storage.database import RecordUnavailableError
from logger.sync.protocol.messages import CALL_S
from logger.sync.protocol.proofs import signed
from logger.sync.protocol.topics import STATUS, RigKey
from logger.sync.rig.progress import sync_problem

LAST_WILL = b'{"online": false}'
_LOOK_S = 1.0
# `unsynced` changes with every blow, and alone is not worth a message each time.
_COUNT_S = 10.0


class StatusReporter:
    """For one connection."""

    def __init__(
        self,
        record: Record,
        health: Callable[[], Health],
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self._record = record
        self._health = health
        self._clock = clock
        self._of_record: Document = dict.fromkeys(
            ("open_pile", "unsynced", "sync_problem", "simulated")
        )
        self._sent: Document = {}
        self._sent_s = self._looked_s = -math.inf

    def repeat(self) -> None:
        self._sent, self._looked_s = {}, -math.inf

    def due(self) -> bytes | None:
        now = self._clock()
        if now - self._looked_s < _LOOK_S:
            return None
        self._looked_s = now
        status = self._status()
        changed = {key for key in status if status[key] != self._sent.get(key)}
        since_sent_s = now - self._sent_s
        if not changed and since_sent_s < CALL_S:
            return None
        if changed == {"unsynced"} and since_sent_s < _COUNT_S:
            return None
        self._sent, self._sent_s = status, now
        return self._stamped(status)

    def farewell(self) -> bytes:
        stopped: Document = {"online": False, "measuring": None, "gauges": [], "alarm": None}
        return self._stamped({**self._status(), **stopped})

    def _status(self) -> Document:
        # The alarm must get out when the record cannot be read.
        with suppress(RecordUnavailableError), self._record.read() as view:
            drive, problem = view.open_drive(), sync_problem(view)
            self._of_record = {
                "open_pile": drive.key.pile if drive else None,
                "unsynced": view.unsynced(),
                "sync_problem": str(problem) if problem else None,
                "simulated": view.simulated(),
            }
        health = self._health()
        measuring = all(gauge.measuring for gauge in health.gauges) if health.gauges else None
        alarms = {
            "not_storing": health.store_fault,
            "blows_lost": health.lost,
            "not_measuring": self._of_record["open_pile"] and measuring is False,
            "disk_low": health.disk_low,
            "clock": health.clock_doubtful,
        }
        return {
            "online": True,
            "measuring": measuring,
            "alarm": next((name for name, raised in alarms.items() if raised), None),
            **self._of_record,
            "gauges": [
                {key: getattr(gauge, key) for key in ("name", "connected", "measuring", "problem")}
                for gauge in health.gauges
            ],
        }

    def _stamped(self, status: Document) -> bytes:
        # The token tells two like ones of the same moment from a repetition.
        stamp = {"time": iso_time(datetime.now(UTC)), "token": secrets.token_hex(4)}
        message = json.dumps({**status, **stamp}, ensure_ascii=False).encode()
        record = self._record
        return signed(message, record.signing_key(), RigKey.of(record.settings), STATUS)
