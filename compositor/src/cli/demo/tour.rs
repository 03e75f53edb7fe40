//! The scripted tour of the demo. It checks that each step had its effect, and takes a picture.
//!
//! The till's title holds its table, its total and the heading of its notice.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use transom_client::WindowType;
use transom_client::demo::Button;
use transom_render::Color;

use super::driver::{Driver, frame, place};
use crate::control::{Request, Touch};

const TILL: &str = "Till";
const BUBBLE: &str = "Help bubble";
const NAVIGATION: &str = "Navigation bar";
const MUFFIN: Button = Button::Item(5);
const CHEESECAKE: Button = Button::Item(7);

pub(super) fn run(out: &Path) -> Result<()> {
    let mut driver = Driver::connect(out)?;
    let steps =
        [start, overlays, dialog, activities, lock, tapjacking, rogue, popup_and_toast, pin_pad];
    steps.iter().try_for_each(|step| step(&mut driver)).context("the tour went wrong")
}

fn start(d: &mut Driver) -> Result<()> {
    for title in ["Wallpaper", "Status bar", NAVIGATION, BUBBLE, "Watermark", "£9.70"] {
        d.shown(title)?;
    }
    d.picture("till", "a till, a wallpaper, two bars and two overlays: six processes").map(drop)
}

fn overlays(d: &mut Driver) -> Result<()> {
    let watermark = d.shown("Watermark")?;
    let mut point = d.locate(TILL, MUFFIN)?;
    point.y = watermark.max_y() - watermark.height() / 4;
    ensure!(watermark.contains(point), "the watermark is not over the muffin");
    d.send(Request::Tap(place(point)))?;
    d.shown("£12.80")?;
    let cheesecake = place(d.locate(TILL, CHEESECAKE)?);
    d.send(Request::Click { place: cheesecake, button: Default::default() })?;
    d.shown("£17.30")?;

    let from = d.shown(BUBBLE)?;
    let to = from.translate((-from.width() / 4, from.height() / 4).into());
    d.send(Request::Touch(Touch::Down { id: 0, place: place(from.center()) }))?;
    let (x, y) = to.center().to_f64().to_tuple();
    d.send(Request::Touch(Touch::Move { id: 0, x, y }))?;
    d.find("the bubble to follow the finger", |w| w.title == BUBBLE && frame(w) == to)?;
    d.send(Request::Touch(Touch::Up { id: 0, x: None, y: None }))?;
    d.picture("overlays", "a touch passed through the watermark, and the bubble was dragged")
        .map(drop)
}

fn dialog(d: &mut Driver) -> Result<()> {
    d.tap(TILL, Button::Clear)?;
    d.focused("Clear the order?")?;
    d.picture("dialog", "a modal dialog dims the till")?;
    // The dialog takes this touch and closes. The total shows later that the till never had it.
    d.tap(TILL, Button::Item(0))?;
    d.gone("Clear the order?")
}

fn activities(d: &mut Driver) -> Result<()> {
    d.tap(TILL, Button::Sales)?;
    d.focused("Sales")?;
    d.picture("activity", "a second activity, which home, back and close all leave")?;
    d.tap(NAVIGATION, Button::Home)?;
    d.focused(TILL)?;
    for leave in [Button::Back, Button::Close] {
        d.tap(TILL, Button::Sales)?;
        d.focused("Sales")?;
        d.tap(NAVIGATION, leave)?;
        d.gone("Sales")?;
    }
    Ok(())
}

fn lock(d: &mut Driver) -> Result<()> {
    d.tap(TILL, Button::Lock)?;
    d.focused("Lock screen")?;
    d.hidden(TILL)?;
    d.hidden(BUBBLE)?;
    d.picture("lock-screen", "the lock screen hides the till and every overlay")?;
    d.send(Request::Key { name: "Return".into() })?;
    d.gone("Lock screen")
}

fn tapjacking(d: &mut Driver) -> Result<()> {
    d.tap(TILL, Button::Prize)?;
    d.shown("Prize")?;
    d.shown("tap CLAIM")?;
    d.picture("tapjacking", "another package lays a button of its own over Refund")?;
    d.tap(TILL, Button::Refund)?;
    d.shown("£17.30 · Tapjacking failed")?;
    d.gone("Prize")?;
    d.picture("tapjacking-failed", "the touch came marked as obscured, and was ignored").map(drop)
}

fn rogue(d: &mut Driver) -> Result<()> {
    d.tap(TILL, Button::Advert)?;
    d.shown("refused (-8)")?;
    ensure!(d.windows()?.iter().all(|w| w.package != "advert"), "the advert got a window");
    d.picture("refusal", "an overlay without the permission is refused, with the reason").map(drop)
}

fn popup_and_toast(d: &mut Driver) -> Result<()> {
    d.tap(TILL, Button::Kitchen)?;
    d.find("a toast", |window| window.window_type == WindowType::TOAST.number())?;
    d.tap(TILL, Button::Tables)?;
    d.shown("Tables")?;
    d.picture("popup-and-toast", "a sub-window of the till, and a toast on the token of its turn")?;
    d.tap("Tables", Button::Table(2))?;
    d.shown("table 2").map(drop)
}

fn pin_pad(d: &mut Driver) -> Result<()> {
    d.tap(TILL, Button::Pay)?;
    let (pad, display) = (d.focused("PIN pad")?, d.display()?);
    d.hidden(BUBBLE)?;
    let picture =
        d.picture("pin-pad", "a SECURE PIN pad is black in screenshots, and hides overlays")?;
    let middle = pad.center() * picture.size().width / display.width;
    let is_black = picture.pixel(middle.x, middle.y) == Some(Color::BLACK);
    ensure!(is_black, "the PIN pad can be read in a screenshot");
    d.tap("PIN pad", Button::Digit(1))?;
    d.send(Request::Type { text: "234".into() })?;
    d.shown("£0.00")?;
    d.shown(BUBBLE).map(drop)
}
