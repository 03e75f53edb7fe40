//! What each control request does.

use std::time::Duration;

use anyhow::{Context, anyhow, ensure};
use serde_json::json;
use transom_policy::{Authority, DisplayId, Navigation, PackageId, WindowId};

use super::{AddressInfo, Outcome, OutputRequest, Reply, Request, Switch, TokenRequest, Wait};
use crate::screen::Output;
use crate::state::State;
use crate::toml_file::unknown;

impl State {
    pub(super) fn execute(&mut self, request: Request) -> anyhow::Result<Outcome> {
        let reply = match request {
            Request::Events => return Ok(Outcome::Subscribed),
            Request::Screenshot { display, .. } => {
                let name = self.output_named(display.as_deref())?.info.name.clone();
                return Ok(Outcome::Wait(Wait::Screenshot(name)));
            }
            Request::Sync => {
                self.clients.ids().for_each(|client| _ = self.protocols.xdg.ping(client));
                return Ok(Outcome::Wait(Wait::Sync));
            }
            Request::Windows => self.list_windows(),
            Request::Outputs => self.list_outputs(),
            Request::Refusals => self.list_refusals(),
            Request::Stats => self.count_holdings(),
            Request::Explain(question) => self.explain(question)?,
            Request::Token(TokenRequest::Add { window_type }) => {
                let token = self.policy.add_token(Authority::Operator, window_type)?.reveal();
                Reply::of(json!({ "token": token }), token)
            }
            Request::Address { package } => {
                self.config.require_package(&package)?;
                let address = self.sockets.private(&package, None)?;
                Reply::of(
                    AddressInfo { runtime_dir: address.runtime_dir, socket: address.socket },
                    "",
                )
            }
            change => self.change(change).map(|()| Reply::default())?,
        };
        Ok(Outcome::Done(reply))
    }

    /// The requests that have an effect and nothing to say.
    fn change(&mut self, request: Request) -> anyhow::Result<()> {
        match request {
            Request::Tap(place) => self.tap(&place)?,
            Request::Touch(touch) => self.inject_touch(touch)?,
            Request::Click { place, button } => self.click(&place, button)?,
            Request::Pointer(pointer) => self.inject_pointer(pointer)?,
            Request::Key { name } => self.press_named(&name)?,
            Request::Type { text } => self.type_text(&text)?,

            Request::Back => _ = self.policy.navigate(Navigation::Back),
            Request::Home => _ = self.policy.navigate(Navigation::Home),
            Request::Close => _ = self.policy.navigate(Navigation::Close),
            Request::Activate { id } => self.policy.activate(self.window_numbered(id)?),

            Request::Grant { package, permission } => {
                let package = self.package_called(&package)?;
                self.policy.grant(package, permission);
                self.rights_changed();
            }
            Request::Revoke { package, permission } => {
                let package = self.package_called(&package)?;
                self.policy.revoke(package, permission);
                self.rights_changed();
            }
            Request::Appop { package, op, mode } => {
                let package = self.package_called(&package)?;
                self.policy.set_app_op(package, op, mode);
            }
            Request::Token(TokenRequest::Remove { token }) => {
                self.policy.remove_token(Authority::Operator, token.parse()?)?;
                self.rights_changed();
            }

            Request::Output(request) => self.change_output(request)?,
            Request::Power { state, display: None } => {
                self.policy.set_screen_on(state == Switch::On)
            }
            Request::Power { state, display: Some(name) } => {
                self.policy.set_display_on(self.display_named(Some(&name))?, state == Switch::On);
            }
            Request::Dream => self.policy.start_dream(),
            Request::Debug { state } => self.screen.set_debug_overlay(state == Switch::On),

            Request::Advance { milliseconds } => {
                self.clock.advance(Duration::from_millis(milliseconds))?;
                self.tick();
            }
            Request::Reload => self.reload()?,
            Request::Quit => self.launcher.stop(0),
            query => unreachable!("{query:?} is answered by `execute`"),
        }
        Ok(())
    }

    fn change_output(&mut self, request: OutputRequest) -> anyhow::Result<()> {
        match request {
            OutputRequest::Add { name, size } => {
                let is_plain = name.chars().all(|c| c.is_ascii_alphanumeric() || "-_.".contains(c));
                ensure!(
                    is_plain && (1..=64).contains(&name.len()),
                    "name it like a connector, such as HEADLESS-2"
                );
                let mode = size
                    .map(|size| size.parse())
                    .transpose()
                    .map_err(|cause: String| anyhow!(cause))?;
                self.backend.add_output(&name, mode)
            }
            OutputRequest::Remove { name } => {
                let name = self.output_named(Some(&name))?.info.name.clone();
                self.backend.remove_output(&name)
            }
            OutputRequest::Set { name, mode, rotate, flip, scale } => {
                let name = self.output_named(Some(&name))?.info.name.clone();
                // Read as a section of the configuration would be, with the same checks.
                let mut section =
                    json!({ "mode": mode, "rotate": rotate, "flip": flip, "scale": scale });
                section
                    .as_object_mut()
                    .into_iter()
                    .for_each(|keys| keys.retain(|_, value| !value.is_null()));
                self.override_output(&name, serde_json::from_value(section)?)
            }
        }
    }

    pub(super) fn output_named(&self, name: Option<&str>) -> anyhow::Result<&Output> {
        let known = self.screen.outputs().iter().map(|output| output.info.name.as_str());
        self.output_or_primary(name)
            .with_context(|| unknown("display", name.unwrap_or_default(), known))
    }

    pub(super) fn display_named(&self, name: Option<&str>) -> anyhow::Result<DisplayId> {
        self.output_named(name)?.shows.context("the output shows no display")
    }

    pub(super) fn window_numbered(&self, number: u64) -> anyhow::Result<WindowId> {
        let window = self.policy.window(WindowId::from_number(number));
        window.map(|window| window.id).with_context(|| format!("there is no window {number}"))
    }

    /// A configured package, or `uid:N`.
    pub(super) fn package_called(&mut self, name: &str) -> anyhow::Result<PackageId> {
        if let Some(uid) = name.strip_prefix("uid:").and_then(|uid| uid.parse().ok()) {
            return Ok(self.policy.unlisted_package(uid));
        }
        self.config.require_package(name)?;
        self.policy.package_named(name).context("the package is not defined")
    }
}
