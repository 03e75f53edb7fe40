//! A client that writes the wire format itself, from the interface tables, so that it can say
//! what no library would let it. `call!(wire, surface.attach(buffer, 0, 0))` makes a request.

use std::collections::{BTreeMap, HashMap};
use std::io::{ErrorKind, IoSlice};
use std::mem::MaybeUninit;
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::net::UnixStream;
use std::path::Path;

use rustix::io::Errno;
use rustix::net::{RecvFlags, SendAncillaryBuffer, SendAncillaryMessage, SendFlags, recv, sendmsg};
use wayland_client::Proxy;
use wayland_client::backend::protocol::{ArgumentType, Interface};
use wayland_client::protocol::wl_display::WlDisplay;

use super::interfaces;
use crate::harness::PATIENCE;

pub(super) type Id = u32;

const DISPLAY: Id = 1;
const REGISTRY: Id = 2;

#[derive(Debug)]
pub(super) enum Arg {
    /// Any number, or an object. 0 is also the null string.
    Word(u32),
    Text(Vec<u8>),
    Array(Vec<u8>),
    Fd(OwnedFd),
}

impl From<u32> for Arg {
    fn from(word: u32) -> Self {
        Self::Word(word)
    }
}

impl From<i32> for Arg {
    fn from(number: i32) -> Self {
        Self::Word(number.cast_unsigned())
    }
}

impl From<&str> for Arg {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl From<&std::fs::File> for Arg {
    fn from(file: &std::fs::File) -> Self {
        Self::Fd(file.try_clone().unwrap().into())
    }
}

/// Queues a request, leaving out the argument for a new object. Gives that object, or else 0.
macro_rules! call {
    ($wire:expr, $object:ident.$request:ident($($arg:expr),*)) => {{
        let args = vec![$($crate::broken::wire::Arg::from($arg)),*];
        $wire.call($object, stringify!($request), args)
    }};
}

#[derive(Debug)]
pub(super) struct Event {
    pub object: Id,
    pub interface: &'static str,
    pub name: &'static str,
    pub words: Vec<u32>,
    pub texts: Vec<String>,
}

#[derive(Clone, Copy)]
pub(super) struct Object {
    pub interface: &'static Interface,
    pub version: u32,
    pub destroyed: bool,
}

pub(super) struct Global {
    pub name: u32,
    pub interface: &'static Interface,
    pub version: u32,
}

pub(super) struct Wire {
    socket: UnixStream,
    unsent: Vec<u8>,
    unread: Vec<u8>,
    last_id: Id,
    free_ids: Vec<Id>,
    bound: HashMap<&'static str, Id>,
    pub objects: BTreeMap<Id, Object>,
    pub globals: Vec<Global>,
    /// Those that have not been taken, oldest first.
    pub events: Vec<Event>,
    /// The compositor's last words or, if it hung up without any, "".
    pub end: Option<String>,
    /// While set, sending reads nothing.
    pub deaf: bool,
}

impl Wire {
    pub(super) fn connect(socket: &Path) -> Self {
        let socket = UnixStream::connect(socket).unwrap();
        socket.set_read_timeout(Some(PATIENCE)).unwrap();
        socket.set_write_timeout(Some(PATIENCE)).unwrap();
        let mut wire = Self {
            socket,
            unsent: Vec::new(),
            unread: Vec::new(),
            last_id: 0,
            free_ids: Vec::new(),
            bound: HashMap::new(),
            objects: BTreeMap::new(),
            globals: Vec::new(),
            events: Vec::new(),
            end: None,
            deaf: false,
        };
        wire.create(WlDisplay::interface(), 1);
        call!(wire, DISPLAY.get_registry());
        wire.sync();
        wire
    }

    fn create(&mut self, interface: &'static Interface, version: u32) -> Id {
        let id = self.free_ids.pop().unwrap_or(self.last_id + 1);
        self.last_id = self.last_id.max(id);
        self.objects.insert(id, Object { interface, version, destroyed: false });
        id
    }

    /// Binds a global by its number, whether or not it was advertised.
    pub(super) fn bind(&mut self, name: u32, interface: &'static Interface, version: u32) -> Id {
        let id = self.create(interface, version);
        self.send(REGISTRY, 0, vec![name.into(), interface.name.into(), version.into(), id.into()]);
        id
    }

