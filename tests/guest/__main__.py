"""Installs, upgrades and cuts the power in a Debian guest: `python -m tests.guest FOLDER`.

It needs root, Python 3.11, git history, debootstrap, qemu-system-x86 and qemu-utils.
"""

import argparse
import json
import shlex
import threading
import time
from contextlib import contextmanager
from pathlib import Path

from firmware_bridge.simulator import GAUGES, SimulatedRig
from tests.guest import image
from tests.guest.machine import Machine

SETTINGS = "/etc/rammlog/site.toml"
UPGRADE = "/srv/working/deploy/install.sh site"
DROP_IN = "/etc/systemd/system/rammlog-recorder.service.d"
# The new service reads its gauge until it is told to fail. The former one starts as always.
FAILING_START = """[Service]
ExecStartPost=/bin/sh -c 'test /opt/rammlog/current -ef {former} && exit 0; \\
    until test -e /run/fail; do sleep 1; done; exit 1'
"""
# Reads the pile as a screen does. The file that it does not sync shows that the cut loses data.
WATCHER = """
import json, sys, time
from logger.api import read_pile
read_pile(sys.argv[1], sys.argv[2])
print("@@0", flush=True)
while len(blows := read_pile(sys.argv[1], sys.argv[2])["blows"]) < int(sys.argv[3]):
    time.sleep(0.02)
with open("/root/unsynced", "w") as file:
    file.write("written")
print(json.dumps(blows), "@@0", flush=True)
time.sleep(60)
"""
BLOW_KEYS = ("time", "set_mm", "rebound_mm")
BEGAN = time.monotonic()


def proved(text):
    print(f"{time.monotonic() - BEGAN:5.0f} s  {text}", flush=True)


class Site:
    """One boot of the guest, with a simulated gauge on its adapter."""

    def __init__(self, machine, rig):
        self.machine, self.rig, self.run = machine, rig, machine.run
        self.struck = []

    def json(self, command):
        return json.loads(self.run(f"rammlog {command} --json 2>/dev/null"))

    def release(self):
        return self.run("readlink -f /opt/rammlog/current")

    def service_run(self):
        return self.run("systemctl show -p ActiveState,InvocationID rammlog-recorder")

    def blows(self, pile):
        return figures(self.json(f"pile show {pile}")["blows"])

    def wait_for_gauge(self):
        ours = r"\"pid\":$(systemctl show -P MainPID rammlog-recorder),.*\"connected\":true"
        self.machine.wait_until(f'grep -qs "{ours}" /var/lib/rammlog/site.db.health')

    def strike(self, count, stop=lambda: False):
        self.wait_for_gauge()
        self.drive(count, stop)

    def drive(self, count, stop):
        self.rig.idle(2, stop=stop)
        self.rig.drive(stop=stop, blows=count, on_blow=self.struck.append)
        self.rig.idle(2, stop=stop)

    def drive_pile(self, pile, count):
        self.run(f"rammlog pile start {pile} --type c35 --depth '14.5 m'")
        self.strike(count)
        blows = self.blows(pile)
        errors = [
            abs(b[1] - true.set_mm) for b, true in zip(blows, self.struck[-count:], strict=True)
        ]
        assert max(errors) < 0.3, errors
        return blows

    def cut_power_at_blow(self, pile, count):
        """Cuts in mid-drive, the moment that so many blows are shown. Returns those blows."""
        self.wait_for_gauge()
        self.run("rm -f /root/unsynced; sync")
        cut = threading.Event()
        hammer = threading.Thread(target=self.drive, args=(None, cut.is_set))
        watch = f"/opt/rammlog/current/bin/python -c {shlex.quote(WATCHER)}"
        self.run(f"{watch} {SETTINGS} {pile} {count}")
        hammer.start()
        try:
            _, shown = self.machine.answer()
            self.machine.cut_power()
        finally:
            cut.set()
            hammer.join()
        return figures(json.loads(shown))


def figures(blows):
    return [[blow[key] for key in BLOW_KEYS] for blow in blows]


def install_released(site):
    assert site.run("ls /sys/class/net") == "lo"
    site.run("mount -r /dev/vdb /srv && /srv/released/deploy/install.sh site")
    (table,) = site.rig.gauge_settings()
    table |= {"port": "/dev/rammlog-gauge", "simulated": True}
    gauge = "[[gauges]]\n" + "".join(f"{key} = {json.dumps(v)}\n" for key, v in table.items())
    site.run(rf"sed -i '/^\[\[gauges/,/^$/d' {SETTINGS}; echo {shlex.quote(gauge)} >>{SETTINGS}")
    site.run("sync")
    proved(f"{site.run('rammlog --version')} is installed, under {site.run('systemd-detect-virt')}")


def mount_sources(site):
    """Also puts a release that was built beforehand where the installer looks for it."""
    site.run("echo '/dev/vdb /srv ext4 ro' >>/etc/fstab; mount /srv")
    for name in site.run("ls /srv/built 2>/dev/null; true").split():
        place = f"/opt/rammlog/{name}"
        site.run(f"echo '/srv/built/{name} {place} none bind' >>/etc/fstab")
        site.run(f"mkdir {place}; mount {place}")


def refused_upgrades(site):
    before = site.release(), site.service_run()

    def refused(options, cause):
        status, said = site.machine.attempt(f"{UPGRADE} {options}")
        assert status == 2 and cause in said, said
        assert (site.release(), site.service_run()) == before

    refused("", "a pile is open")
    site.run(f"cp {SETTINGS} /root/sound.toml; echo '[displai]' >>{SETTINGS}")
    refused("--force", "refuses the settings")
    site.run(f"cat /root/sound.toml >{SETTINGS}")
    proved("No upgrade with a pile open, or with a typing error; the service ran on")


