"""A second card. Its driver cannot be unloaded, so this file is named to run last."""

from harness import DeviceTest, shut_down


class TwoCards(DeviceTest):
    def test_the_card_with_a_wanted_monitor_is_driven_in_the_configured_format(self):
        self.addCleanup(shut_down)
        self.vm.run("insmod /spare/cirrus.ko; udevadm settle")
        config = '[output.Virtual-1]\nenabled = false\n[output."*"]\nformat = "rgb565"'
        transom = self.start(config=config)
        self.assertIn("using /dev/dri/card1", transom.log())
        self.app(color=0xFF0000)
        self.overlay(color=0x00FF00)
        self.expect({(19, 30): 0xFF0000, (20, 30): 0x00FF00, (120, 79): 0xFF0000}, card="cirrus")
        self.assertIn("format=RG16", self.vm.run("cat /debug/dri/1/state"))
