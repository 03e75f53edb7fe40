//! What the till does when its buttons are pressed. The demo ends when it does.

use super::bus::{Bus, Cue, Message};
use super::dialogs::{Confirm, KitchenToast, PinPad, Tables};
use super::menu::{MENU, price};
use super::panel::{Input, Panel, Screen};
use super::sales::Sales;
use super::till_view::{Notice, Till};
use super::{Button, Part};
use crate::paint::Color;
use crate::{
    ActivityId, Client, Error, Event, Obscured, Result, ToastDuration, ToastEvent, ToastId,
    WindowId,
};

const GOOD: Color = Color::rgb(0x0a7468);
const WARY: Color = Color::rgb(0x9a6200);
const BAD: Color = Color::rgb(0xc23a24);
const MAX_ITEMS: usize = 99;

/// The window that is open over the till.
enum Child {
    Tables(Panel<Tables>),
    Confirm(Panel<Confirm>),
    PinPad(Panel<PinPad>),
}

impl Child {
    fn window(&self) -> WindowId {
        match self {
            Self::Tables(panel) => panel.window,
            Self::Confirm(panel) => panel.window,
            Self::PinPad(panel) => panel.window,
        }
    }

    fn handle(&mut self, client: &mut Client, event: &Event) -> Result<Option<Input>> {
        match self {
            Self::Tables(panel) => panel.handle(client, event),
            Self::Confirm(panel) => panel.handle(client, event),
            Self::PinPad(panel) => panel.handle(client, event),
        }
    }
}

struct App<'a> {
    client: &'a mut Client,
    bus: &'a Bus,
    till: Panel<Till>,
    child: Option<Child>,
    sales: Option<(ActivityId, Panel<Sales>)>,
    kitchen: Option<Panel<KitchenToast>>,
    baited: bool,
    quit: bool,
}

pub(super) fn run(client: &mut Client, bus: &Bus) -> Result<()> {
    let (_, token) = client.start_activity()?;
    let notice = Notice::new(
        GOOD,
        "Several programs, one screen",
        "The till, the wallpaper, each bar, the bubble and the watermark are separate processes, \
         each with only the rights that it needs. Drag the bubble, tap through the watermark, and \
         try the four buttons above.",
    );
    let till = Panel::open(client, Till { token, table: 4, order: vec![1, 1, 4], notice })?;
    let mut app = App {
        client,
        bus,
        till,
        child: None,
        sales: None,
        kitchen: None,
        baited: false,
        quit: false,
    };
    while !app.quit {
        match bus.next(app.client)? {
            Message::Event(event) => app.handle(&event)?,
            Message::Cue(Cue::Refused { code, reason }) => {
                app.notify(BAD, &format!("The advert's overlay was refused ({code})"), &reason);
            }
            Message::Cue(Cue::Quit) => break,
            Message::Cue(_) => {}
        }
    }
    Ok(())
}

