//! Carries out operations. Most ignore their result: a refusal is as good a case as any.

use std::time::Duration;

use super::checks::Listeners;
use super::operations::{ClientOperation, Input, Operation, Pick, WindowOperation};
use crate::seat::*;

const DISPLAYS: [&str; 3] = ["screen", "second", "third"];

pub(super) struct World {
    pub(super) policy: Policy,
    router: Router,
    listeners: Listeners,
    /// One for each of `definitions`.
    clients: Vec<ClientId>,
    /// Every token and handle ever seen, live or not.
    tokens: Vec<Token>,
    toasts: Vec<ToastId>,
}

fn definitions() -> [Package; 4] {
    let tokens: Vec<T> =
        T::ALL.iter().copied().filter(|of| of.is_service() || *of == T::TOAST).collect();
    let permissions = Permissions::SYSTEM_ALERT_WINDOW;
    [
        Package { system: true, tokens: tokens.clone(), ..Package::new("system") },
        Package { permissions: Permissions::all(), tokens, ..Package::new("shell") },
        Package { permissions, target_sdk: 22, ..Package::new("old") },
        Package::new("plain"),
    ]
}

fn pick<T>(from: &[T], pick: Pick) -> Option<&T> {
    from.get(pick.checked_rem(from.len())?)
}

impl World {
    pub(super) fn new() -> Self {
        let mut policy = Policy::new(Settings::default());
        policy.add_display(DisplaySpec::new(DISPLAYS[0], SCREEN.size));
        let packages = definitions().map(|definition| policy.define_package(definition));
        let clients = packages.map(|package| policy.connect(package)).to_vec();
        let (router, listeners) = Default::default();
        Self { policy, router, listeners, clients, tokens: Vec::new(), toasts: Vec::new() }
    }

    pub(super) fn apply(&mut self, operation: Operation) {
        match operation {
            Operation::Add { client, of, token, origin, display, params, draw } => {
                let client = self.clients[client % self.clients.len()];
                let display = DISPLAYS.get(usize::from(display)).map(|name| name.to_string());
                let token = self.token_choice(of, token);
                let request =
                    AddWindow { token, display, params, origin, ..AddWindow::new(client, of) };
                if let Ok(admitted) = self.policy.add_window(request) {
                    self.tokens.extend([admitted.token(), admitted.handle()]);
                    let content = Content { size: Size::new(300, 300), opaque: false };
                    self.policy.set_content(admitted.id(), draw.then_some(content));
                }
            }
            Operation::Window(which, operation) => {
                if let Some(id) = self.window(which) {
                    self.apply_to_window(id, operation);
                }
            }
            Operation::Client(which, operation) => {
                self.apply_to_client(which % self.clients.len(), operation)
            }
            Operation::Token(which, operation) => {
                _ = pick(&self.tokens, which).map(|&token| match operation {
                    0 => self.policy.finish_activity(token),
                    1 => self.policy.bring_to_front(token),
                    _ => self.policy.remove_token(Authority::Operator, token),
                });
            }
            Operation::Toast(which, update) => match (pick(&self.toasts, which), update) {
                (Some(&id), Some(text)) => {
                    self.policy.update_toast(id, text.then_some("new"), ToastDuration::Long)
                }
                (Some(&id), None) => self.policy.cancel_toast(id),
                (None, _) => {}
            },
            Operation::Display(name, plugged) => self.plug(DISPLAYS[usize::from(name)], plugged),
            Operation::Settings(settings) => self.policy.set_settings(settings),
            Operation::Navigate(navigation) => _ = self.policy.navigate(navigation),
            Operation::Power(0) => self.policy.start_dream(),
            Operation::Power(1) => self.policy.set_screen_on(false),
            Operation::Power(2) => {
                _ = self.display(0).map(|id| self.policy.set_display_on(id, false))
            }
            Operation::Power(_) => self.policy.set_screen_on(true),
            Operation::Wait(millis) => {
                self.policy.advance(self.policy.now() + Duration::from_millis(millis));
                assert!(self.policy.next_deadline().is_none_or(|next| next > self.policy.now()));
                let routed = self.router.advance(&self.policy);
                self.listeners.hear(&self.policy, &routed);
            }
            Operation::Input(input) => self.route(input),
        }
        for event in self.policy.take_events() {
            match event {
                Event::ToastTurn { token, .. } => self.tokens.extend(token),
                Event::OwnWindowAdded { id } => {
                    self.policy.set_content(id, Some(Content { size: SCREEN.size, opaque: true }));
                }
                _ => {}
            }
        }
    }

    /// Once every client and package has gone and time has passed, nothing may be left.
    pub(super) fn shut_down(mut self) {
        for client in std::mem::take(&mut self.clients) {
            let package = self.policy.package_of(client).expect("connected");
            self.policy.disconnect(client);
            self.policy.forget_package(package);
        }
        self.policy.advance(self.policy.now() + Duration::from_secs(1000));
        self.route(Input::WindowsChanged);
        assert_eq!((self.policy.windows().len(), self.policy.token_count()), (0, 0));
        assert_eq!(self.router.next_deadline(), None);
        self.listeners.assert_all_ended();
    }

    fn window(&self, which: Pick) -> Option<WindowId> {
        pick(self.policy.windows(), which).map(|window| window.id)
    }

    fn display(&self, which: Pick) -> Option<DisplayId> {
        pick(self.policy.displays(), which).map(|display| display.id)
    }