    /// A new binding of a global that is advertised, at its highest version.
    #[track_caller]
    pub(super) fn bind_again(&mut self, interface: &str) -> Id {
        let found = self.globals.iter().find(|it| it.interface.name == interface);
        let Some(&Global { name, interface, version }) = found else {
            panic!("{interface} is not advertised; the connection's end: {:?}", self.end);
        };
        self.bind(name, interface, version)
    }

    /// The same, the first time only.
    #[track_caller]
    pub(super) fn global(&mut self, interface: &'static str) -> Id {
        let known = self.bound.get(interface).copied().filter(|&id| self.is(id, interface));
        let id = known.unwrap_or_else(|| self.bind_again(interface));
        self.bound.insert(interface, id);
        id
    }

    pub(super) fn is(&self, id: Id, interface: &str) -> bool {
        self.objects.get(&id).is_some_and(|it| !it.destroyed && it.interface.name == interface)
    }

    #[track_caller]
    pub(super) fn call(&mut self, id: Id, request: &str, mut args: Vec<Arg>) -> Id {
        let Object { interface, version, .. } = self.objects[&id];
        let opcode = interface.requests.iter().position(|it| it.name == request);
        let opcode = opcode.unwrap_or_else(|| panic!("{interface} has no request {request}"));
        let (request, mut made) = (&interface.requests[opcode], 0);
        if let Some(place) = request.signature.iter().position(|it| *it == ArgumentType::NewId) {
            made = self.create(request.child_interface.unwrap(), version);
            args.insert(place, made.into());
        }
        assert_eq!(args.len(), request.signature.len(), "{interface}.{}", request.name);
        self.objects.entry(id).and_modify(|it| it.destroyed |= request.is_destructor);
        self.send(id, opcode, args);
        made
    }

    pub(super) fn send(&mut self, id: Id, opcode: usize, args: Vec<Arg>) {
        let (mut body, mut fds) = (Vec::new(), Vec::new());
        let append = |body: &mut Vec<u8>, bytes: &[u8]| {
            body.extend((bytes.len() as u32).to_ne_bytes().iter().chain(bytes));
            body.resize(body.len().next_multiple_of(4), 0);
        };
        for arg in args {
            match arg {
                Arg::Word(word) => body.extend(word.to_ne_bytes()),
                Arg::Text(text) => append(&mut body, &[&text[..], &[0]].concat()),
                Arg::Array(bytes) => append(&mut body, &bytes),
                Arg::Fd(fd) => fds.push(fd),
            }
        }
        let header = [id, ((body.len() + 8) << 16 | opcode) as u32];
        self.unsent.extend(header.map(u32::to_ne_bytes).as_flattened().iter().chain(&body));
        if !fds.is_empty() || self.unsent.len() >= 4096 {
            self.flush_with(&fds);
        }
    }

    pub(super) fn flush(&mut self) {
        self.flush_with(&[]);
    }

    /// Sends what is queued with these descriptors, whether or not any request takes them.
    pub(super) fn flush_with(&mut self, fds: &[OwnedFd]) {
        let fds: Vec<_> = fds.iter().map(AsFd::as_fd).collect();
        let mut space = [MaybeUninit::uninit(); rustix::cmsg_space!(ScmRights(28))];
        let mut control = SendAncillaryBuffer::new(&mut space);
        assert!(fds.is_empty() || control.push(SendAncillaryMessage::ScmRights(&fds)));
        let bytes = std::mem::take(&mut self.unsent);
        match sendmsg(&self.socket, &[IoSlice::new(&bytes)], &mut control, SendFlags::NOSIGNAL) {
            Err(Errno::AGAIN) => panic!("the compositor does not read"),
            Err(_) => while self.read(RecvFlags::empty()) {},
            Ok(_) => while !self.deaf && self.read(RecvFlags::DONTWAIT) {},
        }
    }

    /// Waits until the compositor has dealt with every request. False if the connection ended.
    pub(super) fn sync(&mut self) -> bool {
        let callback = call!(self, DISPLAY.sync());
        self.wait(callback, "done").is_some()
    }

    /// Takes an object's next event of this name, unless the connection ends first.
    pub(super) fn wait(&mut self, object: Id, name: &str) -> Option<Event> {
        self.wait_for(|it| it.is(object, name))
    }

