"""An app that takes each key only when the one before it has done its work.

Textual passes keys on through the queues of several widgets. So where keys come at once, after a
stall or over a slow link, Enter, Tab or Backspace can overtake a digit. "35" and Enter would then
enter a set of 3 mm.
"""

import asyncio
import time
from collections import deque
from contextlib import suppress
from typing import TypeVar

from textual import events
from textual.app import App
from textual.message_pump import MessagePump

T = TypeVar("T")

# A key reaches its binding, the binding asks for a form, and the form takes the focus.
_ROUNDS = 3
_PATIENCE_S = 5.0  # A widget that hangs must not take the keyboard with it.
_LOOK_S = 0.01  # A widget that is closed answers no more.


class KeysInOrder(App[T]):
    def __init__(self) -> None:
        super().__init__()
        self._waiting_keys: deque[events.Event] = deque()
        self._key_is_at_work = False

    async def on_event(self, event: events.Event) -> None:
        if event.is_forwarded or not isinstance(event, events.Key | events.Paste):
            await super().on_event(event)
            return
        self._waiting_keys.append(event)
        if not self._key_is_at_work:
            await self._take_next_key()

    async def _take_next_key(self) -> None:
        self._key_is_at_work = bool(self._waiting_keys)
        if self._waiting_keys:
            await super().on_event(self._waiting_keys.popleft())
            self.run_worker(self._await_its_work(), group="keys")

    async def _await_its_work(self) -> None:
        for _ in range(_ROUNDS):
            if self.screen_stack:
                for node in (self.focused or self.screen).ancestors_with_self:
                    await _caught_up(node)
        self.call_later(self._take_next_key)


async def _caught_up(node: MessagePump) -> None:
    """Waits until the node has handled the messages that it has now, or is closed."""
    reached = asyncio.Event()
    node.call_later(reached.set)
    end_s = time.monotonic() + _PATIENCE_S
    while node.is_attached and not reached.is_set() and time.monotonic() < end_s:
        with suppress(TimeoutError):
            await asyncio.wait_for(reached.wait(), _LOOK_S)
