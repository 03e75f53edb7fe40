"""What the tests share: one machine, booted once, and Transom running on it as a plain user."""

import atexit
import contextlib
import functools
import itertools
import json
import os
import signal
import tempfile
import unittest
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import image
from vm import HEIGHT, WIDTH, Picture, Vm, until

APP, OVERLAY, ROGUE = 0x204060, 0xFFC000, 0xFF00FF
# The console's red, which the tests fill its screen with.
CONSOLE = 0xAA0000

CONFIG = """
[package.trusted]
permissions = ["system_alert_window"]
[output.Virtual-2]
mode = "640x480"
"""
AS_KIOSK = "setpriv --reuid kiosk --regid kiosk"
ENVIRONMENT = "XDG_RUNTIME_DIR=/run/kiosk"
CLIENT = f"{AS_KIOSK} --clear-groups env {ENVIRONMENT} WAYLAND_DISPLAY=test"

numbers = itertools.count()


running = contextlib.ExitStack()
atexit.register(running.close)


def shut_down() -> None:
    """Gives the next test a fresh machine."""
    running.close()
    machine.cache_clear()


@functools.cache
def machine() -> Vm:
    program = Path(os.environ.get("TRANSOM", image.CACHE.parent / "debug/transom"))
    vm = Vm(Path(running.enter_context(tempfile.TemporaryDirectory())), program)
    running.callback(vm.close)
    vm.wait_for_boot()
    vm.run("install -d -o kiosk -m 700 /run/kiosk; insmod /spare/virtio_input.ko; udevadm settle")
    vm.run(r"printf '\033[41m\033[2J' > /dev/tty1")
    return vm


def on_panel(x: int, y: int, rotate: int) -> tuple[int, int]:
    """Where a pixel of the picture lies on the first monitor, once turned clockwise."""
    return {
        0: (x, y),
        90: (WIDTH - 1 - y, x),
        180: (WIDTH - 1 - x, HEIGHT - 1 - y),
        270: (y, HEIGHT - 1 - x),
    }[rotate]


class Process:
    """A program in the guest, which ends with the test."""

    def __init__(self, test: "DeviceTest", command: str) -> None:
        self.vm = test.vm
        self.output = self.vm.job / f"{next(numbers)}.log"
        self.text = ""
        self.pid: int = self.vm.call("start", f"exec {command} > /job/{self.output.name} 2>&1")
        test.processes.append(self)
        test.addCleanup(self.stop)

    def log(self) -> str:
        if self.output.exists():
            self.text = self.output.read_text(errors="replace")
        return self.text

    def wait_for_log(self, text: str, times: int = 1) -> None:
        def is_logged() -> bool:
            ended = self.vm.call("status", self.pid) is not None
            found = self.log().count(text) >= times
            assert found or not ended, f"it ended without saying {text!r}"
            return found

        until(f"{text!r} in the log", is_logged)

    def events(self, name: str, at_least: int = 0) -> list[dict[str, Any]]:
        """The events of one name that `transom window` has printed."""
        marker = f'"event":"{name}"'
        self.wait_for_log(marker, at_least)
        return [json.loads(line) for line in self.log().splitlines() if marker in line]

    def wait(self) -> int:
        until("a program to end", lambda: self.vm.call("status", self.pid) is not None)
        return int(self.vm.call("status", self.pid))

    def stop(self, how: signal.Signals = signal.SIGTERM) -> int:
        self.vm.call("kill", self.pid, how)
        return self.wait()


