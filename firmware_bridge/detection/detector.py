"""The streaming detector, as callers see it."""

import numpy as np

from firmware_bridge.detection import thresholds as th
from firmware_bridge.detection.scanner import StrikeScanner
from firmware_bridge.detection.travel import TravelTracker
from firmware_bridge.events import Event, Gap
from firmware_bridge.samples import Floats, Samples


class Detector:
    """Turns one gauge's samples into blows, movements and gaps. It needs no settings."""

    def __init__(self) -> None:
        self._travel = TravelTracker()
        self._scanner = StrikeScanner(self._travel)

    @property
    def level_mm(self) -> float | None:
        """The last resting position."""
        return self._travel.level_mm

    @property
    def noise_mm(self) -> float | None:
        """The scatter of the reading at rest (root mean square), hum included."""
        return self._travel.noise_mm

    def feed(self, samples: Samples) -> list[Event]:
        """Take in the next samples, and give the events that have become final."""
        time, position = samples.time_s, samples.position_mm
        if not len(time):
            return []
        follows = time[0] > max(self._scanner.newest_s + 2 * th.TICK_S, -th.LATEST_S)
        if follows and time[-1] < th.LATEST_S and (time[1:] > time[:-1] + 2 * th.TICK_S).all():
            return self._scanner.feed(time, position)
        return self._feed_disordered(time, position)

    def finish(self) -> list[Event]:
        """End the stream, and give all that is pending. A blow cut short is flagged."""
        events = self._scanner.finish()
        self._scanner = StrikeScanner(self._travel)
        return events

    def _feed_disordered(self, time: Floats, position: Floats) -> list[Event]:
        """A repeated time is skipped. A clock that goes back has started anew."""
        timed = np.abs(time) < th.LATEST_S
        time, position = time[timed], position[timed]
        steps = np.diff(np.floor(np.append(self._scanner.newest_s, time) / th.TICK_S))
        time, position, steps = time[steps != 0], position[steps != 0], steps[steps != 0]
        events: list[Event] = []
        start = 0
        for restart in np.flatnonzero(steps < 0).tolist():
            events += self._scanner.feed(time[start:restart], position[start:restart])
            events += [*self.finish(), Gap(float(time[restart]), "gauge_restart")]
            start = restart
        return events + self._scanner.feed(time[start:], position[start:])
