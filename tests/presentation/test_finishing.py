"""The command finishes a pile that is not met without a reason, but says that one is missing."""

import pytest

from tests.dashboard.driver import BY_HAND
from tests.running import rammlog
from tests.sites import write_site


@pytest.mark.parametrize(
    ("set_", "options", "hinted"),
    [("90 mm", (), True), ("90 mm", ("--reason", "Dark"), False), ("35 mm", (), False)],
)
def test_a_missing_reason_is_pointed_out(tmp_path, set_, options, hinted):
    config = write_site(tmp_path, BY_HAND)
    rammlog("pile", "start", "P1", "--type", "c35", "--depth", "14 m", config=config)
    for _ in range(3):
        rammlog("pile", "series", "--blows", 10, "--set", set_, "--rebound", "10 mm", config=config)
    finished = rammlog("pile", "finish", *options, config=config)
    assert (finished.status, "Seal: " in finished.out) == (0, True)
    assert ("No reason was given" in finished.out) == hinted
