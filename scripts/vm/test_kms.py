"""The drm backend, judged by what the virtual monitors show."""

import json
import signal

from harness import APP, ROGUE, DeviceTest
from vm import until

FOOT = "foot --config /dev/null -o colors.background=204060"


class Kms(DeviceTest):
    def test_a_terminal_takes_typing_under_an_overlay_and_a_rogue_never_shows(self):
        echo = "echo ready > /tmp/typed; while read line; do echo $line >> /tmp/typed; done"
        transom = self.start(f"-- {FOOT} sh -c '{echo}'")
        self.assertIn("with atomic KMS", transom.log())

        def typed(text):
            until(repr(text), lambda: self.vm.call("run", "cat /tmp/typed")[1] == text)

        typed("ready\n")
        self.expect({(500, 500): APP})
        overlay = self.overlay()
        self.expect_overlay()
        self.vm.type_line("ok")
        typed("ready\nok\n")

        rogue = self.client(f"transom window --type application_overlay --color {ROGUE:06x}")
        while self.vm.call("status", rogue.pid) is None:
            self.assertNotEqual(self.vm.screen().pixel(500, 500), ROGUE)
        self.assertEqual((rogue.wait(), rogue.events("refused")[0]["code"]), (3, -8))
        self.assertFalse(self.expect_overlay().has(ROGUE))

        self.vm.click(60, 40)
        press = overlay.events("button", 2)[0]
        self.assertEqual((int(press["x"]), int(press["y"]), press["pressed"]), (40, 10, True))

        self.switch_away_and_back()
        self.expect_overlay()
        # Ctrl and Alt went down before the switch, and must not still be down.
        self.vm.type_line("again")
        typed("ready\nok\nagain\n")

    def test_the_console_is_usable_after_an_exit_and_after_a_crash(self):
        # A panic that unwinds cleans up as an exit does. One that aborts cleans up nothing.
        for how, status in ((signal.SIGTERM, 0), (signal.SIGABRT, -signal.SIGABRT)):
            transom = self.start()
            app = self.app()
            self.expect({(400, 300): APP})
            self.vm.type_line("secret")
            app.events("key", 14)
            self.assertEqual(transom.stop(how), status)
            self.assertNotIn("ERROR", transom.log())
            self.expect_a_usable_console()

    def test_monitors_come_and_go_while_clients_live_on(self):
        self.addCleanup(self.set_connector, "Virtual-1", "detect")
        self.addCleanup(self.set_connector, "Virtual-2", "detect")
        self.set_connector("Virtual-1", "off")
        transom = self.start(config="[output.Virtual-1]\nrotate = 180")
        self.assertIn("no monitor yet", transom.log())
        app, overlay = self.app(), self.overlay()
        self.set_connector("Virtual-1", "detect")
        self.expect_overlay(rotate=180)

        # The kernel is told that this panel's left side is up, so the top is its left edge.
        self.set_connector("Virtual-2", "on")
        transom.wait_for_log("output Virtual-2: 640x480")
        aside = self.overlay("--display Virtual-2", ROGUE)
        self.expect({(30, 459): ROGUE, (79, 360): ROGUE, (29, 459): 0, (79, 359): 0}, head=1)
        self.assertFalse(self.expect_overlay(rotate=180).has(ROGUE))
        aside.stop()

        for name in ("Virtual-2", "Virtual-1"):
            self.set_connector(name, "off")
            transom.wait_for_log(f"output {name} is gone")
        self.set_connector("Virtual-1", "detect")
        transom.wait_for_log("output Virtual-1: 800x600", 2)
        self.expect_overlay(rotate=180)
        self.assertEqual(app.events("removed") + overlay.events("removed"), [])

    def test_mode_and_power_change_on_atomic_and_legacy_kms(self):
        for api, prefix in (("atomic", ""), ("legacy", "env SMITHAY_USE_LEGACY=1")):
            transom = self.start(config='[output."*"]\nmode = "1024x768"', prefix=prefix)
            self.assertIn(f"with {api} KMS", transom.log())
            self.app()
            self.expect({(1023, 767): APP})
            self.reload('[output."*"]\nmode = "123x45"')
            self.assertIn("Virtual-1 has no mode 123x45; it offers 800x600", transom.log())
            overlay = self.overlay()
            self.assertEqual(self.expect_overlay().width, 800)

            self.ctl("power off")
            self.assertNotIn("active=1", self.vm.run("cat /debug/dri/0/state"))
            self.ctl("power on")
            self.expect_overlay()
            self.switch_away_and_back()
            overlay.stop()
            self.expect({(20, 30): APP})

            self.reload("[output.Virtual-1]\nenabled = false")
            self.assertNotIn("active=1", self.vm.run("cat /debug/dri/0/state"))
            self.assertEqual(len(json.loads(self.ctl("windows --json"))), 1)
            self.assertEqual(transom.stop(), 0)

    def test_a_backend_that_cannot_start_names_what_is_missing(self):
        for arguments, groups, cause in (
            ("--backend drm", "kiosk", "open /run/seatd.sock; add this user to the group video"),
            ("--backend fbdev", "kiosk", "open /dev/fb0; add this user to the group video"),
            ("--device /dev/dri/card7", "video", "there is no device /dev/dri/card7"),
            ("--device /dev/dri/renderD128", "video", "renderD128 has no connector"),
        ):
            transom = self.launch(f"run {arguments}", groups=groups)
            self.assertEqual(transom.wait(), 1)
            self.assertIn(cause, transom.log())

    def test_losing_the_seat_is_an_error_and_not_a_panic(self):
        transom = self.start()
        self.vm.run("systemctl restart seatd; until [ -S /run/seatd.sock ]; do sleep 0.1; done")
        self.assertEqual(transom.wait(), 1)
        self.assertIn("the seat's daemon is gone", transom.log())