def failed_upgrade(site):
    former, units = site.release(), "cat /etc/systemd/system/rammlog-*.{service,timer}"
    former_units = site.run(units)
    failing = shlex.quote(FAILING_START.format(former=former))
    site.run(f"mkdir {DROP_IN}; echo {failing} >{DROP_IN}/fail.conf")
    site.run(f"{UPGRADE} >/root/upgrade.log 2>&1 &")
    site.machine.wait_until(f"! test /opt/rammlog/current -ef {former}")
    site.strike(5)
    status, said = site.machine.attempt(
        "touch /run/fail; wait $!; (s=$?; cat /root/upgrade.log; exit $s)"
    )
    assert status == 1 and "Went back" in said, said
    assert (site.release(), site.run(units)) == (former, former_units)
    site.run(f"rm -r {DROP_IN}; systemctl daemon-reload")
    site.strike(2)
    assert (status := site.json("status"))["unassigned_blows"] == 7, status
    proved("A new service failed. The former is back, with the 5 blows that the new one had read")


def upgrade(site):
    former = site.release()
    site.run(f"{UPGRADE} >/root/upgrade.log 2>&1 &")
    site.machine.wait_until(f"! test /opt/rammlog/current -ef {former}")
    site.strike(3)
    site.run("wait $! || { cat /root/upgrade.log; false; }")
    site.machine.wait_until("rammlog status --json | grep -q '\"unassigned_blows\": 10'", 10)
    assert site.run("find /var/lib/rammlog -user root ! -perm -g+w") == ""
    times = site.run("systemctl show -P TimersCalendar rammlog-backup@site.timer")
    assert "12:00:00" in times and "17:30:00" in times, times
    site.run("systemctl start rammlog-backup@site.service && ls /var/backups/rammlog/*")
    proved("Upgraded, with 3 blows meanwhile; a backup ran")


def two_adapters(site):
    def device(name):
        return site.run(f"readlink -e /dev/rammlog-{name}")

    site.machine.plug_adapter("DEPTH2")
    assert device("gauge") == device("gauge-GAUGE1")
    site.run("udevadm trigger --settle --subsystem-match=tty")
    assert device("gauge") == device("gauge-GAUGE1")
    for name, serial in (("depth", "DEPTH2"), ("gauge", "GAUGE1")):
        site.run(f"/srv/working/deploy/name-adapter.sh {name} /dev/rammlog-gauge-{serial}")
    assert (device("gauge"), device("depth")) == (device("gauge-GAUGE1"), device("gauge-DEPTH2"))
    proved("A second adapter left /dev/rammlog-gauge alone, and was named /dev/rammlog-depth")


def survived(site, pile, shown, most):
    """Checks the record after a cut, and returns the pile's blows."""
    assert site.run("cat /root/unsynced 2>/dev/null; true") == "", "the cut lost nothing at all"
    site.wait_for_gauge()
    blows = site.blows(pile)
    assert blows[: len(shown)] == shown and len(blows) <= most, (shown, blows, most)
    site.run("rammlog verify")
    proved(f"After a cut, {pile} has the {len(shown)} shown blows: {len(blows)} of at most {most}")
    return blows


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="for about 5 GB of disks and logs")
    parser.add_argument("--cuts", type=int, default=3, help="of power, after the upgrade")
    parser.add_argument(
        "--quick", action="store_true", help="build the new release outside the guest"
    )
    options = parser.parse_args()
    folder = options.folder.resolve()
    folder.mkdir(parents=True, exist_ok=True)
    debian = image.debian_disk(folder)
    sources = image.sources_disk(folder, build=options.quick)
    installed, disk = folder / "installed.qcow2", folder / "system.qcow2"

    @contextmanager
    def booted():
        with (
            # An emulated processor is too slow for a stream of positions.
            SimulatedRig(gauge=GAUGES["blow-lines"]()) as rig,
            Machine(folder, (disk, sources), rig.port.rpartition(":")[2]) as machine,
        ):
            try:
                yield Site(machine, rig)
            except AssertionError:
                print(machine.run("journalctl --no-pager -n 60 -u 'rammlog-*'"))
                raise

    if not installed.exists():  # The released code never changes, so this disk is kept.
        image.overlay(debian, disk)
        with booted() as site:
            install_released(site)
        disk.rename(installed)
    image.overlay(installed, disk)
    with booted() as site:
        site.drive_pile("P1", 5)
        proved("It started at boot, and recorded 5 blows with their true sets")
        shown = site.cut_power_at_blow("P1", 8)
        most = len(site.struck)
    with booted() as site:
        first_pile = survived(site, "P1", shown, most)
        mount_sources(site)
        refused_upgrades(site)
        site.run("rammlog pile finish --reason Test")
        failed_upgrade(site)
        upgrade(site)
        two_adapters(site)
        before = len(site.struck)
        site.drive_pile("P2", 5)
        shown = site.cut_power_at_blow("P2", 8)
        most = len(site.struck) - before
    for cut in range(1, options.cuts + 1):
        with booted() as site:
            count = len(survived(site, "P2", shown, most))
            assert site.blows("P1") == first_pile
            if cut < options.cuts:
                shown = site.cut_power_at_blow("P2", count + 2 + cut)
                most = count + len(site.struck)
    proved("All passed")


if __name__ == "__main__":
    main()