impl App<'_> {
    fn handle(&mut self, event: &Event) -> Result<()> {
        if let Event::Toast(_, ToastEvent::Turn(Some(token))) = *event {
            let x = self.till.area(Button::Refund).min_x();
            self.kitchen = match Panel::open(self.client, KitchenToast { token, x }) {
                // Its turn was over before the till got to it.
                Err(Error::Refused(_)) => None,
                opened => Some(opened?),
            };
        }
        if let Some(toast) = &mut self.kitchen {
            toast.handle(self.client, event)?;
        }
        if let Some(child) = &mut self.child
            && let Some(input) = child.handle(self.client, event)?
        {
            self.child_input(input)?;
        }
        if let Some((activity, sales)) = &mut self.sales {
            match sales.handle(self.client, event)? {
                Some(Input::Quit) => self.quit = true,
                Some(Input::Key(_)) | None => {}
                Some(_) => {
                    self.client.finish_activity(*activity);
                    self.sales = None;
                }
            }
        }
        match self.till.handle(self.client, event)? {
            Some(Input::Press(button, obscured)) => self.press(button, obscured)?,
            Some(Input::Close | Input::Quit) => self.quit = true,
            Some(Input::Dismiss | Input::Key(_)) | None => {}
        }
        Ok(())
    }

    fn press(&mut self, button: Button, obscured: Obscured) -> Result<()> {
        let (activity, pence) = (self.till.view.token, self.till.view.total());
        match button {
            // Buttons that move money count only if the user could see them.
            Button::Refund | Button::Pay if obscured == Obscured::AtPoint => self.foil(),
            Button::Item(item) if self.till.view.order.len() < MAX_ITEMS => {
                self.edit().order.push(item)
            }
            Button::Refund => match self.edit().order.pop() {
                Some(item) => self.toast(&format!("Refunded {}", price(MENU[item].pence)))?,
                None => self.toast("There is nothing to refund")?,
            },
            Button::Pay if pence == 0 => self.toast("There is nothing to pay")?,
            Button::Pay => {
                let pad = Panel::open(self.client, PinPad { activity, pence, digits: 0 })?;
                self.set_child(Some(Child::PinPad(pad)));
            }
            Button::Clear => {
                let dialog = Panel::open(self.client, Confirm { activity })?;
                self.set_child(Some(Child::Confirm(dialog)));
            }
            Button::Tables => {
                let Some(parent) = self.client.handle(self.till.window) else { return Ok(()) };
                let (anchor, current) = (self.till.area(button), self.till.view.table);
                let popup = Panel::open(self.client, Tables { parent, anchor, current })?;
                self.set_child(Some(Child::Tables(popup)));
            }
            Button::Sales => self.show_sales()?,
            Button::Kitchen => {
                let queued = self.client.custom_toast(ToastDuration::Long);
                self.explain_refusal(queued)?;
            }
            Button::Lock => self.bus.send(Part::LockScreen, &Cue::Lock),
            Button::Advert => self.bus.send(Part::Advert, &Cue::Advertise),
            Button::Prize => self.lay_bait(),
            Button::Quit => self.quit = true,
            _ => {}
        }
        Ok(())
    }

    fn child_input(&mut self, input: Input) -> Result<()> {
        let button = match input {
            Input::Press(button, _) => button,
            Input::Key(key) if key.name == "BackSpace" => Button::Erase,
            Input::Key(key) => {
                let Ok(digit) = key.text.parse() else { return Ok(()) };
                Button::Digit(digit)
            }
            Input::Dismiss | Input::Close => Button::Cancel,
            Input::Quit => Button::Quit,
        };
        match button {
            Button::Digit(_) | Button::Erase => {
                let Some(Child::PinPad(pad)) = &mut self.child else { return Ok(()) };
                let step = if button == Button::Erase { -1 } else { 1 };
                pad.view.digits = pad.view.digits.saturating_add_signed(step);
                if pad.view.digits < PinPad::LENGTH {
                    self.client.request_draw(pad.window);
                    return Ok(());
                }
                self.toast(&format!("Paid {}. Thank you!", price(self.till.view.total())))?;
                self.edit().order.clear();
            }
            Button::Table(table) => self.edit().table = table,
            Button::Quit => self.quit = true,
            Button::Discard => self.edit().order.clear(),
            _ => {}
        }
        self.set_child(None);
        Ok(())
    }

    fn set_child(&mut self, child: Option<Child>) {
        if let Some(old) = std::mem::replace(&mut self.child, child) {
            self.client.remove_window(old.window());
        }
    }

    fn show_sales(&mut self) -> Result<()> {
        if let Some((activity, _)) = &self.sales {
            self.client.bring_to_front(*activity);
        } else {
            let (id, activity) = self.client.start_activity()?;
            self.sales = Some((id, Panel::open(self.client, Sales { activity })?));
        }
        Ok(())
    }

    fn lay_bait(&mut self) {
        self.baited = !self.baited;
        if !self.baited {
            self.bus.send(Part::Prize, &Cue::Uncover);
            return self.notify(GOOD, "The bait is gone", "Refund can be seen again.");
        }
        let (screen, refund) = (Screen::of(self.client), self.till.area(Button::Refund).center());
        let origin = self.client.frame(self.till.window).unwrap_or_default().origin;
        let (x, y) = (origin.x + screen.pixels(refund.x), origin.y + screen.pixels(refund.y));
        self.bus.send(Part::Prize, &Cue::Cover { x, y });
        self.notify(
            WARY,
            "Go on, tap CLAIM",
            "Another package has laid an untouchable overlay on the till. Its CLAIM button is \
             exactly over Refund, which is where your touch will land.",
        );
    }

    fn foil(&mut self) {
        self.baited = false;
        self.bus.send(Part::Prize, &Cue::Uncover);
        self.notify(
            BAD,
            "Tapjacking failed: no money moved",
            "Transom marked that touch as obscured by another package's window, so the till ignored \
             it. Had the overlay been more than 80% opaque, the touch would not have arrived at all.",
        );
    }

    fn notify(&mut self, color: Color, heading: &str, body: &str) {
        self.edit().notice = Notice::new(color, heading, body);
    }

    fn toast(&mut self, text: &str) -> Result<()> {
        let queued = self.client.toast(text, ToastDuration::Short);
        self.explain_refusal(queued)
    }

    fn explain_refusal(&mut self, queued: Result<ToastId>) -> Result<()> {
        match queued {
            Err(Error::Declined(reason)) => self.notify(BAD, "The toast was refused", &reason),
            result => drop(result?),
        }
        Ok(())
    }

    /// The till's state, to change. It is drawn again afterwards.
    fn edit(&mut self) -> &mut Till {
        self.client.request_draw(self.till.window);
        &mut self.till.view
    }
}
