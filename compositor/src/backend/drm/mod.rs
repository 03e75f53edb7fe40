//! A display controller, through KMS: atomic where the driver has it, else legacy.
//!
//! This file keeps one [`Head`] for each connector that is in use, as monitors, the
//! configuration and the seat come and go.

mod card;
mod connector;
mod cursor;
mod dumb;
mod gpu;
mod head;
mod window;

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;
use std::time::Duration;

use anyhow::{Context as _, anyhow, ensure};
use calloop::LoopHandle;
use calloop::timer::{TimeoutAction, Timer};
use smithay::backend::allocator::gbm::GbmDevice;
use smithay::backend::drm::{DrmDevice, DrmDeviceFd, DrmEvent, DrmEventMetadata, DrmEventTime};
use smithay::backend::udev::{UdevBackend, UdevEvent};
use smithay::reexports::drm::control::{Device as _, crtc};
use tracing::{info, warn};

use self::connector::Connector;
use self::head::Head;
use super::console::{Console, Display};
use super::gles::Gles;
use super::seat::Seat;
use super::sources::Sources;
use super::{Context, Event, Events, Frame, Painter, Presented};
use crate::config::{Config, ModeSpec};
use crate::state::State;

/// How long after a failed frame the next is tried.
const RETRY: Duration = Duration::from_millis(500);

type Gbm = GbmDevice<DrmDeviceFd>;

pub(super) fn start(context: &Context<'_>) -> anyhow::Result<Console<Drm>> {
    let named = context.choice.device.as_deref();
    card::check(named)?;
    let seat = Seat::take()?;
    // Listen first, so that no monitor slips in between looking and listening.
    let udev = UdevBackend::new(seat.name()).context("cannot listen to udev")?;
    let path = card::choose(named, udev.device_list().map(|(_, path)| path), context.config)?;
    let file = seat.open(&path).with_context(|| format!("the seat denies {}", path.display()))?;
    let fd = DrmDeviceFd::new(file.into());
    let (device, vblanks) = DrmDevice::new(fd.clone(), true)
        .with_context(|| format!("cannot drive {}; has another program got it?", path.display()))?;
    let api = if device.is_atomic() { "atomic" } else { "legacy" };
    info!("using {} with {api} KMS", path.display());

    let mut gbm = None;
    let painter = Painter::for_scanout(context.choice.renderer, || {
        let open = || Ok(gbm.insert(Gbm::new(fd).context("GBM has no driver")?).clone());
        Gles::new(open, Some(device.device_id()))
    });
    let mut drm = Drm {
        heads: Vec::new(),
        painter: painter?,
        gbm: None,
        device,
        chosen_modes: HashMap::new(),
        config: context.config.clone(),
        events: context.events.clone(),
        event_loop: context.event_loop.clone(),
    };
    drm.gbm = gbm.filter(|_| drm.painter.gles().is_some());
    drm.update_heads();
    if drm.heads.is_empty() {
        info!("there is no monitor yet");
    }

    let drm = Rc::new(RefCell::new(drm));
    let mut sources = Sources::new(context.event_loop);
    let (on_vblank, on_udev) = (drm.clone(), drm.clone());
    sources.add(vblanks, move |event, time| on_vblank.borrow_mut().on_drm_event(event, *time))?;
    sources.add(udev, move |event, ()| on_udev.borrow_mut().on_udev_event(&event))?;
    Console::start(context, seat, drm, sources)
}

/// Fields are dropped in this order: each needs those after it.
pub(super) struct Drm {
    heads: Vec<Head>,
    painter: Painter,
    gbm: Option<Gbm>,
    device: DrmDevice,
    /// By connector, the modes that were set at run time. They last until a reload.
    chosen_modes: HashMap<String, ModeSpec>,
    config: Rc<Config>,
    events: Events,
    event_loop: LoopHandle<'static, State>,
}

impl Drm {
    fn on_drm_event(&mut self, event: DrmEvent, metadata: Option<DrmEventMetadata>) {
        let crtc = match event {
            DrmEvent::VBlank(crtc) => crtc,
            DrmEvent::Error(error) => return self.events.send(Event::Failed(error.into())),
        };
        let at = match metadata.map(|metadata| metadata.time) {
            Some(DrmEventTime::Monotonic(time)) if !time.is_zero() => time,
            _ => super::now(),
        };
        let is_real = metadata.is_some_and(|metadata| metadata.sequence != 0);
        let Some(head) = self.heads.iter_mut().find(|head| head.crtc() == crtc) else { return };
        let Some(paced) = head.finish_flip(at) else { return };
        let output = head.name().into();
        if is_real {
            self.events.send(Event::Vblank { output, at });
        } else {
            // A driver with no vblank counts none, and finishes each flip at once. Clients would
            // draw as fast as they can.
            self.send_after(paced - at, Event::Vblank { output, at: paced });
        }
    }

    fn on_udev_event(&mut self, event: &UdevEvent) {
        match *event {
            UdevEvent::Changed { device_id } if device_id == self.device.device_id() => {
                self.update_heads();
            }
            UdevEvent::Removed { device_id } if device_id == self.device.device_id() => {
                self.events.send(Event::Failed(anyhow!("the display controller is gone")));
            }
            _ => {}
        }
    }

