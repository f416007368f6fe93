"""Works the dashboard by its keys, and reads what it shows."""

import asyncio
import os
import time
from contextlib import asynccontextmanager
from dataclasses import replace

from textual import events

from firmware_bridge.health import GaugeHealth
from logger.dashboard.app import Dashboard
from logger.dashboard.forms.screen import FormScreen
from logger.record.service_link.health import Health, HealthFile
from tests.sites import WITHOUT_MQTT

BY_HAND = WITHOUT_MQTT.partition("[[gauges]]")[0]
MEASURING = GaugeHealth("lines", "/dev/ttyUSB0", True, True, rate_hz=2000.0, range_left_mm=312.0)
PATIENCE_S = 30


class Clock:
    """Stands still until a test moves it, so that a slow computer makes no data stale."""

    def __init__(self):
        self.now_s = 1000.0

    def __call__(self):
        return self.now_s


class Service:
    """Writes the health file as a running service does, with whatever fault a test wants."""

    def __init__(self, record):
        self.file = HealthFile(record)
        self.running = True
        self.lag_s = 0.0
        self.health = Health(
            os.getpid(), 0, 0, (MEASURING,), 0, None, 0, 41 * 10**9, False, False, True
        )

    def change(self, **changes):
        self.health = replace(self.health, **changes)

    def beat(self):
        now_s = time.monotonic()
        # Ahead of time, so that no step waits for blows in flight.
        beat = replace(self.health, beat_s=now_s, stored_until_s=now_s + 1 - self.lag_s)
        self.file.write(beat if self.running else None)

    async def keep_beating(self):
        while True:
            self.beat()
            await asyncio.sleep(0.05)


class User:
    def __init__(self, pilot, service, clock):
        self.pilot, self.app, self.service = pilot, pilot.app, service
        self.clock = clock

    @property
    def strips(self):
        with self.app._context():
            return self.app.screen._compositor.render_strips()

    @property
    def text(self):
        return "\n".join(strip.text.rstrip() for strip in self.strips)

    @property
    def signal(self):
        return self.app.session.status.signal

    @property
    def in_form(self):
        return isinstance(self.app.screen, FormScreen)

    async def until(self, condition):
        deadline = time.monotonic() + PATIENCE_S
        while not condition():
            assert time.monotonic() < deadline, f"waited in vain, on this screen:\n{self.text}"
            await asyncio.sleep(0.02)

    async def sees(self, *texts):
        await self.until(lambda: all(text in self.text for text in texts))

    async def press(self, *keys):
        await self.pilot.press(*keys)

    async def press_at_once(self, *keys):
        """With no pause between them, which is also much quicker than `press`."""
        for key in keys:
            self.app.post_message(events.Key(key, key if len(key) == 1 else None))
        taken = asyncio.Event()
        self.app.call_later(taken.set)
        await self.until(lambda: taken.is_set() and not self.app._key_is_at_work)

    async def click(self, text, times=1):
        await self.sees(text)
        y, line = next((y, row) for y, row in enumerate(self.text.splitlines()) if text in row)
        await self.pilot.click(offset=(line.index(text), y), times=times)

    async def type(self, **answers):
        """Into the open form's fields, in their order. A number turns a choice that often."""
        await self.until(lambda: self.in_form and self.app.focused)
        order = [field.name for field in self.app.screen.form.fields]
        for name, answer in answers.items():
            way = order.index(name) - order.index(self.app.focused.id)
            keys = ["right"] * answer if isinstance(answer, int) else ["backspace", *answer]
            await self.press_at_once(*["down" if way > 0 else "up"] * abs(way), *keys)

    async def enter(self, key, **answers):
        """Opens a form, answers it, and waits until the record has taken it."""
        await self.press(*key.split())
        await self.type(**answers)
        await self.press("enter")
        await self.until(lambda: not self.in_form)

    async def open_pile(self, name, tab=0):
        await self.press("2", "slash", *name, "enter")
        await self.until(lambda: self.app.page.table.current.pile == name)
        await self.press("enter", *["right"] * tab)
        await self.until(lambda: "blows" in self.text.splitlines()[2] or "not been" in self.text)


@asynccontextmanager
async def dashboard(record, size=(80, 24), **options):
    """With a sound service, where the site has a gauge."""
    service = Service(record)
    service.running = bool(record.settings.gauges)
    service.beat()
    beating = asyncio.create_task(service.keep_beating())
    try:
        clock = Clock()
        app = Dashboard(record, clock=clock, **options)
        async with app.run_test(size=size, notifications=True) as pilot:
            user = User(pilot, service, clock)
            await user.until(
                lambda: (
                    user.app.session.contents.piles is not None or user.app.session.snapshot.fault
                )
            )
            await pilot.pause()
            yield user
    finally:
        beating.cancel()
