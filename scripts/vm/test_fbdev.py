"""The fbdev backend: on the monitor, and in the memory of the kernel's virtual framebuffer."""

import signal

from harness import APP, DeviceTest
from vm import until

# Rows are padded, so the stride is not the width.
WIDTH, HEIGHT, PADDED_WIDTH = 320, 200, 336


class Fbdev(DeviceTest):
    def test_a_32_bit_framebuffer_shows_on_the_monitor_and_is_given_back(self):
        for how in (signal.SIGTERM, signal.SIGABRT):
            transom = self.start("--backend fbdev", '[output."*"]\nrotate = 90')
            app = self.app()
            self.overlay()
            self.expect_overlay(rotate=90)
            self.vm.press("a")
            app.events("key", 2)
            self.switch_away_and_back()
            self.expect_overlay(rotate=90)
            self.ctl("power off")
            until("darkness", lambda: self.vm.screen().pixel(400, 300) != APP)
            if how == signal.SIGTERM:
                self.ctl("power on")
                self.expect_overlay(rotate=90)
            transom.stop(how)
            self.expect_a_usable_console()

    def test_each_depth_gets_its_own_pixel_layout_on_two_pages(self):
        self.vm.run("insmod /spare/vfb.ko vfb_enable=1 videomemorysize=1000000; udevadm settle")
        self.addCleanup(self.vm.run, "rmmod vfb")
        # This driver has red in the low bits.
        for bits, red, blue in (
            (16, b"\x1f\x00", b"\x00\xf8"),
            (24, b"\xff\x00\x00", b"\x00\x00\xff"),
            (32, b"\xff\x00\x00\xff", b"\x00\x00\xff\xff"),
        ):
            self.vm.run(f"fbset -fb /dev/fb1 -g {WIDTH} {HEIGHT} {PADDED_WIDTH} {HEIGHT} {bits}")
            transom = self.start("--device /dev/fb1")
            self.assertIn(f"320x200 at {bits} bits; pages: 2", transom.log())
            self.app(color=0xFF0000)
            plain = [red * WIDTH] * HEIGHT
            self.expect_rows(bits, plain)

            overlay = self.overlay(color=0x0000FF)
            crossed = [red * 20 + blue * 100 + red * 200] * 50
            self.expect_rows(bits, plain[:30] + crossed + plain[80:])
            overlay.stop()
            self.expect_rows(bits, plain)
            if bits == 16:
                self.expect_dithering()
            self.assertEqual(transom.stop(), 0)
            self.assertEqual(self.vm.run("cat /sys/class/graphics/fb1/virtual_size"), "336,200\n")

    def expect_dithering(self):
        # 0x80 lies between the 5-bit steps 15 and 16.
        self.app(color=0x000080)
        between = {15 << 11, 16 << 11}
        until(
            "a mix of two blues",
            lambda: set(memoryview(b"".join(self.rows(16))).cast("H")) == between,
        )

    def expect_rows(self, bits, expected):
        until(f"the {bits}-bit picture", lambda: self.rows(bits) == expected)

    def rows(self, bits):
        """The visible bytes of the page that the driver is told to show."""
        state = self.vm.run("cat /dev/fb1 > /job/fb; cat /sys/class/graphics/fb1/pan")
        top = int(state.split(",")[-1])
        memory, stride = (self.vm.job / "fb").read_bytes(), PADDED_WIDTH * bits // 8
        return [memory[y * stride :][: WIDTH * bits // 8] for y in range(top, top + HEIGHT)]
