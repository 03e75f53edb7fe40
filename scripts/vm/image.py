"""Builds what the virtual machine boots: Debian's kernel, and a root with little but /etc.

The kernel package is unpacked, not installed. The guest mounts the host's /usr, so it runs the
same systemd, seatd, libinput and Mesa that the host has.
"""

import shutil
import subprocess
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
CACHE = HERE.parents[1] / "target/vm"

# Loaded at boot, in /boot/modules. The rest lie in /spare until a test wants them.
MODULES = ["virtio_pci", "9pnet_virtio", "9p", "virtio_console", "virtio_gpu"]
MODULES += ["evdev", "uinput"]
SPARE_MODULES = ["virtio_input", "vfb", "cirrus"]

INIT = """#!/boot/busybox sh
/boot/busybox mount -t proc proc /proc
for module in /boot/modules/*; do insmod $module; done
mount -t 9p -o trans=virtio,ro,cache=loose,msize=512000 usr /usr
mount -t 9p -o trans=virtio,ro,cache=loose,msize=512000 bin /usr/local/bin
mount -t 9p -o trans=virtio,cache=mmap,msize=512000 job /job
mount -t debugfs debug /debug
chmod 755 /; chmod 1777 /tmp /var/tmp
exec /lib/systemd/systemd --unit=agent.service
"""

AGENT_UNIT = """[Unit]
Wants=seatd.service systemd-udev-trigger.service
After=seatd.service systemd-udev-trigger.service
FailureAction=poweroff-immediate

[Service]
ExecStartPre=udevadm settle
ExecStart=/usr/bin/python3 -IS /boot/agent.py
Environment=HOME=/tmp LANG=C.UTF-8
StandardOutput=file:/dev/console
"""

# Under emulation every unit costs seconds, so the start-up has only those that are needed.
SYSINIT_UNIT = """[Unit]
DefaultDependencies=no
"""
NEEDED_UNITS = {
    "dbus.service",
    "dbus.socket",
    "systemd-logind.service",
    "systemd-journald.service",
    "systemd-udevd.service",
    "systemd-udev-trigger.service",
    "systemd-journald.socket",
    "systemd-udevd-control.socket",
    "systemd-udevd-kernel.socket",
}

FOLDERS = """boot/modules debug dev etc/pam.d etc/systemd/system job proc run spare sys tmp usr
    var/cache var/tmp"""
FILES = {
    "etc/passwd": "root:x:0:0::/tmp:/bin/sh\n"
    "transom:x:900:900::/tmp:/bin/sh\nkiosk:x:1000:1000::/tmp:/bin/sh\n"
    "messagebus:x:901:901::/:/bin/false\n",
    "etc/group": "root:x:0:\ntty:x:5:\nvideo:x:44:\ninput:x:101:\nrender:x:102:\n"
    "transom:x:900:\nkiosk:x:1000:\nmessagebus:x:901:\n",
    "etc/pam.d/login": "auth required pam_permit.so\naccount required pam_permit.so\n"
    "session required pam_systemd.so\n",
    "etc/systemd/logind.conf": "[Login]\nNAutoVTs=0\nReserveVT=0\n",
    "etc/machine-id": "0123456789abcdef0123456789abcdef\n",
    "etc/systemd/system/agent.service": AGENT_UNIT,
    "etc/systemd/system/sysinit.target": SYSINIT_UNIT,
    "init": INIT,
}


def run(*command: str | Path, cwd: Path = CACHE, stdin: str = "") -> str:
    done = subprocess.run(
        command, check=False, cwd=cwd, input=stdin, capture_output=True, text=True
    )
    if done.returncode != 0:
        raise RuntimeError(f"{command} failed:\n{done.stderr}")
    return done.stdout


def kernel() -> Path:
    """The kernel's image, downloaded the first time."""
    CACHE.mkdir(parents=True, exist_ok=True)
    unpacked = CACHE / "kernel"
    if not unpacked.exists():
        package = run("apt-cache", "depends", "linux-image-amd64").split("Depends:")[1].split()[0]
        with tempfile.TemporaryDirectory(dir=CACHE) as name:
            work = Path(name)
            run("apt-get", "download", package, cwd=work)
            run("dpkg-deb", "-x", next(work.glob("*.deb")), "kernel", cwd=work)
            run("/sbin/depmod", "-b", "kernel", release(work / "kernel"), cwd=work)
            (work / "kernel").rename(unpacked)
    return next((unpacked / "boot").glob("vmlinuz-*"))


def release(unpacked: Path) -> str:
    return next((unpacked / "lib/modules").iterdir()).name


def module_files(names: list[str]) -> list[Path]:
    """The files of these modules and of those that they need, in loading order."""
    where = ["-d", "kernel", "-S", release(CACHE / "kernel")]
    listing = run("/sbin/modprobe", *where, "--show-depends", "-a", *names)
    paths = [line.split()[1] for line in listing.splitlines() if line.startswith("insmod")]
    return [CACHE / path for path in dict.fromkeys(paths)]


def write_initrd(archive: Path) -> None:
    """Packs the root. It takes a moment only, so it is never out of date with the host."""
    with tempfile.TemporaryDirectory() as name:
        root = Path(name)
        for folder in FOLDERS.split():
            (root / folder).mkdir(parents=True)
        for folder in ("bin", "sbin", "lib", "lib64"):
            (root / folder).symlink_to(f"usr/{folder}")
        for file, text in FILES.items():
            (root / file).write_text(text)
        (root / "init").chmod(0o755)
        shutil.copy("/bin/busybox", root / "boot")
        shutil.copy(HERE / "agent.py", root / "boot")
        shutil.copy("/etc/ld.so.cache", root / "etc")
        for folder in ("etc/fonts", "var/cache/fontconfig"):
            shutil.copytree(Path("/", folder), root / folder, symlinks=True)
        mask_other_units(root / "etc/systemd")

        for index, module in enumerate(module_files(MODULES)):
            shutil.copy(module, root / "boot/modules" / f"{index:02}-{module.name}")
        for module in module_files(SPARE_MODULES):
            shutil.copy(module, root / "spare")
        paths = "\n".join(str(path.relative_to(root)) for path in sorted(root.rglob("*")))
        run("cpio", "-o", "-H", "newc", "-R", "0:0", "-O", archive, cwd=root, stdin=paths)


def mask_other_units(configuration: Path) -> None:
    shipped = Path("/usr/lib/systemd")
    units = {unit.name for unit in shipped.glob("system/*.target.wants/*")} - NEEDED_UNITS
    for unit in units | {"user@.service"}:
        (configuration / "system" / unit).symlink_to("/dev/null")
    (configuration / "system-generators").mkdir()
    for generator in shipped.glob("system-generators/*"):
        (configuration / "system-generators" / generator.name).symlink_to("/dev/null")
