//! What the surfaces of unmodified programs ask for.
//!
//! A package rule may change a [`Template`] before it becomes a request. Admission still decides.

use bitflags::bitflags;

use crate::{
    AddWindow, AppLayout, ClientId, Dimension, Flags, Gravity, Insets, Origin, Params, Point, Rect,
    Size, TokenChoice, Window, WindowId, WindowType,
};

const DIALOG_DIM: f32 = 0.5;
const TOAST_OFFSET: i32 = 64;
/// The longest side of a drag icon, and how far its nearest edge may be from the drag.
const DRAG_ICON_SIDE: i32 = 256;
const DRAG_ICON_GAP: i32 = 32;

/// A request that lacks only a client and a display.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Template {
    /// The type.
    pub window_type: WindowType,
    /// The token.
    pub token: TokenChoice,
    /// The kind of surface.
    pub origin: Origin,
    /// The parameters.
    pub params: Params,
}

impl Template {
    /// The whole request.
    pub fn request(self, client: ClientId, display: Option<String>) -> AddWindow {
        let Self { window_type, token, origin, params } = self;
        AddWindow { client, window_type, token, display, params, origin, existing: None }
    }

    fn new(window_type: WindowType, origin: Origin, params: Params) -> Self {
        Self { window_type, token: TokenChoice::Auto, origin, params }
    }
}

fn wrapped(flags: Flags) -> Params {
    Params {
        flags,
        width: Dimension::WrapContent,
        height: Dimension::WrapContent,
        ..Params::default()
    }
}

/// An `xdg_toplevel` with no parent.
pub fn toplevel(layout: AppLayout) -> Template {
    let params = match layout {
        AppLayout::Fullscreen => Params { flags: Flags::SPLIT_TOUCH, ..Params::default() },
        AppLayout::Freeform => wrapped(Flags::SPLIT_TOUCH | Flags::NOT_TOUCH_MODAL),
    };
    Template::new(WindowType::BASE_APPLICATION, Origin::Toplevel, params)
}

/// An `xdg_toplevel` with a parent. Where the parent is in no activity, as when a rule made it an
/// overlay, the dialog is attached to it instead.
pub fn dialog(layout: AppLayout, parent: &Window) -> Template {
    let params = match layout {
        AppLayout::Fullscreen => {
            Params { dim_amount: DIALOG_DIM, ..wrapped(Flags::SPLIT_TOUCH | Flags::DIM_BEHIND) }
        }
        AppLayout::Freeform => wrapped(Flags::SPLIT_TOUCH | Flags::NOT_TOUCH_MODAL),
    };
    let (window_type, token) = match parent.activity {
        Some(_) => (WindowType::APPLICATION, TokenChoice::SameAs(parent.id)),
        None => (WindowType::APPLICATION_ATTACHED_DIALOG, TokenChoice::ChildOf(parent.root)),
    };
    Template { window_type, token, origin: Origin::Toplevel, params }
}

/// An `xdg_popup`, at `geometry` from its parent's frame. Only one that grabs takes keys.
pub fn popup(parent: WindowId, geometry: Rect, grab: bool) -> Template {
    let mut flags = Flags::SPLIT_TOUCH | Flags::NOT_TOUCH_MODAL;
    flags.set(Flags::NOT_FOCUSABLE, !grab);
    let params = Params {
        flags,
        x: geometry.origin.x,
        y: geometry.origin.y,
        width: Dimension::Exact(geometry.size.width),
        height: Dimension::Exact(geometry.size.height),
        gravity: Gravity::TOP | Gravity::LEFT,
        ..Params::default()
    };
    let template = Template::new(WindowType::APPLICATION_PANEL, Origin::Popup, params);
    Template { token: TokenChoice::ChildOf(parent), ..template }
}

/// A layer surface's layer.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Layer {
    /// Becomes wallpaper.
    Background,
    /// Becomes wallpaper, above the background.
    Bottom,
    /// Becomes an overlay.
    #[default]
    Top,
    /// Becomes an overlay, above the top layer.
    Overlay,
}

/// A layer surface's keyboard interactivity.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Keyboard {
    /// It takes no keys.
    #[default]
    None,
    /// It takes keys from every window below.
    Exclusive,
    /// It takes keys when it appears or is touched, until another window does.
    OnDemand,
}

bitflags! {
    /// The edges that a layer surface is anchored to, with the protocol's bits.
    #[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
    pub struct Anchors: u32 {
        /// The top edge.
        const TOP = 1;
        /// The bottom edge.
        const BOTTOM = 2;
        /// The left edge.
        const LEFT = 4;
        /// The right edge.
        const RIGHT = 8;
    }
}

/// A layer surface's committed state.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct LayerSurface {
    /// The layer.
    pub layer: Layer,
    /// The anchors.
    pub anchors: Anchors,
    /// The size; 0 on an axis to stretch between its anchors.
    pub size: Size,
    /// The margins. Only those of anchored edges count.
    pub margins: Insets,
    /// The keyboard interactivity.
    pub keyboard: Keyboard,
    /// The exclusive zone; negative to extend under the bars.
    pub zone: i32,
}

