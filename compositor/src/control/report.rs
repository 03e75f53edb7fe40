//! Listings and explanations, each as data and as text.

use anyhow::Context;
use serde_json::json;
use transom_input::Position;
use transom_policy::{OwnContent, Params, TokenChoice, Window, WindowType};

use super::{Explain, Reply, WindowInfo};
use crate::clients::Account;
use crate::log::printable;
use crate::state::State;

impl State {
    pub(super) fn list_windows(&self) -> Reply {
        let windows: Vec<_> =
            self.policy.windows().iter().map(|window| self.describe(window)).collect();
        let rows = windows.iter().map(|window| {
            let frame = window.frame;
            let state = [("hidden", !window.visible), ("focused", window.focused)]
                .into_iter()
                .find(|it| it.1);
            [
                window.id.to_string(),
                WindowType::from_number(window.window_type).to_string(),
                window.layer.to_string(),
                window.package.clone(),
                format!("{}x{}{:+}{:+}", frame.width, frame.height, frame.x, frame.y),
                state.map_or("visible", |it| it.0).into(),
                window.title.clone(),
            ]
        });
        Reply::of(
            &windows,
            table(["ID", "TYPE", "LAYER", "PACKAGE", "FRAME", "STATE", "TITLE"], rows),
        )
    }

    fn describe(&self, window: &Window) -> WindowInfo {
        let description = self.windows.description(window.id);
        WindowInfo {
            id: window.id,
            title: match &window.own_content {
                Some(OwnContent::Toast(text)) => text.to_string(),
                _ => description.name(),
            },
            app_id: description.app_id,
            package: self.policy.package(window.package).name.clone(),
            window_type: window.window_type.number(),
            layer: window.layer,
            flags: window.params.flags,
            frame: window.frame.into(),
            visible: window.visible(),
            focused: window.focused,
            parent: window.parent,
            display: self.policy.display(window.display).map(|display| display.name.clone()),
            alpha: (f64::from(window.alpha) * 1e6).round() / 1e6,
        }
    }

    pub(super) fn list_outputs(&self) -> Reply {
        let (mut data, mut rows) = (Vec::new(), Vec::new());
        for output in self.screen.outputs() {
            let (info, (rotate, flip)) =
                (&output.info, crate::config::rotation_of(output.transform));
            let display = output.shows.and_then(|id| self.policy.display(id));
            let mirror = display.filter(|_| output.own_display.is_none()).map(|it| &it.name);
            let size = display.map(|it| it.size).unwrap_or_default();
            let mode = |mode: &crate::backend::Mode| {
                crate::config::ModeSpec { size: mode.size, millihertz: Some(mode.millihertz) }
                    .to_string()
            };
            data.push(json!({
                "name": info.name, "make": info.make, "model": info.model,
                "connected": output.connected, "on": output.powered,
                "mode": mode(&info.mode), "modes": info.modes.iter().map(mode).collect::<Vec<_>>(),
                "rotate": rotate, "flip": flip, "scale": output.scale,
                "width": size.width, "height": size.height,
                "primary": output.own_display.is_some() && output.own_display == self.policy.default_display(),
                "mirror": mirror,
            }));
            let state = match mirror {
                _ if !output.connected => "disconnected".into(),
                _ if !output.powered => "off".into(),
                Some(source) => format!("mirrors {source}"),
                None => "on".into(),
            };
            let size = format!("{}x{}", size.width, size.height);
            rows.push([
                info.name.clone(),
                mode(&info.mode),
                rotate.to_string(),
                output.scale.to_string(),
                size,
                state,
            ]);
        }
        Reply::of(
            data,
            table(["NAME", "MODE", "ROTATE", "SCALE", "SIZE", "STATE"], rows.into_iter()),
        )
    }

    pub(super) fn list_refusals(&self) -> Reply {
        let lines = self.control.refusals.iter().map(|it| {
            let code = it.refusal.code();
            printable(&format!(
                "{} {code}: {:?} of {}: {}",
                code.number(),
                it.title,
                it.package,
                it.refusal
            ))
        });
        Reply::of(&self.control.refusals, lines.collect::<Vec<_>>().join("\n"))
    }

    pub(super) fn count_holdings(&self) -> Reply {
        let total = |used: fn(&Account) -> usize| self.clients.accounts().map(used).sum::<usize>();
        let counts = [
            ("clients", self.clients.len()),
            ("windows", self.policy.windows().len()),
            ("tokens", self.policy.token_count()),
            ("objects", total(|account| account.objects.used())),
            ("surfaces", total(|account| account.surfaces.used())),
            ("pools", total(|account| account.pools.used())),
            ("pool_bytes", total(|account| account.pool_bytes.used())),
        ];
        let text = counts.map(|(what, count)| format!("{what}: {count}")).join("\n");
        Reply::of(std::collections::BTreeMap::from(counts), text)
    }

    pub(super) fn explain(&mut self, question: Explain) -> anyhow::Result<Reply> {
        Ok(match question {
            Explain::Touch(place) => {
                let (display, at) = (
                    self.display_named(place.display.as_deref())?,
                    Position::new(place.x, place.y),
                );
                let answer =
                    self.seat.router.explain_touch(&self.policy, &self.regions(), display, at);
                Reply::of(&answer, &answer)
            }
            Explain::Window { id } => {
                let answer =
                    self.policy.explain_window(self.window_numbered(id)?).context("it has gone")?;
                Reply::of(&answer, &answer)
            }
            Explain::Add { package, window_type, token, display } => {
                let token = match token {
                    None => TokenChoice::Auto,
                    Some(word) if word.eq_ignore_ascii_case("none") => TokenChoice::None,
                    Some(hex) => TokenChoice::Given(hex.parse()?),
                };
                let package = self.package_called(&package)?;
                let answer = self.policy.explain_add(
                    package,
                    window_type,
                    token,
                    display.as_deref(),
                    &Params::default(),
                );
                Reply::of(&answer, &answer)
            }
        })
    }
}

/// Columns as wide as their widest cell. Cells may hold clients' text.
fn table<const N: usize>(heading: [&str; N], rows: impl Iterator<Item = [String; N]>) -> String {
    let rows = rows.map(|row| row.map(|cell| printable(&cell)));
    let rows: Vec<[String; N]> = std::iter::once(heading.map(String::from)).chain(rows).collect();
    let widths: [usize; N] = std::array::from_fn(|column| {
        rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0)
    });
    let line = |row: &[String; N]| {
        let cells = row.iter().zip(widths).map(|(cell, width)| format!("{cell:width$}  "));
        cells.collect::<String>().trim_end().to_owned()
    };
    rows.iter().map(line).collect::<Vec<_>>().join("\n")
}