    fn token_choice(&self, of: T, (kind, which): (u8, Pick)) -> TokenChoice {
        let choice = match kind {
            0 => None,
            1 | 2 => pick(&self.tokens, which).copied().map(TokenChoice::Given),
            3 | 4 => self.window(which).map(TokenChoice::SameAs),
            _ if of.is_sub_window() => self.window(which).map(TokenChoice::ChildOf),
            _ => Some(TokenChoice::Auto),
        };
        choice.unwrap_or(TokenChoice::None)
    }

    fn apply_to_window(&mut self, id: WindowId, operation: WindowOperation) {
        let policy = &mut self.policy;
        match operation {
            WindowOperation::Update(params) => policy.update_window(id, params),
            WindowOperation::Draw(content) => policy.set_content(id, content),
            WindowOperation::Remove => policy.remove_window(id),
            WindowOperation::Activate => policy.activate(id),
            WindowOperation::SendToBack => policy.send_to_back(id),
            WindowOperation::Move(to) => _ = policy.move_window(id, to),
            WindowOperation::Resize(size, fixed) => _ = policy.resize_window(id, size, fixed),
            WindowOperation::Maximize(maximized) => _ = policy.set_maximized(id, maximized),
            WindowOperation::Type(active, cursor) => {
                policy.set_text_input_active(id, active);
                policy.set_cursor_rect(id, Some(cursor));
            }
        }
        if let Some(explanation) = policy.explain_window(id) {
            assert_eq!(explanation.focused, explanation.unfocused.is_none(), "{explanation}");
        }
    }

    fn apply_to_client(&mut self, index: usize, operation: ClientOperation) {
        let (policy, client) = (&mut self.policy, self.clients[index]);
        let package = policy.package_of(client).expect("connected");
        let was_locked = policy.is_locked();
        let may_unlock =
            matches!(operation, ClientOperation::Unlock) && policy.lock_holder() == Some(client);
        match operation {
            ClientOperation::Die => {
                policy.disconnect(client);
                self.clients[index] = policy.connect(package);
            }
            ClientOperation::CreateActivity => self.tokens.extend(policy.create_activity(client)),
            ClientOperation::AddToken(of) => {
                self.tokens.extend(policy.add_token(Authority::Client(client), of))
            }
            ClientOperation::Toast(custom) => {
                let content =
                    if custom { ToastContent::Custom } else { ToastContent::Text("x".into()) };
                self.toasts.extend(policy.enqueue_toast(client, content, ToastDuration::Short));
            }
            ClientOperation::Splash => _ = policy.show_splash(package),
            ClientOperation::Lock => _ = policy.lock(client),
            ClientOperation::Unlock => _ = policy.unlock(client),
            ClientOperation::ReleaseLock => policy.release_lock(client),
            ClientOperation::Grant(permissions) => policy.grant(package, permissions),
            ClientOperation::Revoke(permissions) => policy.revoke(package, permissions),
            ClientOperation::AppOp(op, mode) => policy.set_app_op(package, op, mode),
            ClientOperation::Forget => policy.forget_package(package),
            ClientOperation::Redefine => _ = policy.define_package(definitions()[index].clone()),
            ClientOperation::Answer => _ = self.router.acknowledged(client),
        }
        assert!(!was_locked || policy.is_locked() || may_unlock, "only the holder unlocks");
    }

    fn plug(&mut self, name: &str, plugged: Option<(Size, bool)>) {
        let spec = plugged.map(|(size, private)| DisplaySpec {
            private_to: private.then(|| "old".into()),
            ..DisplaySpec::new(name, size)
        });
        match (self.policy.display_named(name), spec) {
            (None, Some(spec)) => _ = self.policy.add_display(spec),
            (Some(id), Some(spec)) => self.policy.update_display(id, spec),
            (Some(id), None) => self.policy.remove_display(id),
            (None, None) => _ = self.display(1).map(|id| self.policy.set_default_display(id)),
        }
    }

    fn route(&mut self, input: Input) {
        let display = match input {
            Input::Down(_, which, _) | Input::Point(which, _) => self.display(which),
            _ => None,
        };
        let (router, policy, regions) = (&mut self.router, &self.policy, &WholeFrames);
        let routed = match (input, display) {
            (Input::Down(id, _, at), Some(display)) => {
                router.touch_down(policy, regions, display, id, at.to_f64())
            }
            (Input::Point(_, at), Some(display)) => {
                router.pointer_move(policy, regions, display, at.to_f64())
            }
            (Input::Down(..) | Input::Point(..), None) => router.pointer_leave(),
            (Input::Move(id, at), _) => router.touch_move(policy, regions, id, at.to_f64()),
            (Input::Up(id), _) => router.touch_up(policy, id),
            (Input::Cancel, _) => router.touch_cancel(),
            (Input::Take(id), _) => router.take_touch(id),
            (Input::Button(button, pressed), _) => {
                router.pointer_button(policy, regions, button, pressed)
            }
            (Input::Scroll, _) => router.pointer_scroll(policy, regions),
            (Input::TakePointer, _) => router.take_pointer(),
            (Input::Key(pressed), _) => router.key(policy, 30, pressed),
            (Input::WindowsChanged, _) => router.windows_changed(policy, regions),
        };
        self.listeners.hear(policy, &routed);
        routed.apply(&mut self.policy);
    }
}
