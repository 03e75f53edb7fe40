//! The offer that a drag makes to the window under it, and the haggling over type and action.

use std::os::fd::AsFd;
use std::sync::{Mutex, MutexGuard};

use wayland_server::protocol::wl_data_device::WlDataDevice;
use wayland_server::protocol::wl_data_device_manager::DndAction;
use wayland_server::protocol::wl_data_offer::{self, Error, Request, WlDataOffer};
use wayland_server::protocol::wl_data_source::WlDataSource;
use wayland_server::{DisplayHandle, Resource, WEnum};

use super::{Source, new_offer};
use crate::protocols::{Call, lock};
use crate::state::State;

handle!(WlDataOffer, Mutex<Deal> => on_offer, destroyed: offer_destroyed);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Hovering,
    Dropped,
    /// The drag moved on, or the drop is finished. No more data may be read.
    Over,
}

pub(super) struct Deal {
    source: WlDataSource,
    stage: Stage,
    accepted: bool,
    action: DndAction,
    /// Whether the target knows of actions, and will say when it has finished.
    haggles: bool,
}

fn knows_actions(resource: &impl Resource) -> bool {
    resource.version() >= wl_data_offer::EVT_ACTION_SINCE
}

/// Introduces a source to a device.
pub(super) fn make(
    display: &DisplayHandle,
    device: &WlDataDevice,
    source: &WlDataSource,
) -> Option<WlDataOffer> {
    let deal = Deal {
        source: source.clone(),
        stage: Stage::Hovering,
        accepted: false,
        action: DndAction::None,
        haggles: knows_actions(device),
    };
    let offer: WlDataOffer = new_offer(display, device, Mutex::new(deal))?;
    device.data_offer(&offer);
    source.offered().types().into_iter().for_each(|name| offer.offer(name));
    let mut deal = Deal::of(&offer)?;
    if deal.haggles {
        offer.source_actions(deal.source_actions());
    } else {
        deal.choose(&offer, DndAction::Copy, DndAction::Copy);
    }
    drop(deal);
    Some(offer)
}

impl Deal {
    pub(super) fn of(offer: &WlDataOffer) -> Option<MutexGuard<'_, Self>> {
        offer.data::<Mutex<Self>>().map(lock)
    }

    /// The drag has left.
    pub(super) fn withdraw(&mut self) {
        if std::mem::replace(&mut self.stage, Stage::Over) != Stage::Hovering {
            return;
        }
        if self.accepted {
            self.source.target(None);
        }
        if !self.action.is_empty() && knows_actions(&self.source) {
            self.source.action(DndAction::None);
        }
    }

    /// Makes it a drop, if both sides have agreed to one.
    pub(super) fn conclude(&mut self) -> bool {
        let is_agreed = self.stage == Stage::Hovering
            && (self.accepted || !self.haggles)
            && !self.action.is_empty();
        if is_agreed {
            self.stage = Stage::Dropped;
            if knows_actions(&self.source) {
                self.source.dnd_drop_performed();
            }
        }
        is_agreed
    }

    fn source_actions(&self) -> DndAction {
        let unsaid = if knows_actions(&self.source) { DndAction::None } else { DndAction::Copy };
        lock(&self.source.offered().actions).unwrap_or(unsaid)
    }

    fn choose(&mut self, offer: &WlDataOffer, wanted: DndAction, preferred: DndAction) {
        let possible = wanted & self.source_actions();
        let choices = [preferred, DndAction::Copy, DndAction::Move, DndAction::Ask];
        let action = choices.into_iter().find(|it| possible.intersects(*it));
        let action = action.unwrap_or(DndAction::None);
        if std::mem::replace(&mut self.action, action) == action {
            return;
        }
        if knows_actions(&self.source) {
            self.source.action(action);
        }
        if self.haggles && self.stage == Stage::Hovering {
            offer.action(action);
        }
    }

    fn finish(&mut self, succeeded: bool) {
        self.stage = Stage::Over;
        match knows_actions(&self.source) {
            true if succeeded => self.source.dnd_finished(),
            true => self.source.cancelled(),
            false => {}
        }
    }
}

fn on_offer(state: &mut State, call: Call<WlDataOffer, Mutex<Deal>>, request: Request) {
    let (offer, mut deal) = (call.resource, lock(call.data));
    match request {
        Request::Finish if deal.stage == Stage::Hovering => {
            offer.post_error(Error::InvalidFinish, "nothing has been dropped yet")
        }
        _ if deal.stage == Stage::Over => {}
        Request::Finish => deal.finish(true),
        _ if state.is_swamped(&deal.source) => {}
        Request::Accept { mime_type, .. } => {
            deal.accepted = mime_type.is_some();
            deal.source.target(mime_type.filter(|it| deal.source.offered().has(it)));
        }
        Request::Receive { mime_type, fd } if deal.source.offered().has(&mime_type) => {
            deal.source.transfer(mime_type, fd.as_fd())
        }
        Request::SetActions { dnd_actions: WEnum::Unknown(_), .. } => {
            offer.post_error(Error::InvalidActionMask, "there is no such action")
        }
        Request::SetActions { dnd_actions: WEnum::Value(wanted), preferred_action } => {
            match preferred_action {
                WEnum::Value(one) if one.bits().count_ones() <= 1 => {
                    deal.choose(offer, wanted, one)
                }
                _ => offer.post_error(Error::InvalidAction, "only one action can be preferred"),
            }
        }
        _ => {}
    }
}

fn offer_destroyed(_: &mut State, _: &WlDataOffer, deal: &Mutex<Deal>) {
    let mut deal = lock(deal);
    match (deal.stage, deal.haggles) {
        // An older target has no other way to say that it has finished.
        (Stage::Dropped, haggles) => deal.finish(!haggles),
        _ => deal.withdraw(),
    }
}
