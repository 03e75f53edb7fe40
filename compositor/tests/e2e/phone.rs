//! `assets/phone.toml`, used by touch alone.

use serde_json::Value;

use crate::harness::{Bus, Transom, count, eventually, project_file};

const BAR: u32 = 0x14122b;
const SUN: u32 = 0xffe3b0;
const TERMINAL: u32 = 0x1c1a33;
const NOTIFICATION: u32 = 0xf3efff;

struct Phone(Transom);

impl Phone {
    fn start(bus: &Bus) -> Self {
        let config = std::fs::read_to_string(project_file("assets/phone.toml")).unwrap();
        Self(Transom::start_with(&config, &["--size", "720x1440", "--clock", "virtual"], |run| {
            let link = run.get_current_dir().unwrap().join("phone");
            std::os::unix::fs::symlink(project_file("assets/phone"), link).unwrap();
            bus.serve(run).env("NO_AT_BRIDGE", "1").env("SHELL", "/bin/sh");
        }))
    }

    /// The app icons and the navigation bar's buttons stand in the same four columns.
    fn tap(&self, button: &str) {
        let icons = ["terminal", "video", "notify", "lock"].map(|name| (name, 612));
        let buttons = ["back", "home", "close", "keyboard"].map(|name| (name, 696));
        let mut all = icons.into_iter().chain(buttons).enumerate();
        let (place, (_, y)) = all.find(|(_, (name, _))| *name == button).unwrap();
        self.0.ctl(&format!("tap {} {y}", 54 + 84 * (place % 4)));
    }

    #[track_caller]
    fn wait_for(&self, package: &str, height: i32) -> Value {
        self.0.wait_for_window(package, |it| {
            it["package"] == package && it["frame"]["height"] == height
        })
    }

    #[track_caller]
    fn wait_for_home(&self) {
        self.wait_for("home", 644);
        self.0.wait_for_pixel(480, 850, SUN);
        self.0.wait_for_pixel(60, 1224, 0x3d7bfd);
    }
}

#[test]
fn the_phone_starts_an_app_types_navigates_notifies_and_locks() {
    let bus = Bus::start();
    let phone = Phone::start(&bus);
    let transom = &phone.0;
    phone.wait_for_home();
    assert_eq!([transom.pixel(360, 2), transom.pixel(360, 1438)], [BAR; 2]);

    phone.tap("terminal");
    phone.wait_for("terminal", 644);
    phone.tap("keyboard");
    phone.wait_for("terminal", 644 - 230);
    transom.ctl_args(&["type", "touch typed-"]);
    transom.ctl("tap 35 537");
    transom.ctl("tap 325 651");
    eventually("q and Enter to arrive", || transom.path("typed-q").exists().then_some(()));
    phone.tap("keyboard");
    phone.wait_for("terminal", 644);

    phone.tap("home");
    phone.wait_for_home();
    phone.tap("notify");
    transom.wait_for_pixel(650, 140, NOTIFICATION);
    transom.ctl("advance 3500");

    let find_terminal = || transom.windows().into_iter().find(|it| it["package"] == "terminal");
    let terminal = find_terminal().unwrap();
    for way_out in ["back", "close"] {
        transom.ctl(&format!("activate {}", terminal["id"]));
        transom.wait_for_pixel(480, 850, TERMINAL);
        phone.tap(way_out);
        phone.wait_for_home();
    }
    eventually("the terminal to close", || find_terminal().is_none().then_some(()));

    // The keyboard serves the lock screen too.
    transom.ctl("advance 120000");
    assert_eq!(phone.wait_for("lock-screen", 720)["focused"], true);
    assert_eq!(count(&transom.screenshot(), 0x3d7bfd), 0);
    phone.tap("keyboard");
    phone.wait_for("keyboard", 230);
    assert_eq!(transom.json("refusals"), serde_json::json!([]));
}
