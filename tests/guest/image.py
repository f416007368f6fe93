"""The guest's disks. All that needs a network happens here, from this computer's own sources."""

import importlib.util
import io
import py_compile
import shutil
import subprocess
import sys
import tarfile
import tomllib
import zipfile
from pathlib import Path

CHECKOUT = Path(__file__).parents[2]
RELEASED = "5eb7c95"
SUITE = "bookworm"
PACKAGES = "systemd-sysv,udev,dbus,kmod,linux-image-amd64,python3-venv"

# A root shell on the second serial port, by which the check gives its commands.
SHELL_UNIT = """[Unit]
After=dev-ttyS1.device
Wants=dev-ttyS1.device
[Service]
ExecStart=/bin/sh -c 'stty raw -echo; echo @@0; cat | bash 2>&1'
Environment=HOME=/root LANG=C.UTF-8
TTYPath=/dev/ttyS1
StandardInput=tty
StandardOutput=tty
"""
PIP_SETTINGS = "[global]\nno-index = true\ncompile = false\nfind-links = /srv/wheels\n"


def output(*command, **options):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, **options).stdout


def debian(folder):
    """The folder of a fresh Debian. It is kept for the next run."""
    root = folder / "debian"
    if not root.exists():
        query = ["--format", "$(REPO_URI)", "Origin: Debian", f"Codename: {SUITE}"]
        mirror = output("apt-get", "indextargets", *query, text=True).split()[0]
        draft = folder / "debian.new"
        shutil.rmtree(draft, ignore_errors=True)
        output("debootstrap", "--variant=minbase", f"--include={PACKAGES}", SUITE, draft, mirror)
        draft.rename(root)
    return root


def overlay(base, disk):
    """A new disk that starts as `base`, and leaves that unchanged."""
    output("qemu-img", "create", "-f", "qcow2", "-F", base.suffix[1:], "-b", base, disk)
    return disk


def debian_disk(folder):
    """A disk on which nothing of rammlog is installed. It is kept for the next run."""
    root, base = debian(folder), folder / "debian.raw"
    if not base.exists():
        for unused in ("var/lib/apt/lists", "var/cache/apt/archives"):
            shutil.rmtree(root / unused, ignore_errors=True)
        for unused in ("etc/apt/sources.list", "var/log/bootstrap.log", "etc/resolv.conf"):
            (root / unused).unlink(missing_ok=True)
        (root / "etc/hostname").write_text("rig\n")
        (root / "etc/pip.conf").write_text(PIP_SETTINGS)
        (root / "etc/systemd/system/check-shell.service").write_text(SHELL_UNIT)
        output("systemctl", f"--root={root}", "add-wants", "multi-user.target", "check-shell")
        draft = folder / "debian.part"
        output("mke2fs", "-q", "-F", "-t", "ext4", "-d", root, draft, "6G")
        draft.rename(base)
    return base


def with_bytecode(wheel, scratch):
    """A copy of the wheel with its modules compiled, which would take the guest many minutes."""
    copy, source = Path(shutil.copy(wheel, scratch / "wheel.part")), scratch / "module.py"
    unchecked = py_compile.PycInvalidationMode.UNCHECKED_HASH
    with zipfile.ZipFile(copy, "a") as archive:
        for name in archive.namelist():
            if name.endswith(".py") and "/tests/" not in name:
                source.write_bytes(archive.read(name))
                if code := py_compile.compile(source, dfile=name, invalidation_mode=unchecked):
                    archive.write(code, importlib.util.cache_from_source(name))
    return copy


def sources_disk(folder, *, build):
    """A disk with the released code, the working tree, and the wheels that they need."""
    sources = folder / "sources"
    for tree in ("released", "working", "built"):
        shutil.rmtree(sources / tree, ignore_errors=True)
    with tarfile.open(fileobj=io.BytesIO(output("git", "archive", RELEASED, cwd=CHECKOUT))) as tar:
        tar.extractall(sources / "released", filter="data")
    listed = output("git", "ls-files", "-z", "-co", "--exclude-standard", cwd=CHECKOUT, text=True)
    for name in listed.split("\0"):
        if (CHECKOUT / name).is_file():
            (sources / "working" / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(CHECKOUT / name, sources / "working" / name)
    for tree in (sources / "released", sources / "working"):
        builder = tomllib.loads((tree / "pyproject.toml").read_text())["build-system"]["requires"]
        pip = [sys.executable, "-m", "pip", "download", "-qq", "--dest", folder / "wheels"]
        output(*pip, "--constraint", tree / "requirements.lock", f"{tree}[postgres]", *builder)
    (sources / "wheels").mkdir(exist_ok=True)
    for wheel in (folder / "wheels").iterdir():
        if not (copy := sources / "wheels" / wheel.name).exists():
            with_bytecode(wheel, folder).rename(copy)
    if build:
        build_working_tree(folder / "debian", sources)
    disk = folder / "sources.raw"
    disk.unlink(missing_ok=True)
    output("mke2fs", "-q", "-t", "ext4", "-d", sources, disk, "2G")
    return disk


def build_working_tree(root, sources):
    """Lets the installer build the release in a chroot of the guest's Debian, at full speed."""
    scratch = root.with_name("chroot")
    shutil.rmtree(scratch, ignore_errors=True)
    output("cp", "-a", f"{root}/.", scratch)
    output("cp", "-a", sources / "working", sources / "wheels", scratch / "srv")
    # All that follows the build may fail, since no systemd runs there.
    script = (
        "/srv/working/deploy/install.sh site; "
        "python3 -m compileall -q /opt/rammlog/release-*/lib/*/*/{logger,firmware_bridge}"
    )
    clean = {"PATH": "/usr/sbin:/usr/bin", "LANG": "C.UTF-8"}
    said = output(
        shutil.which("chroot"), scratch, "bash", "-c", script, env=clean, stderr=subprocess.STDOUT
    )
    built = list(scratch.glob("opt/rammlog/release-*/complete"))
    assert built, said.decode()
    (sources / "built").mkdir()
    built[0].parent.rename(sources / "built" / built[0].parent.name)
    shutil.rmtree(scratch)
