"""A real kernel under QEMU, so that the KMS, fbdev and libinput code runs for real.

It needs neither KVM nor a network. The guest has a virtio display with two connectors and a
Cirrus one whose driver is not loaded. It has no input device until a test plugs one in.
"""

import json
import shutil
import socket
import subprocess
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import image

WIDTH, HEIGHT = 800, 600
# Seconds. Emulation on a busy machine is slow, and only a failing test waits this long.
PATIENCE = 120

QEMU = f"""qemu-system-x86_64 -machine pc,i8042=off -accel tcg -cpu max -m 1536 -smp 2
    -nic none -display none -vga none -no-reboot -serial file:console.log
    -qmp unix:qmp -chardev socket,id=agent,path=agent
    -device virtio-serial-pci -device virtserialport,chardev=agent,name=agent
    -device virtio-gpu-pci,id=virtio,xres={WIDTH},yres={HEIGHT},max_outputs=2
    -device cirrus-vga,id=cirrus
    -device virtio-keyboard-pci -device virtio-tablet-pci -device virtio-mouse-pci
    -virtfs local,path=/usr,mount_tag=usr,security_model=none,readonly=on,multidevs=remap
    -virtfs local,path=bin,mount_tag=bin,security_model=none,readonly=on
    -virtfs local,path=job,mount_tag=job,security_model=mapped-file"""
KERNEL_OPTIONS = (
    "console=ttyS0 quiet panic=-1 mitigations=off vt.global_cursor_default=0"
    " video=Virtual-2:panel_orientation=left_side_up"
)

T = TypeVar("T")


def until(what: str, probe: Callable[[], T | None]) -> T:
    """Waits until `probe` gives something true, and returns that."""
    deadline = time.monotonic() + PATIENCE
    while not (found := probe()):
        if time.monotonic() > deadline:
            raise AssertionError(f"waited in vain for {what}")
        time.sleep(0.1)
    return found


@dataclass
class Picture:
    """What a monitor shows, as rows of red, green and blue bytes."""

    width: int
    height: int
    data: bytes

    def pixel(self, x: int, y: int) -> int | None:
        if x >= self.width or y >= self.height:
            return None
        start = (y * self.width + x) * 3
        return int.from_bytes(self.data[start : start + 3], "big")

    def has(self, color: int) -> bool:
        channels = (self.data[0::3], self.data[1::3], self.data[2::3])
        red, green, blue = color.to_bytes(3, "big")
        return (red, green, blue) in zip(*channels, strict=True)


class Channel:
    """Lines of JSON on a socket that QEMU connects to."""

    def __init__(self, path: Path) -> None:
        self.listener = socket.socket(socket.AF_UNIX)
        self.listener.settimeout(PATIENCE)
        self.listener.bind(str(path))
        self.listener.listen()

    def accept(self) -> None:
        with self.listener, self.listener.accept()[0] as connection:
            connection.settimeout(3 * PATIENCE)
            self.file = connection.makefile("rw")

    def send(self, message: object) -> None:
        print(json.dumps(message), file=self.file, flush=True)

    def receive(self) -> Any:
        if not (line := self.file.readline()):
            raise RuntimeError(f"the machine has stopped; see {image.CACHE}/console.log")
        return json.loads(line)


class Vm:
    """Boots in `folder`. The guest has `program` as `transom`, and `folder/job` as `/job`."""

    def __init__(self, folder: Path, program: Path) -> None:
        self.folder, self.job = folder, folder / "job"
        for shared in (self.job, folder / "bin"):
            shared.mkdir()
        shutil.copy(program, folder / "bin/transom")
        kernel = image.kernel()
        image.write_initrd(folder / "initrd")
        (folder / "console.log").symlink_to(image.CACHE / "console.log")

        self.monitor, self.agent = Channel(folder / "qmp"), Channel(folder / "agent")
        boot = ["-kernel", str(kernel), "-initrd", "initrd", "-append", KERNEL_OPTIONS]
        self.qemu = subprocess.Popen(QEMU.split() + boot, cwd=folder, stdin=subprocess.DEVNULL)

    def wait_for_boot(self) -> None:
        for channel in (self.monitor, self.agent):
            channel.accept()
        for channel in (self.monitor, self.agent):
            channel.receive()
        self.qmp("qmp_capabilities")

    def close(self) -> None:
        self.qemu.kill()
        self.qemu.wait()

    def call(self, method: str, *arguments: object) -> Any:
        """Calls a function of `agent.py`."""
        self.agent.send([method, *arguments])
        return self.agent.receive()

    def run(self, command: str) -> str:
        """Runs a shell command as root, and returns its output."""
        status, output = self.call("run", command)
        if status != 0:
            raise AssertionError(f"`{command}` ended with {status}:\n{output}")
        return str(output)

    def qmp(self, command: str, **arguments: object) -> None:
        self.monitor.send({"execute": command, "arguments": arguments})
        while "event" in (reply := self.monitor.receive()):
            pass
        if "error" in reply:
            raise RuntimeError(reply["error"])

    def send(self, kind: str, **data: object) -> None:
        self.qmp("input-send-event", events=[{"type": kind, "data": data}])

    def press(self, *keys: str) -> None:
        """Presses QEMU's keys together, as in `press("ctrl", "alt", "f2")`."""
        states = [(key, True) for key in keys] + [(key, False) for key in reversed(keys)]
        # All at once, or a busy guest would see a key held, and repeat it.
        events = [
            {"type": "key", "data": {"key": {"type": "qcode", "data": key}, "down": down}}
            for key, down in states
        ]
        self.qmp("input-send-event", events=events)

    def type_line(self, letters: str) -> None:
        for key in [*letters, "ret"]:
            self.press(key)

    def point(self, x: int, y: int) -> None:
        """Moves the pointer to the middle of a pixel of the first monitor."""
        shares = {"x": (x + 0.5) / WIDTH, "y": (y + 0.5) / HEIGHT}
        events = [
            {"type": "abs", "data": {"axis": axis, "value": int(share * 0x8000)}}
            for axis, share in shares.items()
        ]
        self.qmp("input-send-event", events=events)

    def click(self, x: int, y: int, button: str = "left") -> None:
        self.point(x, y)
        # The button may come from the mouse, and overtake the tablet's move in a busy guest.
        self.run("sleep 0.5")
        for down in (True, False):
            self.send("btn", button=button, down=down)

    def screen(self, card: str = "virtio", head: int = 0) -> Picture:
        self.qmp("screendump", filename="screen.ppm", device=card, head=head)
        _, size, _, data = (self.folder / "screen.ppm").read_bytes().split(b"\n", 3)
        width, height = map(int, size.split())
        return Picture(width, height, data)

    def save_screen(self, path: Path, card: str = "virtio", head: int = 0) -> None:
        self.qmp("screendump", filename=str(path), format="png", device=card, head=head)