    pub(super) fn wait_for(&mut self, fits: impl Fn(&Event) -> bool) -> Option<Event> {
        loop {
            if !self.unsent.is_empty() {
                self.flush();
            }
            if let Some(place) = self.events.iter().position(&fits) {
                return Some(self.events.remove(place));
            }
            if self.end.is_some() || !self.read(RecvFlags::empty()) {
                return None;
            }
        }
    }

    /// Checks that the requests so far end the connection, with these words among the last.
    #[track_caller]
    pub(super) fn expect_end(&mut self, words: &str) {
        assert!(!self.sync(), "still connected, not ended with {words:?}");
        assert!(self.end.as_ref().unwrap().contains(words), "ended with {:?}", self.end);
    }

    #[track_caller]
    pub(super) fn expect_alive(&mut self) {
        assert!(self.sync(), "ended with {:?}", self.end);
    }

    /// Says whether there was anything. Descriptors are left to the kernel to close.
    fn read(&mut self, flags: RecvFlags) -> bool {
        let mut chunk = [0; 8192];
        match recv(&self.socket, &mut chunk, flags).map_err(std::io::Error::from) {
            Ok((count @ 1.., _)) => self.unread.extend(&chunk[..count]),
            Err(error) if error.kind() == ErrorKind::Interrupted => return true,
            Err(error) if error.kind() == ErrorKind::WouldBlock => {
                assert!(flags.contains(RecvFlags::DONTWAIT), "the compositor does not answer");
                return false;
            }
            _ => {
                self.end.get_or_insert_default();
                return false;
            }
        }
        let unread = std::mem::take(&mut self.unread);
        let mut rest = &unread[..];
        while let Some(length) = rest.get(4..8).map(|it| (word(it) >> 16) as usize)
            && length <= rest.len()
        {
            self.decode(word(rest), word(&rest[4..]) as u16, &rest[8..length]);
            rest = &rest[length..];
        }
        self.unread = rest.into();
        true
    }

    fn decode(&mut self, object: Id, opcode: u16, mut body: &[u8]) {
        let Object { interface, version, .. } = self.objects[&object];
        let message = &interface.events[usize::from(opcode)];
        // libwayland's client would call a listener that an old program does not have. Smithay
        // ends an `xdg_output` 3 with the `done` that this calls for, at any output version.
        let is_known =
            message.since <= version || (interface.name, message.name) == ("wl_output", "done");
        assert!(is_known, "{interface}.{} at version {version}", message.name);
        let (mut words, mut texts) = (Vec::new(), Vec::new());
        for kind in message.signature.iter().filter(|it| **it != ArgumentType::Fd) {
            let first = word(body.split_off(..4).unwrap());
            if let ArgumentType::Str(_) | ArgumentType::Array = kind {
                let bytes = body.split_off(..first.next_multiple_of(4) as usize).unwrap();
                texts.push(String::from_utf8_lossy(bytes).trim_end_matches('\0').to_owned());
                continue;
            }
            if *kind == ArgumentType::NewId {
                let interface = message.child_interface.unwrap();
                self.objects.insert(first, Object { interface, version, destroyed: false });
            }
            words.push(first);
        }
        self.objects.entry(object).and_modify(|it| it.destroyed |= message.is_destructor);
        self.hear(Event { object, interface: interface.name, name: message.name, words, texts });
    }

    fn hear(&mut self, mut event: Event) {
        let Event { object, ref words, .. } = event;
        match (event.interface, event.name) {
            ("wl_display", "error") => self.end = event.texts.pop(),
            ("wl_display", "delete_id") => {
                self.objects.entry(words[0]).and_modify(|it| it.destroyed = true);
                self.free_ids.push(words[0]);
            }
            ("wl_registry", "global") => {
                let interface = interfaces::global(&event.texts[0]);
                self.globals.push(Global { name: words[0], interface, version: words[1] });
            }
            ("xdg_wm_base", "ping") if self.is(object, "xdg_wm_base") => {
                call!(self, object.pong(words[0]));
            }
            _ => self.events.push(event),
        }
    }
}

impl Event {
    pub(super) fn is(&self, object: Id, name: &str) -> bool {
        (self.object, self.name) == (object, name)
    }
}

fn word(bytes: &[u8]) -> u32 {
    u32::from_ne_bytes(*bytes.first_chunk().unwrap())
}