    /// Makes the heads match the connectors and the configuration. Those that do are left alone.
    fn update_heads(&mut self) {
        if !self.device.is_active() {
            return;
        }
        let mut connectors = match connector::connected(&self.device) {
            Ok(connectors) => connectors,
            Err(error) => return warn!("cannot list the connectors: {error}"),
        };
        connectors.retain(|connector| self.config.output(&connector.name).enabled != Some(false));

        let before: Vec<String> = self.heads.iter().map(|head| head.name().into()).collect();
        let mut heads = std::mem::take(&mut self.heads);
        heads.retain(|head| connectors.iter().any(|it| head.serves(it, self.wishes(it))));
        self.heads = heads;
        for connector in connectors {
            let name = connector.name.clone();
            if self.head(&name).is_none()
                && let Err(error) = self.add_head(connector)
            {
                warn!("cannot use {name}: {error:#}");
            }
        }
        for name in before.into_iter().filter(|name| self.head(name).is_none()) {
            self.events.send(Event::OutputRemoved(name));
        }
    }

    fn wishes(&self, connector: &Connector) -> head::Wishes {
        let config = self.config.output(&connector.name);
        let mode = self.chosen_modes.get(&connector.name).copied().or(config.mode);
        head::Wishes { mode, format: config.format }
    }

    fn add_head(&mut self, connector: Connector) -> anyhow::Result<()> {
        let crtc = self.free_crtc(&connector)?.context("every display pipe for it is in use")?;
        let wishes = self.wishes(&connector);
        let gpu = self.gbm.as_ref().zip(self.painter.gles().map(|gles| &*gles));
        let head = Head::new(&mut self.device, crtc, connector, wishes, gpu)?;
        self.events.send(Event::Output(head.info()));
        self.events.send(Event::Invalidated(head.name().into()));
        self.heads.push(head);
        Ok(())
    }

    fn free_crtc(&self, connector: &Connector) -> anyhow::Result<Option<crtc::Handle>> {
        let resources = self.device.resource_handles()?;
        let encoders = connector.encoders.iter().flat_map(|&it| self.device.get_encoder(it));
        let mut crtcs = encoders.flat_map(|it| resources.filter_crtcs(it.possible_crtcs()));
        Ok(crtcs.find(|&crtc| self.heads.iter().all(|head| head.crtc() != crtc)))
    }

    fn head(&self, name: &str) -> Option<&Head> {
        self.heads.iter().find(|head| head.name() == name)
    }

    fn send_after(&self, delay: Duration, event: Event) {
        let (events, mut event) = (self.events.clone(), Some(event));
        let timer = self.event_loop.insert_source(Timer::from_duration(delay), move |_, (), _| {
            event.take().into_iter().for_each(|event| events.send(event));
            TimeoutAction::Drop
        });
        if let Err(failed) = timer {
            self.events.send(Event::Failed(failed.error.into()));
        }
    }
}

impl Display for Drm {
    fn present(&mut self, output: &str, frame: &Frame<'_>) -> Presented {
        let head = self.heads.iter_mut().find(|head| head.name() == output);
        let Some(head) = head.filter(|_| self.device.is_active()) else {
            return Presented::Dropped;
        };
        let presented = head.present(frame, &mut self.painter);
        if presented == Presented::Dropped {
            self.send_after(RETRY, Event::Invalidated(output.into()));
        }
        presented
    }

    fn painter(&mut self) -> &mut Painter {
        &mut self.painter
    }

    fn set_active(&mut self, active: bool) {
        if !active {
            return self.device.pause();
        }
        if let Err(error) = self.device.activate(true) {
            warn!("cannot reset the display controller: {error}");
        }
        for head in &mut self.heads {
            head.forget_state();
            self.events.send(Event::Invalidated(head.name().into()));
        }
        self.update_heads();
    }

    fn configure(&mut self, config: &Rc<Config>) {
        // Probing monitors is slow, and the start has just done it.
        if Rc::ptr_eq(&self.config, config) {
            return;
        }
        self.config = config.clone();
        self.chosen_modes.clear();
        self.update_heads();
    }

    fn set_power(&mut self, output: &str, on: bool) {
        // The next frame switches it on.
        let head = self.heads.iter_mut().find(|head| head.name() == output);
        if let Some(head) = head.filter(|_| !on && self.device.is_active())
            && let Err(error) = head.switch_off()
        {
            warn!("cannot switch {output} off: {error:#}");
        }
    }

    fn set_mode(&mut self, output: &str, mode: ModeSpec) -> anyhow::Result<()> {
        ensure!(self.device.is_active(), "the seat is another session's");
        let head = self.head(output).with_context(|| format!("there is no output {output:?}"))?;
        head.connector().find_mode(mode)?;
        self.chosen_modes.insert(output.into(), mode);
        self.update_heads();
        Ok(())
    }

    fn is_built_in(&self, output: &str) -> bool {
        self.head(output).is_some_and(|head| head.connector().built_in)
    }
}
