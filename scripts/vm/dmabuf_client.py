"""Runs in the guest: shows one dmabuf of 800 by 600 pixels, red above and blue below.

With no GPU, no stock program can make one. This takes a buffer from the display's own driver, and
speaks just enough Wayland to attach it. It then takes as many more planes as its argument says.
"""

import fcntl
import mmap
import os
import socket
import struct
import sys
from collections.abc import Iterator

WIDTH, HEIGHT = 800, 600
# Unlike any of the compositor's own buffers, so that a test can tell which is on screen.
PITCH = 4096
XRGB8888, LINEAR = 0x34325258, 0
CREATE_DUMB, MAP_DUMB, PRIME_HANDLE_TO_FD = 0xC02064B2, 0xC01064B3, 0xC00C642D
DISPLAY, REGISTRY, SYNC, COMPOSITOR, SHELL, DMABUF, SURFACE, XDG, TOPLEVEL, PARAMS, BUFFER = range(
    1, 12
)

connection = socket.socket(socket.AF_UNIX)
incoming = connection.makefile("rb")


def ioctl(card: int, request: int, layout: str, *values: int) -> tuple[int, ...]:
    return struct.unpack(layout, fcntl.ioctl(card, request, struct.pack(layout, *values)))


def allocate() -> int:
    card = os.open("/dev/dri/card0", os.O_RDWR)
    *_, handle, _, size = ioctl(card, CREATE_DUMB, "6IQ", HEIGHT, PITCH // 4, 32, 0, 0, 0, 0)
    *_, offset = ioctl(card, MAP_DUMB, "2IQ", handle, 0, 0)
    half = PITCH // 4 * HEIGHT // 2
    with mmap.mmap(card, size, offset=offset) as memory:
        memory.write(b"\0\0\xff\0" * half + b"\xff\0\0\0" * half)
    return ioctl(card, PRIME_HANDLE_TO_FD, "2Ii", handle, os.O_RDWR, 0)[2]


def send(target: int, opcode: int, *arguments: int | bytes, fds: tuple[int, ...] = ()) -> None:
    body = b"".join(it if isinstance(it, bytes) else struct.pack("I", it) for it in arguments)
    socket.send_fds(connection, [struct.pack("I2H", target, opcode, 8 + len(body)) + body], fds)


def events(until: int | None) -> Iterator[tuple[int, bytes]]:
    """Yields each event's sender and body, up to one from the object `until`."""
    while header := incoming.read(8):
        sender, opcode, size = struct.unpack("I2H", header)
        body = incoming.read(size - 8)
        if (sender, opcode) == (DISPLAY, 0):
            raise SystemExit(f"protocol error: {body[12:]!r}")
        if sender == SHELL:
            send(SHELL, 3, body)
        yield sender, body
        if sender == until:
            return


def hoard(plane: int, count: int) -> None:
    """Holds each plane in parameters of its own, and prints how many it has taken."""
    for taken in range(1, count + 1):
        params = BUFFER + taken
        send(DMABUF, 1, params)
        send(params, 1, 0, 0, PITCH, 0, LINEAR, fds=(plane,))  # add
        send(DISPLAY, 0, SYNC)
        *_, _ = events(SYNC)
        print(f"took {taken}", flush=True)


def main() -> None:
    connection.connect(os.path.join(os.environ["XDG_RUNTIME_DIR"], os.environ["WAYLAND_DISPLAY"]))
    send(DISPLAY, 1, REGISTRY)
    send(DISPLAY, 0, SYNC)
    # A global's name and interface, as they come, are the start of the request that binds it.
    offered = [body[:-4] for sender, body in events(SYNC) if sender == REGISTRY]
    for new, interface, version in (
        (COMPOSITOR, b"wl_compositor\0", 4),
        (SHELL, b"xdg_wm_base\0", 1),
        (DMABUF, b"zwp_linux_dmabuf_v1\0", 3),
    ):
        send(REGISTRY, 0, next(it for it in offered if it[8:].startswith(interface)), version, new)

    send(COMPOSITOR, 0, SURFACE)
    send(SHELL, 2, XDG, SURFACE)
    send(XDG, 1, TOPLEVEL)
    send(SURFACE, 6)  # commit
    *_, (_, serial) = events(XDG)
    send(XDG, 4, serial)  # ack_configure

    plane = allocate()
    send(DMABUF, 1, PARAMS)
    send(PARAMS, 1, 0, 0, PITCH, 0, LINEAR, fds=(plane,))  # add
    send(PARAMS, 3, BUFFER, WIDTH, HEIGHT, XRGB8888, 0)  # create_immed
    send(SURFACE, 1, BUFFER, 0, 0)  # attach
    send(SURFACE, 2, 0, 0, WIDTH, HEIGHT)  # damage
    send(SURFACE, 6)  # commit
    hoard(plane, int(sys.argv[1]))
    for _ in events(None):
        pass


if __name__ == "__main__":
    main()
