//! `zwlr_output_configuration_v1`: new settings for every output, taken whole or not at all.

use std::sync::{Arc, Mutex};

use anyhow::{Context, ensure};
use smithay::reexports::wayland_protocols_wlr::output_management::v1::server::{
    zwlr_output_configuration_head_v1::{self as settings, ZwlrOutputConfigurationHeadV1},
    zwlr_output_configuration_v1::{self as configuration, ZwlrOutputConfigurationV1},
    zwlr_output_head_v1::AdaptiveSyncState,
};
use tracing::info;
use transom_policy::Point;
use transom_render::{Size, Transform};
use wayland_server::{Resource, WEnum};

use super::RIGHT;
use super::heads::Head;
use crate::backend::Mode;
use crate::config::{ModeSpec, OutputConfig, rotation_of};
use crate::limits;
use crate::protocols::{Call, lock};
use crate::state::State;

/// The wire carries a scale in 256ths, and clients are told it in 120ths.
const SCALE_STEPS: (f64, f64) = (256.0, 120.0);

pub(super) struct Draft {
    serial: u32,
    /// By the name of the output. None once it has been applied or tested.
    wishes: Mutex<Option<Vec<(String, SharedWish)>>>,
}

type SharedWish = Arc<Mutex<Wish>>;

#[derive(Clone, Copy, Default)]
struct Wish {
    is_enabled: bool,
    mode: Option<ModeSpec>,
    position: Option<Point>,
    transform: Option<Transform>,
    scale: Option<f64>,
    adaptive_sync: Option<AdaptiveSyncState>,
}

impl Draft {
    pub(super) fn new(serial: u32) -> Self {
        Self { serial, wishes: Mutex::new(Some(Vec::new())) }
    }
}

handle!(ZwlrOutputConfigurationV1, Draft => on_configuration);
handle!(ZwlrOutputConfigurationHeadV1, SharedWish => on_settings);

fn on_configuration(
    state: &mut State,
    mut call: Call<ZwlrOutputConfigurationV1, Draft>,
    request: configuration::Request,
) {
    use configuration::{Error, Request};
    let (resource, mut slot) = (call.resource, lock(&call.data.wishes));
    let (head, wish, wishes) = match (request, &mut *slot) {
        (Request::Destroy, _) => return,
        (_, None) => return resource.post_error(Error::AlreadyUsed, "it was applied or tested"),
        (Request::EnableHead { id, head }, Some(wishes)) => {
            let wish = Arc::new(Mutex::new(Wish { is_enabled: true, ..Wish::default() }));
            call.init(id, wish.clone());
            (head, wish, wishes)
        }
        (Request::DisableHead { head }, Some(wishes)) => (head, SharedWish::default(), wishes),
        (request, slot) => {
            let wishes = slot.take().unwrap_or_default();
            return answer(state, &call, &wishes, matches!(request, Request::Apply));
        }
    };
    let name = head.data::<String>().cloned().unwrap_or_default();
    if wishes.iter().any(|(known, _)| *known == name) {
        return resource.post_error(Error::AlreadyConfiguredHead, "a head was named twice");
    }
    wishes.push((name, wish));
}

fn on_settings(
    _: &mut State,
    call: Call<ZwlrOutputConfigurationHeadV1, SharedWish>,
    request: settings::Request,
) {
    use settings::{Error, Request};
    fn set<T>(field: &mut Option<T>, value: Option<T>, invalid: Error) -> Result<(), Error> {
        field.replace(value.ok_or(invalid)?).map_or(Ok(()), |_| Err(Error::AlreadySet))
    }
    let mut wish = lock(call.data);
    let taken = match request {
        Request::SetMode { mode } => {
            set(&mut wish.mode, mode.data().copied().map(spec_of), Error::InvalidMode)
        }
        Request::SetCustomMode { width, height, refresh } => {
            let millihertz = Some(refresh.cast_unsigned()).filter(|&rate| rate != 0);
            let mode = ModeSpec { size: Size::new(width, height), millihertz };
            let is_valid = width > 0 && height > 0 && refresh >= 0;
            set(&mut wish.mode, is_valid.then_some(mode), Error::InvalidCustomMode)
        }
        Request::SetPosition { x, y } => {
            set(&mut wish.position, Some(Point::new(x, y)), Error::AlreadySet)
        }
        Request::SetTransform { transform } => {
            let transform = Transform::from_number(transform.into());
            set(&mut wish.transform, transform, Error::InvalidTransform)
        }
        Request::SetScale { scale } => {
            set(&mut wish.scale, (scale > 0.0).then_some(scale), Error::InvalidScale)
        }
        Request::SetAdaptiveSync { state } => {
            let state = if let WEnum::Value(state) = state { Some(state) } else { None };
            set(&mut wish.adaptive_sync, state, Error::InvalidAdaptiveSyncState)
        }
        _ => Ok(()),
    };
    if let Err(code) = taken {
        call.resource.post_error(code, "a setting is invalid, or was given twice");
    }
}

