"""The service's fits, with a real gauge port and real processes."""

import numpy as np
import pytest

from firmware_bridge.simulator.wave import Plant, head_motion
from logger.api import read_pile
from tests.running import PlainGauge, rammlog, service, wait_for
from tests.sites import write_site
from tests.verdicts.test_measured_drop import FULL, SLACK


class WaveGauge(PlainGauge):
    def drive(self, count, blow):
        time, way = head_motion(Plant(), *blow)
        for _ in range(count):
            self._send(self._level + np.interp(np.arange(self.RATE) / self.RATE - 0.3, time, way))
            self._level += way[-1]
        self.rest(2)


@pytest.mark.slow
@pytest.mark.parametrize(("blow", "verdict"), [(FULL, "met"), (SLACK, "doubtful")])
@pytest.mark.parametrize("ending", ["runs on", "stopped", "killed"])
def test_the_verdict_comes_however_the_service_ends(tmp_path, ending, blow, verdict):
    with WaveGauge() as gauge:
        config = write_site(tmp_path, port=f'"{gauge.port}"', series_required=1)
        with service(config) as running:
            gauge.rest()
            rammlog("pile", "start", "P1", "--type", "c35", "--depth", "14 m", config=config)
            gauge.drive(10, blow)
            wait_for(lambda: read_pile(config, "P1")["blow_count"] == 10)
            if ending == "runs on":
                wait_for(lambda: read_pile(config, "P1")["series"][0]["match"])
            elif ending == "killed":
                running.kill()
    if ending == "killed":
        rammlog("pile", "show", "P1", config=config)
    pile = read_pile(config, "P1")
    assert (pile["verdict"], "drop_not_checked" in pile["marks"]) == (verdict, False)
