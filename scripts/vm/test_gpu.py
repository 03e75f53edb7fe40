"""GBM and GLES. The machine has no GPU, so Mesa's software driver plays its part."""

import re
import shutil

import image
from harness import APP, ENVIRONMENT, OVERLAY, DeviceTest, Process
from vm import until

WITHOUT_EGL = (
    """unshare --mount sh -c 'mount --bind /dev/null /usr/lib/*/libEGL.so.1; exec "$@"' sh"""
)


class Gpu(DeviceTest):
    def planes(self):
        """The place of each plane that is in use, as the kernel has it."""
        state = self.vm.run("cat /debug/dri/0/state")
        return re.findall(r"crtc=crtc-0\n\tfb=(\d+).*?crtc-pos=(\S+)", state, re.DOTALL)

    def dmabuf_client(self, more_planes=0):
        shutil.copy(image.HERE / "dmabuf_client.py", self.vm.job)
        python = f"env {ENVIRONMENT} WAYLAND_DISPLAY=test python3 -IS"
        return Process(self, f"{python} /job/dmabuf_client.py {more_planes}")

    def test_gbm_puts_the_picture_on_the_monitor_and_the_cursor_on_its_plane(self):
        transom = self.start("--renderer gles")
        self.assertIn("drawing with GLES on llvmpipe", transom.log())
        self.app()
        self.overlay()
        self.expect_overlay()

        def primary_once_the_cursor_is_near(x, y):
            self.vm.point(x, y)

            def near():
                primary, *others = self.planes()
                places = [map(int, re.findall(r"[+-]\d+", place)) for _, place in others]
                return (
                    any(0 <= x - left < 24 and 0 <= y - top < 24 for left, top in places)
                    and primary
                )

            return until("the cursor plane", near)

        before = primary_once_the_cursor_is_near(300, 300)
        self.assertEqual(primary_once_the_cursor_is_near(600, 400), before)

        self.reload("[output.Virtual-1]\nrotate = 90")
        self.expect_overlay(rotate=90)
        self.switch_away_and_back()
        self.expect_overlay(rotate=90)
        self.reload('[output.Virtual-1]\nmode = "1024x768"')
        self.expect({(1023, 767): APP})
        self.assertEqual(transom.stop(), 0)
        self.assertNotIn("copies of the GPU's frames", transom.log())

    def test_a_clients_dmabuf_is_scanned_out_directly_unless_something_covers_it(self):
        def is_direct():
            return "pitch[0]=4096" in self.vm.run("cat /debug/dri/0/state")

        self.start("--renderer gles")
        self.dmabuf_client()
        halves = {(0, 0): 0xFF0000, (400, 299): 0xFF0000, (400, 300): 0xFF, (799, 599): 0xFF}
        self.expect(halves)
        until("direct scan-out", is_direct)

        overlay = self.overlay()
        self.expect(halves | {(20, 30): OVERLAY})
        self.assertFalse(is_direct())
        overlay.stop()
        self.expect(halves | {(20, 30): 0xFF0000})
        until("direct scan-out again", is_direct)

    def test_planes_are_limited_and_come_free_when_their_client_ends(self):
        self.start("--renderer gles")
        for _ in range(2):
            client = self.dmabuf_client(more_planes=1024)
            self.assertEqual(client.wait(), 1)
            # The buffer that it shows has one too.
            self.assertRegex(client.log(), r"took 1023\n.*over the limit of 1024 planes")
        self.app()
        self.expect({(400, 300): APP})

    def test_without_a_gpu_auto_draws_on_the_cpu_and_loads_no_driver(self):
        transom = self.start()
        self.assertIn("drawing on the CPU: there is no GPU", transom.log())
        self.assertNotRegex(self.vm.run(f"cat /proc/{transom.pid}/maps"), "libEGL|_dri|LLVM")

    def test_without_egl_it_starts_and_gles_is_refused_with_the_reason(self):
        refused = self.launch("run --renderer gles --backend drm", WITHOUT_EGL)
        self.assertEqual(refused.wait(), 1)
        self.assertIn("libEGL.so.1 is not installed", refused.log())
        self.start(prefix=WITHOUT_EGL)
        self.app()
        self.expect({(400, 300): APP})
