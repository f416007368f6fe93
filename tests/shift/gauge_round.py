"""Before the shift proper, one pile is driven with each gauge that misbehaves."""

import json
from typing import NamedTuple

from firmware_bridge.simulator import GAUGES, SimulatedRig
from firmware_bridge.simulator.misbehaviour import misbehave
from logger.record import Record
from logger.record.operations import driving
from logger.settings import load_settings
from tests.firmware_bridge.reading import idle_until
from tests.running import health_of, service, wait_for
from tests.sites import WITHOUT_MQTT

DEPTH_M = 14.5


class Case(NamedTuple):
    protocol: str
    fault: str
    blows: int
    speed: float | None = None  # only a gauge in real time can be held against the host's clock
    may_be_met: bool = False


CASES = (
    Case("optoncdt-1420", "averaging", 70, may_be_met=True),
    Case("optoncdt-1750", "locked-averaging", 70),
    Case("rf60x", "averaging", 70, may_be_met=True),
    Case("rf60x", "wrong-rate", 8, 1.0),
    Case("rf60x", "lost-bytes", 10, 1.0),
    Case("lines", "wrong-rate", 8, 1.0),
    Case("blow-lines", "dies", 5, 5.0),
    Case("dimetix", "dark-target", 6, 1.0),
)


def drive_with(case, folder, seed):
    """The pile's name; its true blows; and what keeps it from being met, if anything."""
    name, gauge = f"{case.protocol} {case.fault}", GAUGES[case.protocol]()
    assert misbehave(gauge, case.fault)
    for_depth = case.protocol == "dimetix"
    with SimulatedRig(folder / "odd-gauge", seed, gauge=None if for_depth else gauge) as rig:
        if for_depth:
            rig.add_gauge(gauge, folder / "odd-depth")
        config = _settings(folder, rig)

        def measuring():
            return (health := health_of(config)) and all(each.measuring for each in health.gauges)

        with service(config), Record(load_settings(config)) as site:
            rig.wait_for_reader()
            idle_until(rig, measuring)
            driving.start(site, name, pile_type="c35", depth=DEPTH_M, allow_similar=True)
            rig.idle(3, case.speed)
            truth = rig.drive(1, case.speed, blows=case.blows)
            if case.fault == "dies":
                gauge.dead = True
                truth += rig.drive(2, case.speed, blows=3)
                wait_for(lambda: not measuring())
            driving.finish(site)
    return name, (truth, None if case.may_be_met else case.fault)


def _settings(folder, rig):
    """The site's settings, and so its record, with this rig's gauges."""
    text = WITHOUT_MQTT.partition("[[gauges]]")[0]
    for table in rig.gauge_settings():
        text += "[[gauges]]\n" + "".join(f"{k} = {json.dumps(v)}\n" for k, v in table.items())
    (config := folder / "odd-gauge.toml").write_text(text)
    return config
