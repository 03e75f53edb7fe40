"""Runs in the guest, as root, and does what the host asks over a serial port.

Each request is a line of JSON, `[method, argument...]`, and gets one line back.
"""

import fcntl
import json
import os
import struct
import subprocess
from collections.abc import Callable
from typing import Any

# From linux/uinput.h and linux/input-event-codes.h.
UI_DEV_CREATE, UI_DEV_SETUP, UI_ABS_SETUP = 0x5501, 0x405C5503, 0x401C5504
UI_SET_EVBIT, UI_SET_KEYBIT, UI_SET_ABSBIT, UI_SET_PROPBIT = (
    0x40045500 + n for n in (100, 101, 103, 110)
)
EV_KEY, EV_ABS, BTN_TOUCH, INPUT_PROP_DIRECT, BUS_USB = 1, 3, 0x14A, 1, 3
ABS_X, ABS_Y, MT_SLOT, MT_X, MT_Y, MT_TRACKING_ID = 0, 1, 0x2F, 0x35, 0x36, 0x39
SPAN = 10_000

processes: dict[int, "subprocess.Popen[bytes]"] = {}


def run(command: str) -> tuple[int, str]:
    done = subprocess.run(
        command, check=False, shell=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
    )
    return done.returncode, done.stdout.decode(errors="replace")


def start(command: str) -> int:
    process = subprocess.Popen(command, shell=True)
    processes[process.pid] = process
    return process.pid


def status(pid: int) -> int | None:
    return processes[pid].poll()


def kill(pid: int, signal: int) -> None:
    processes[pid].send_signal(signal)


def plug_touchscreen(name: str) -> int:
    device = os.open("/dev/uinput", os.O_WRONLY)
    fcntl.ioctl(device, UI_SET_PROPBIT, INPUT_PROP_DIRECT)
    fcntl.ioctl(device, UI_SET_EVBIT, EV_KEY)
    fcntl.ioctl(device, UI_SET_KEYBIT, BTN_TOUCH)
    fcntl.ioctl(device, UI_SET_EVBIT, EV_ABS)
    for axis in (ABS_X, ABS_Y, MT_SLOT, MT_X, MT_Y, MT_TRACKING_ID):
        most = 9 if axis == MT_SLOT else SPAN - 1
        fcntl.ioctl(device, UI_SET_ABSBIT, axis)
        fcntl.ioctl(device, UI_ABS_SETUP, struct.pack("H6i", axis, 0, 0, most, 0, 0, 0))
    fcntl.ioctl(
        device, UI_DEV_SETUP, struct.pack("4H80sI", BUS_USB, 0x1234, 1, 1, name.encode(), 0)
    )
    fcntl.ioctl(device, UI_DEV_CREATE)
    return device


def touch(device: int, finger: int, at: tuple[float, float] | None) -> None:
    """Puts a finger at a place, in fractions of the panel, or lifts it."""
    axes = [(MT_SLOT, finger), (MT_TRACKING_ID, finger if at else -1)]
    if at:
        axes += [(MT_X, round(at[0] * SPAN)), (MT_Y, round(at[1] * SPAN))]
    events = [(EV_ABS, axis, value) for axis, value in axes] + [(0, 0, 0)]
    os.write(device, b"".join(struct.pack("2l2Hi", 0, 0, *event) for event in events))


def unplug(device: int) -> None:
    os.close(device)


def main() -> None:
    functions: list[Callable[..., Any]] = [
        run,
        start,
        status,
        kill,
        plug_touchscreen,
        touch,
        unplug,
    ]
    methods = {function.__name__: function for function in functions}
    port = os.open("/dev/virtio-ports/agent", os.O_RDWR)
    with open(port) as requests, open(port, "w", closefd=False) as replies:
        print("null", file=replies, flush=True)
        for line in requests:
            method, *arguments = json.loads(line)
            print(json.dumps(methods[method](*arguments)), file=replies, flush=True)


if __name__ == "__main__":
    main()
