"""The guest under QEMU: one emulated processor, no network, and FTDI adapters on USB."""

import re
import socket
import subprocess
import time

from tests.running import wait_for

PATIENCE_S = 1800
# The emulated processor needs longer than systemd's 90 s to start a service on a busy computer.
KERNEL_OPTIONS = (
    "root=/dev/vda rw console=ttyS0 quiet mitigations=off systemd.default_timeout_start_sec=900"
)


class Machine:
    """Runs from the start of a `with` block. Its end cuts the power."""

    def __init__(self, folder, disks, gauge_port):
        system, sources = disks
        self._folder = folder
        self._command = [
            *("qemu-system-x86_64", "-nodefaults", "-display", "none", "-nic", "none"),
            *("-accel", "tcg", "-cpu", "Nehalem", "-smp", "1", "-m", "2048"),
            *("-kernel", folder / "debian/vmlinuz", "-initrd", folder / "debian/initrd.img"),
            *("-append", KERNEL_OPTIONS),
            # A kill loses the guest's page cache, and the new qcow2 clusters that it has not
            # flushed, since QEMU keeps their index in its own memory until then.
            *("-drive", f"file={system},format=qcow2,if=virtio,cache=writeback"),
            *("-drive", f"file={sources},format=raw,if=virtio,readonly=on"),
            *("-serial", f"file:{folder}/console.log"),
            *("-serial", f"unix:{folder}/shell,server=on,wait=on"),
            *("-monitor", f"unix:{folder}/monitor,server=on,wait=off"),
            *("-device", "qemu-xhci"),
            *("-chardev", f"socket,id=gauge,host=127.0.0.1,port={gauge_port}"),
            *("-device", "usb-serial,chardev=gauge,serial=GAUGE1"),
        ]

    def __enter__(self):
        (self._folder / "shell").unlink(missing_ok=True)
        with (self._folder / "qemu.log").open("w") as log:
            self._qemu = subprocess.Popen(self._command, stderr=log)
        try:
            self._shell = self._connect("shell")
            self.answer()
        except BaseException:
            self.cut_power()
            raise
        return self

    def __exit__(self, *_):
        self.cut_power()
        self._shell.close()

    def cut_power(self):
        self._qemu.kill()
        self._qemu.wait()

    def attempt(self, command):
        """The exit status and the output of a shell command."""
        self._shell.sendall(f"{{ {command}\n}} </dev/null; echo @@$?\n".encode())
        return self.answer()

    def run(self, command):
        status, said = self.attempt(command)
        assert status == 0, f"{command}\n{said}"
        return said.strip()

    def wait_until(self, condition, seconds=600):
        self.run(f"for i in $(seq {seconds}); do {condition} && break; sleep 1; done; {condition}")

    def plug_adapter(self, serial):
        self._monitor(f"chardev-add null,id={serial}")
        self._monitor(f"device_add usb-serial,chardev={serial},serial={serial},always-plugged=on")
        self.wait_until(f"test -e /dev/rammlog-gauge-{serial}", 60)
        self.run("udevadm settle")

    def _monitor(self, command):
        with self._connect("monitor") as monitor:
            monitor.sendall(f"{command}\n".encode())
            time.sleep(1)

    def _connect(self, name):
        line = socket.socket(socket.AF_UNIX)

        def connected():
            assert self._qemu.poll() is None, (self._folder / "qemu.log").read_text()
            return line.connect_ex(str(self._folder / name)) == 0

        wait_for(connected)
        line.settimeout(PATIENCE_S)
        return line

    def answer(self):
        said = b""
        while not (end := re.search(rb"@@(\d+)\n", said)):
            part = self._shell.recv(65536)
            assert part, "QEMU has ended"
            said += part
        return int(end[1]), said[: end.start()].decode(errors="replace")
