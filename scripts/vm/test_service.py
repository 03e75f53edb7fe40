"""Life under real systemd: as the shipped unit, and in a login session."""

import shutil

import image
from harness import APP, CONSOLE, OVERLAY, DeviceTest, Process
from vm import until

CONFIG = """[package.app]
exec = ["transom", "window", "--type", "base_application", "--color", "{color:06x}"]
user = "kiosk"
restart = "always"
"""


class Service(DeviceTest):
    def test_the_unit_runs_one_app_as_another_user_and_outlives_a_crash(self):
        shutil.copy(image.HERE.parents[1] / "assets/transom.service", self.vm.job)
        config = self.vm.job / "service.toml"
        config.write_text(CONFIG.format(color=APP))
        self.vm.run(
            "mkdir -p /etc/transom; ln -s /job/service.toml /etc/transom/config.toml;"
            " cp /job/transom.service /etc/systemd/system"
        )
        self.assertEqual(self.vm.run("systemd-analyze verify transom.service"), "")
        self.addCleanup(self.vm.run, "systemctl stop transom")

        # It is started only once it has said that it is ready.
        self.vm.run("systemctl start transom || { journalctl -u transom; false; }")
        ctl = "WAYLAND_DISPLAY=/run/transom/wayland-0 transom ctl"
        self.vm.run(f"{ctl} windows")
        self.expect({(400, 300): APP})
        status = self.vm.run("grep -l '^Uid:.1000' /proc/[0-9]*/status | xargs cat")
        self.assertRegex(status, r"CapEff:\s0+\n")
        self.assertRegex(status, r"Groups:\s1000 \n")

        config.write_text(CONFIG.format(color=OVERLAY))
        self.vm.run("systemctl reload transom")
        until("the reload", lambda: "reloaded" in self.vm.run("journalctl -u transom"))
        self.vm.run("systemctl kill --kill-whom=main --signal=ABRT transom")
        until("a restart", lambda: self.property("NRestarts") == "1")
        self.expect({(400, 300): OVERLAY})
        self.assertNotEqual(self.property("WatchdogTimestampMonotonic"), "0")

        self.vm.run("systemctl stop transom")
        self.assertEqual(self.property("Result"), "success")
        self.assertEqual(self.vm.run("grep -ls '^Uid:.1000' /proc/[0-9]*/status || true"), "")
        self.expect_a_usable_console()

    def test_a_login_session_gets_its_seat_from_logind(self):
        self.vm.run("systemctl start dbus systemd-logind")
        self.addCleanup(self.vm.run, "systemctl stop systemd-logind dbus.socket dbus")
        # As root, since any other user would need polkit too.
        self.vm.run(
            "systemd-run --unit login -p User=root -p PAMName=login -p TTYPath=/dev/tty1"
            " -p StandardInput=tty -p StandardOutput=append:/run/login.log"
            " env LIBSEAT_BACKEND=logind transom run --backend drm"
            f" -- transom window --type base_application --color {APP:06x}"
        )
        self.transom = Process(self, "tail -F -n +1 /run/login.log")
        self.expect({(400, 300): APP})
        self.switch_away_and_back()
        self.expect({(400, 300): APP})
        self.vm.press("z")
        self.transom.wait_for_log('"text":"z"')
        self.vm.run("systemctl stop login")
        self.expect({(400, 300): CONSOLE})

    def property(self, name):
        return self.vm.run(f"systemctl show --value --property={name} transom").strip()