class DeviceTest(unittest.TestCase):
    def setUp(self) -> None:
        self.vm = machine()
        self.processes: list[Process] = []

    def run(self, result: unittest.TestResult | None = None) -> unittest.TestResult | None:
        """After a failure, shows the programs' logs, and trusts the machine no longer."""
        result = result or self.defaultTestResult()
        before = len(result.failures) + len(result.errors)
        super().run(result)
        if len(result.failures) + len(result.errors) > before:
            for process in getattr(self, "processes", []):
                print(f"--- {self.id()}: {process.output.name}\n{process.log()[-5000:]}")
            shut_down()
        return result

    def launch(self, arguments: str, prefix: str = "", groups: str = "video,render") -> Process:
        """Starts the binary as a user who may take the seat."""
        user = f"{AS_KIOSK} --groups {groups} env {ENVIRONMENT}"
        return Process(self, f"{prefix} {user} transom {arguments}")

    def start(self, options: str = "", config: str = "", prefix: str = "") -> Process:
        """Starts the compositor, and waits until it takes clients."""
        (self.vm.job / "config.toml").write_text(CONFIG + config)
        self.transom = self.launch(f"run --socket test --config /job/config.toml {options}", prefix)
        self.transom.wait_for_log("listening on")
        return self.transom

    def reload(self, config: str) -> None:
        (self.vm.job / "config.toml").write_text(CONFIG + config)
        self.ctl("reload")

    def ctl(self, arguments: str) -> str:
        return self.vm.run(f"{CLIENT} transom ctl {arguments}")

    def client(self, command: str) -> Process:
        return Process(self, f"{CLIENT} {command}")

    def app(self, options: str = "", color: int = APP) -> Process:
        app = self.client(f"transom window --type base_application --color {color:06x} {options}")
        app.events("added", 1)
        return app

    def overlay(self, options: str = "", color: int = OVERLAY) -> Process:
        """A permitted overlay of 100 by 50 pixels, at (20, 30)."""
        overlay = self.client(
            "transom exec --as trusted -- transom window --type application_overlay"
            f" --flags not_focusable --at 20,30 --size 100x50 --color {color:06x} {options}"
        )
        overlay.events("added", 1)
        return overlay

    def expect(
        self, pixels: Mapping[tuple[int, int], int], card: str = "virtio", head: int = 0
    ) -> Picture:
        """Waits until a monitor shows these colours at these places."""
        seen: dict[tuple[int, int], int | None] = {}

        def showing() -> Picture | None:
            picture = self.vm.screen(card, head)
            seen.update({at: picture.pixel(*at) for at in pixels})
            return picture if seen == pixels else None

        try:
            return until("the picture", showing)
        except AssertionError:
            saved = image.CACHE / f"{self.id()}.png"
            self.vm.save_screen(saved, card, head)
            wrong = [
                f"{at} is {seen[at] or 0:06x}, not {color:06x}"
                for at, color in pixels.items()
                if seen[at] != color
            ]
            self.fail(f"{'; '.join(wrong)}; see {saved}")

    def expect_overlay(self, rotate: int = 0, beneath: int = APP) -> Picture:
        """Waits for the overlay's corners, and for the app just outside them."""
        pixels = {(20, 30): OVERLAY, (119, 79): OVERLAY}
        pixels |= dict.fromkeys([(19, 30), (20, 29), (120, 79), (119, 80), (500, 500)], beneath)
        return self.expect({on_panel(x, y, rotate): color for (x, y), color in pixels.items()})

    def expect_a_usable_console(self) -> None:
        self.expect({(400, 300): CONSOLE})
        reader = Process(self, "head -n 1 /dev/tty1")
        until("the terminal", lambda: "tty1" in self.vm.run(f"ls -l /proc/{reader.pid}/fd"))
        self.vm.type_line("back")
        reader.wait()
        # Anything more would be keys that were meant for a window.
        self.assertEqual(reader.log(), "back\n")

    def switch_away_and_back(self) -> None:
        self.vm.run(r"printf '\033[44m\033[2J' > /dev/tty2")
        self.vm.press("ctrl", "alt", "f2")
        self.expect({(400, 300): 0x0000AA})
        self.vm.press("ctrl", "alt", "f1")
        self.transom.wait_for_log("the seat is back")

    def set_connector(self, name: str, status: str) -> None:
        """Forces a connector `on` or `off`, or has it `detect` again, and tells udev."""
        card = "/sys/class/drm/card0"
        self.vm.run(f"echo {status} > {card}-{name}/status; echo change > {card}/uevent")
