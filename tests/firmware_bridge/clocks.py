from firmware_bridge.host_clock import HostClock


class SteppedClock(HostClock):
    """Moves only when something sleeps."""

    def __init__(self):
        self.time_s = 1000.0

    def now_s(self):
        return self.time_s

    def sleep(self, seconds):
        self.time_s += seconds
