"""A rig for tests that need no fits, which take seconds."""

from tests.exchange.exports import records


class Rig(records.Rig):
    def strike(self, *arguments, traced=False):
        super().strike(*arguments)