impl LayerSurface {
    /// Whether each axis has a length, or two anchors to stretch between.
    pub fn has_size(&self) -> bool {
        (self.size.width > 0 || self.anchors.contains(Anchors::LEFT | Anchors::RIGHT))
            && (self.size.height > 0 || self.anchors.contains(Anchors::TOP | Anchors::BOTTOM))
    }
}

/// A layer surface.
pub fn layer(surface: LayerSurface) -> Template {
    let LayerSurface { layer, anchors, size, margins, keyboard, zone } = surface;
    let axis = |length, (start, to_start), (end, to_end)| match (
        anchors.contains(start),
        anchors.contains(end),
        length,
    ) {
        (true, true, ..=0) => (Dimension::MatchParent, Gravity::NONE),
        (at_start, at_end, _) => (
            if length > 0 { Dimension::Exact(length) } else { Dimension::WrapContent },
            match (at_start, at_end) {
                (true, false) => to_start,
                (false, true) => to_end,
                _ => Gravity::NONE,
            },
        ),
    };
    let (width, across) =
        axis(size.width, (Anchors::LEFT, Gravity::LEFT), (Anchors::RIGHT, Gravity::RIGHT));
    let (height, down) =
        axis(size.height, (Anchors::TOP, Gravity::TOP), (Anchors::BOTTOM, Gravity::BOTTOM));
    // In a corner or in the middle, there is no one edge for a zone to be measured from.
    let has_one_edge = (across == Gravity::NONE) != (down == Gravity::NONE);
    let margin = |anchor, margin| if anchors.contains(anchor) { margin } else { 0 };

    let mut flags = Flags::SPLIT_TOUCH | Flags::NOT_TOUCH_MODAL;
    flags.set(Flags::NOT_FOCUSABLE, keyboard == Keyboard::None);
    flags.set(Flags::LAYOUT_IN_SCREEN | Flags::LAYOUT_IN_OVERSCAN, zone < 0);
    let params = Params {
        flags,
        width,
        height,
        gravity: across | down,
        padding: Insets::new(
            margin(Anchors::TOP, margins.top),
            margin(Anchors::RIGHT, margins.right),
            margin(Anchors::BOTTOM, margins.bottom),
            margin(Anchors::LEFT, margins.left),
        ),
        reserve: Some(if has_one_edge { zone.max(0) } else { 0 }),
        focus_on_demand: keyboard == Keyboard::OnDemand,
        raised: matches!(layer, Layer::Bottom | Layer::Overlay),
        ..Params::default()
    };
    let window_type = match layer {
        Layer::Background | Layer::Bottom => WindowType::WALLPAPER,
        Layer::Top | Layer::Overlay => WindowType::APPLICATION_OVERLAY,
    };
    Template::new(window_type, Origin::Layer, params)
}

/// A session lock surface.
pub fn session_lock() -> Template {
    let params = Params { flags: Flags::SPLIT_TOUCH, ..Params::default() };
    Template::new(WindowType::KEYGUARD, Origin::SessionLock, params)
}

/// An input method's popup.
pub fn input_popup() -> Template {
    let params = wrapped(Flags::SPLIT_TOUCH | Flags::NOT_FOCUSABLE);
    Template::new(WindowType::INPUT_METHOD_DIALOG, Origin::InputPopup, params)
}

/// The icon of a drag that is `at` a point of a display, and would like this `place` from there.
/// Any app may show one above every window, so it is cut to size and kept by the drag.
pub fn drag_icon(at: Point, place: Rect, secure: bool) -> Template {
    let size = place.size.clamp(Size::zero(), Size::splat(DRAG_ICON_SIDE));
    let near = |start: i32, length: i32| start.clamp(-length - DRAG_ICON_GAP, DRAG_ICON_GAP);
    let mut flags = Flags::NOT_FOCUSABLE | Flags::NOT_TOUCHABLE | Flags::LAYOUT_NO_LIMITS;
    flags.set(Flags::SECURE, secure);
    let params = Params {
        flags,
        x: at.x.saturating_add(near(place.origin.x, size.width)),
        y: at.y.saturating_add(near(place.origin.y, size.height)),
        width: Dimension::Exact(size.width),
        height: Dimension::Exact(size.height),
        gravity: Gravity::TOP | Gravity::LEFT,
        ..Params::default()
    };
    Template::new(WindowType::DRAG, Origin::DragIcon, params)
}

/// The parameters of a text toast.
pub fn toast() -> Params {
    let flags = Flags::KEEP_SCREEN_ON | Flags::NOT_FOCUSABLE | Flags::NOT_TOUCHABLE;
    Params {
        gravity: Gravity::BOTTOM | Gravity::CENTER_HORIZONTAL,
        y: TOAST_OFFSET,
        ..wrapped(flags)
    }
}