fn spec_of(mode: Mode) -> ModeSpec {
    ModeSpec { size: mode.size, millihertz: Some(mode.millihertz) }
}

fn answer(
    state: &mut State,
    call: &Call<ZwlrOutputConfigurationV1, Draft>,
    wishes: &[(String, SharedWish)],
    applies: bool,
) {
    let resource = call.resource;
    if !call.identity().holds(RIGHT) {
        return resource.failed();
    }
    state.refresh_heads();
    let heads = &state.protocols.outputs.heads;
    if heads.serial != call.data.serial {
        return resource.cancelled();
    }
    let wish_for = |head: &Head| {
        let (_, wish) = wishes.iter().find(|(name, _)| *name == head.info.name)?;
        Some((head.clone(), *lock(wish)))
    };
    let Some(wishes) = heads.current.iter().map(wish_for).collect::<Option<Vec<_>>>() else {
        return resource.post_error(configuration::Error::UnconfiguredHead, "a head was left out");
    };
    let checked = wishes.iter().try_for_each(|(head, wish)| {
        wish.check(head).with_context(|| format!("cannot set up {}", head.info.name))
    });
    match checked.and_then(|()| if applies { state.grant_output_wishes(&wishes) } else { Ok(()) }) {
        Ok(()) => resource.succeeded(),
        Err(cause) => {
            info!("{cause:#}");
            resource.failed();
        }
    }
    state.hear_backend();
    state.settle();
}

impl Wish {
    fn check(&self, head: &Head) -> anyhow::Result<()> {
        ensure!(self.is_enabled || head.display.is_some(), "a mirror goes off with its source");
        ensure!(self.position.is_none_or(|it| it == head.position), "outputs cannot be moved");
        ensure!(
            self.adaptive_sync != Some(AdaptiveSyncState::Enabled),
            "there is no adaptive sync"
        );
        ensure!(
            self.scale.is_none_or(|it| limits::SCALE.contains(&it)),
            "the scale is out of range"
        );
        let mode = self.mode.map(|mode| mode.to_string().parse::<ModeSpec>());
        mode.transpose().map(drop).map_err(anyhow::Error::msg)
    }

    /// Clients repeat what they do not mean to change. That must stay the configuration's to say.
    fn changes(&self, head: &Head) -> OutputConfig {
        let (on_wire, told) = SCALE_STEPS;
        let scale = self.scale.filter(|scale| (scale - head.scale).abs() * on_wire >= 1.0);
        let rotation = self.transform.filter(|it| *it != head.transform).map(rotation_of);
        OutputConfig {
            mode: self.mode.filter(|mode| *mode != spec_of(head.info.mode)),
            rotate: rotation.map(|(degrees, _)| degrees),
            flip: rotation.map(|(_, flip)| flip),
            scale: scale.map(|scale| (scale * told).round() / told),
            ..OutputConfig::default()
        }
    }
}

impl State {
    fn grant_output_wishes(&mut self, wishes: &[(Head, Wish)]) -> anyhow::Result<()> {
        // Only a mode can be refused, so modes go first, and are put back if one is.
        let modes = wishes.iter().filter_map(|(head, wish)| Some((head, wish.changes(head).mode?)));
        for (done, (head, mode)) in modes.clone().enumerate() {
            if let Err(cause) = self.backend.set_mode(&head.info.name, mode) {
                for (head, _) in modes.take(done) {
                    self.backend.set_mode(&head.info.name, spec_of(head.info.mode))?;
                }
                return Err(cause.context(format!("cannot set {} to {mode}", head.info.name)));
            }
        }
        for (head, wish) in wishes {
            self.override_output(
                &head.info.name,
                OutputConfig { mode: None, ..wish.changes(head) },
            )?;
            if let Some(display) = head.display.filter(|_| wish.is_enabled != head.is_enabled) {
                self.policy.set_display_on(display, wish.is_enabled);
            }
        }
        Ok(())
    }
}
