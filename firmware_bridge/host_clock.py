"""This computer's monotonic time. What waits takes a clock, so that a test can pass its own."""

import time


class HostClock:
    def now_s(self) -> float:
        """A time that all processes of the computer share, and that is never set back."""
        return time.monotonic()

    def sleep(self, seconds: float) -> None:
        time.sleep(seconds)


HOST_CLOCK = HostClock()
