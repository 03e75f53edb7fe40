"""Input devices of a real kernel, through udev and libinput."""

from harness import APP, DeviceTest, on_panel
from vm import HEIGHT, WIDTH, until


def share(x, y, rotate=0):
    """Where a finger must go to touch this pixel of the picture."""
    x, y = on_panel(x, y, rotate)
    return (x + 0.5) / WIDTH, (y + 0.5) / HEIGHT


def place(event):
    return int(event["x"]), int(event["y"])


class Input(DeviceTest):
    def plug(self, name, answer="using"):
        device = self.vm.call("plug_touchscreen", name)
        self.plugged.append(device)
        self.transom.wait_for_log(f'{answer} the input device ["{name}"')
        return device

    def unplug(self, device):
        self.plugged.remove(device)
        self.vm.call("unplug", device)

    def tap(self, device, at):
        self.vm.call("touch", device, 0, at)
        self.vm.call("touch", device, 0, None)

    def setUp(self):
        super().setUp()
        self.plugged = []
        self.addCleanup(lambda: [self.unplug(device) for device in list(self.plugged)])

    def test_two_fingers_hit_their_own_windows_at_every_rotation(self):
        self.start()
        app, overlay = self.app("--flags split_touch"), self.overlay("--flags split_touch")
        screen = self.plug("Glass")
        for turn, rotate in enumerate((90, 180, 270, 0), start=1):
            self.reload(f"[output.Virtual-1]\nrotate = {rotate}")
            self.expect_overlay(rotate)
            self.vm.call("touch", screen, 0, share(110, 35, rotate))
            self.vm.call("touch", screen, 1, share(400, 200, rotate))
            self.assertEqual(place(overlay.events("touch_down", turn)[-1]), (90, 5))
            self.assertEqual(place(app.events("touch_down", turn)[-1]), (400, 200))
            for finger, window in enumerate((overlay, app)):
                self.vm.call("touch", screen, finger, None)
                self.assertEqual(len(window.events("touch_up", turn)), turn)

    def test_touchscreens_keep_their_own_fingers_calibration_and_output(self):
        self.addCleanup(self.set_connector, "Virtual-2", "detect")
        self.set_connector("Virtual-2", "on")
        self.start(
            config='[input.device."mirror*"]\ncalibration = [-1, 0, 1, 0, 1, 0]\n'
            '[input.device.Side]\noutput = "Virtual-2"'
        )
        app, aside = self.app(), self.app("--display Virtual-2")
        plain, mirrored, side = self.plug("Plain"), self.plug("Mirrored"), self.plug("Side")
        self.expect({(400, 300): APP})
        until("the second window", lambda: self.vm.screen(head=1).pixel(9, 9) == APP)

        self.tap(side, (0.5, 0.5))
        aside.events("touch_up", 1)
        self.vm.call("touch", plain, 0, share(100, 200))
        self.vm.call("touch", mirrored, 0, share(100, 200))
        downs = app.events("touch_down", 2)
        self.assertEqual(sorted(map(place, downs)), [(100, 200), (699, 200)])
        self.assertNotEqual(downs[0]["id"], downs[1]["id"])

        self.unplug(plain)
        app.events("touch_cancel", 1)
        self.vm.call("touch", mirrored, 0, None)
        self.tap(mirrored, share(0, 0))
        self.assertEqual([place(up) for up in app.events("touch_up", 1)], [(799, 0)])

    def test_it_starts_with_no_input_device_and_uses_those_plugged_in_later(self):
        self.vm.run("rmmod virtio_input; udevadm settle")
        try:
            transom = self.start()
        finally:
            self.vm.run("insmod /spare/virtio_input.ko")
        self.assertIn("there is no input device yet", transom.log())
        app = self.app()
        app.events("focus", 1)
        transom.wait_for_log("using the input device", 3)

        self.vm.press("a")
        self.assertEqual(app.events("key", 1)[0]["text"], "a")
        self.vm.point(300, 300)
        until("the cursor", lambda: self.vm.screen().pixel(303, 310) != APP)
        self.vm.click(300, 300, "wheel-down")
        self.assertGreater(app.events("scroll", 1)[0]["dy"], 0)
        self.vm.send("rel", axis="x", value=40)
        until("the mouse to move", lambda: self.vm.screen().pixel(303, 310) == APP)
        self.vm.send("btn", button="right", down=True)
        self.vm.send("btn", button="right", down=False)
        x, y = place(app.events("button", 2)[0])
        self.assertTrue(x > 300 and y == 300, (x, y))
        self.vm.press("caps_lock")
        light = "cat /sys/class/leds/*capslock/brightness"
        until("the Caps Lock light", lambda: self.vm.run(light) == "1\n")

    def test_only_allowed_devices_are_used_and_a_reload_changes_which(self):
        transom = self.start(config='[input]\nallow = ["Till *"]')
        self.assertIn('ignoring the input device ["QEMU Virtio Keyboard"', transom.log())
        app = self.app()
        app.events("focus", 1)
        stranger, own = self.plug("Stranger", "ignoring"), self.plug("Till glass")
        self.vm.press("x")
        self.tap(stranger, share(1, 1))
        self.tap(own, share(2, 2))
        app.events("touch_up", 1)

        self.reload('[input]\nallow = ["port:pci-*"]\nvt_switching = false')
        self.tap(own, share(3, 3))
        self.vm.press("ctrl", "alt", "f2")
        self.vm.press("y")
        keys = [key["text"] for key in app.events("key", 6) if key["pressed"] and key["text"]]
        self.assertEqual(keys, ["y"])
        self.assertEqual([place(down) for down in app.events("touch_down")], [(2, 2)])
