//! `transom window`: one window of any type, which reports its events as lines of JSON and takes
//! updates the same way.

mod options;
mod report;
mod updates;

use std::os::fd::AsFd;
use std::process::ExitCode;

use serde_json::{Value, json};
use transom_client::paint::{Color, Shape, Style};
use transom_client::{
    Client, Error, Event, ToastDuration, ToastEvent, Token, WindowEvent, WindowId, WindowType,
};

pub(crate) use self::options::Args;
use self::updates::{Lines, Update};

/// The exit status of a client whose window or toast was refused.
pub(super) const REFUSED: u8 = 3;

const TEXT: Style = Style::new(18.0);
const PADDING: f32 = 16.0;
/// Text in a window that wraps its content breaks at this width.
const WRAP_WIDTH: f32 = 480.0;
/// The size of a plain fill on an axis that wraps its content.
const PLAIN_SIDE: i32 = 100;

pub(crate) fn run(args: Args) -> anyhow::Result<ExitCode> {
    let refusal = match show(args) {
        Ok(()) => return Ok(ExitCode::SUCCESS),
        Err(Error::Refused(refusal)) => json!({
            "result": refusal.kind(), "code": refusal.code, "reason": refusal.reason,
        }),
        // The queue has no result codes.
        Err(Error::Declined(reason)) => {
            json!({"result": "toast_refused", "code": null, "reason": reason})
        }
        Err(error) => return Err(error.into()),
    };
    report::print("refused", refusal);
    Ok(ExitCode::from(REFUSED))
}

fn show(args: Args) -> transom_client::Result<()> {
    let mut client = Client::connect()?;
    let look = Look { color: args.color, text: args.text.clone() };
    let (width, height) = look.size(&mut client);
    let mut spec = args.spec().content_size(width, height);
    if args.window_type == WindowType::TOAST && args.token.is_none() {
        let duration = if args.short { ToastDuration::Short } else { ToastDuration::Long };
        spec = spec.token(await_turn(&mut client, duration)?);
    }
    let window = client.add_window(&spec)?;
    let secret = |token: Option<Token>| token.map(Token::reveal);
    let added =
        json!({"handle": secret(client.handle(window)), "token": secret(client.token(window))});
    let mut shown =
        Shown { client, window, look, unannounced: Some((added, Vec::new())), gone: false };

    let mut input = Lines::stdin();
    while !shown.gone {
        // An update must not overtake `added`.
        let ready = input.is_open() && shown.unannounced.is_none();
        let others: Vec<_> = ready.then(|| input.as_fd()).into_iter().collect();
        match shown.client.wait(None, &others)? {
            Some(event) => shown.handle(event)?,
            None => input.read().iter().try_for_each(|line| shown.update(line))?,
        }
    }
    Ok(())
}

fn await_turn(client: &mut Client, duration: ToastDuration) -> transom_client::Result<Token> {
    client.custom_toast(duration)?;
    loop {
        match client.next_event()? {
            Event::Toast(_, ToastEvent::Turn(Some(token))) => return Ok(token),
            Event::Toast(_, ToastEvent::Dropped(reason)) => return Err(Error::Declined(reason)),
            Event::Toast(..) => return Err(Error::Declined("it left the queue unshown".into())),
            _ => {}
        }
    }
}

struct Look {
    color: Color,
    text: Option<String>,
}

impl Look {
    fn size(&self, client: &mut Client) -> (i32, i32) {
        let Some(text) = &self.text else { return (PLAIN_SIDE, PLAIN_SIDE) };
        let text = client.measure(text, &TEXT.max_width(WRAP_WIDTH));
        let padded = |length: f32| (length + 2.0 * PADDING) as i32 + 2;
        (padded(text.width()), padded(text.height()))
    }

    fn draw(&self, client: &mut Client, window: WindowId) -> transom_client::Result<()> {
        let Some(text) = &self.text else {
            return client.draw(window, |canvas| canvas.fill(self.color.to_argb()));
        };
        let [red, green, blue, _] = self.color.to_straight().map(u32::from);
        let is_light = 3 * red + 6 * green + blue > 1500;
        client.paint(window, |painter| {
            let (width, height) = painter.size();
            let style = TEXT.max_width(width - 2.0 * PADDING);
            let ink = if is_light { Color::BLACK } else { Color::WHITE };
            painter.fill(&Shape::rounded_rect(0.0, 0.0, width, height, 12.0), self.color);
            painter.centered_text(text, &style, (width / 2.0, height / 2.0), ink);
        })
    }
}

struct Shown {
    client: Client,
    window: WindowId,
    look: Look,
    /// Until the first frame is up: what `added` will say, and the events held back behind it.
    unannounced: Option<(Value, Vec<WindowEvent>)>,
    gone: bool,
}

impl Shown {
    fn handle(&mut self, event: Event) -> transom_client::Result<()> {
        let Event::Window(_, event) = event else { return Ok(()) };
        match event {
            WindowEvent::Draw => {
                self.look.draw(&mut self.client, self.window)?;
                self.client.sync()?;
                self.announce();
            }
            WindowEvent::CloseRequested => {
                self.client.remove_window(self.window);
                self.client.sync()?;
                self.end(&WindowEvent::Removed("it was asked to close".into()));
            }
            WindowEvent::Removed(_) => self.end(&event),
            _ => match &mut self.unannounced {
                Some((_, held)) => held.push(event),
                None => report::event(&event),
            },
        }
        Ok(())
    }

    fn announce(&mut self) {
        if let Some((added, held)) = self.unannounced.take() {
            report::print("added", added);
            held.iter().for_each(report::event);
        }
    }

    fn end(&mut self, removed: &WindowEvent) {
        self.announce();
        report::event(removed);
        self.gone = true;
    }

    /// Applies a line of input, and prints `updated` once the compositor has the result.
    fn update(&mut self, line: &[u8]) -> transom_client::Result<()> {
        if self.gone {
            return Ok(());
        }
        let Update { patch, title, color, text } = match Update::parse(line) {
            Ok(update) => update,
            Err(error) => {
                report::print("error", json!({"reason": format!("{error:#}")}));
                return Ok(());
            }
        };
        if let Some(title) = title {
            self.client.set_title(self.window, &title);
        }
        self.client.update(self.window, |params| patch.apply(params));
        if color.is_some() || text.is_some() {
            self.look.color = color.unwrap_or(self.look.color);
            self.look.text = text.or(self.look.text.take());
            let (width, height) = self.look.size(&mut self.client);
            self.client.set_content_size(self.window, width, height);
            self.look.draw(&mut self.client, self.window)?;
        }

        self.client.sync()?;
        let mut refused = false;
        while let Some(event) = self.client.try_event()? {
            refused |= matches!(event, Event::Window(_, WindowEvent::UpdateRefused(_)));
            self.handle(event)?;
        }
        if !refused && !self.gone {
            report::print("updated", json!({}));
        }
        Ok(())
    }
}
