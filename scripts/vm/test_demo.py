"""The showcase on a terminal, with nothing but its keyboard and mouse."""

import json

from harness import CONSOLE, DeviceTest
from vm import until


class Demo(DeviceTest):
    def till(self):
        """The till's title, which holds the order's total."""
        windows = json.loads(self.ctl("windows --json"))
        return next(
            (it["title"] for it in windows if it["package"] == "till" and it["focused"]), ""
        )

    def test_the_demo_takes_clicks_and_keys_and_q_gives_the_console_back(self):
        demo = self.launch("demo --socket test")
        demo.wait_for_log("listening on")
        at_first = until("the till", self.till)
        until("its picture", lambda: self.vm.screen().pixel(90, 170) not in (0, CONSOLE))

        self.vm.click(90, 170)
        clicked = until("a click to order", lambda: (now := self.till()) != at_first and now)
        self.vm.press("tab")
        self.vm.press("ret")
        until("keys to order", lambda: self.till() != clicked)

        self.vm.press("q")
        self.assertEqual(demo.wait(), 0)
        self.expect_a_usable_console()
