//! Hands bytes to the parser that they look meant for, so that real files serve as seeds.
//!
//! The end-to-end tests include this file and feed it the seeds, which keeps it compiling.

use std::cell::RefCell;
use std::fmt::{Debug, Display};
use std::io::{self, Write};
use std::net::Shutdown;
use std::os::unix::net::UnixStream;
use std::str::FromStr;
use std::time::Duration;

use tempfile::TempDir;
use transom::{Config, Server};
use transom_policy::{
    AppOp, AppOpMode, Dimension, Flags, Gravity, InputFeatures, Orientation, Params, ParamsPatch,
    Permissions, PrivateFlags, SoftInputMode, Token, WindowType,
};
use transom_render::{Color, png};

/// Panics if a parser does, or if one disagrees with itself.
pub(crate) fn feed(input: &[u8]) {
    match input {
        [0x89, ..] => picture(input),
        [b'{', ..] => {
            patch(input);
            control(input);
        }
        [b':', name @ ..] => names(&String::from_utf8_lossy(name)),
        _ => configuration(input),
    }
}

fn picture(file: &[u8]) {
    if let Ok(pixmap) = png::decode(file) {
        assert_eq!(
            png::decode(&png::encode(&pixmap)).map(|it| it.size()).ok(),
            Some(pixmap.size())
        );
    }
}

fn patch(line: &[u8]) {
    if let Ok(patch) = serde_json::from_slice::<ParamsPatch>(line) {
        patch.apply(&mut Params::default());
    }
}

fn names(text: &str) {
    fn reads_what_it_prints<T: FromStr<Err: Display> + Display + Debug + PartialEq>(text: &str) {
        match text.parse::<T>() {
            Ok(value) => assert_eq!(value.to_string().parse().ok(), Some(value)),
            Err(cause) => assert!(!cause.to_string().is_empty()),
        }
    }
    reads_what_it_prints::<WindowType>(text);
    reads_what_it_prints::<Flags>(text);
    reads_what_it_prints::<PrivateFlags>(text);
    reads_what_it_prints::<InputFeatures>(text);
    reads_what_it_prints::<Permissions>(text);
    reads_what_it_prints::<Gravity>(text);
    reads_what_it_prints::<SoftInputMode>(text);
    reads_what_it_prints::<Orientation>(text);
    reads_what_it_prints::<Dimension>(text);
    reads_what_it_prints::<AppOp>(text);
    reads_what_it_prints::<AppOpMode>(text);
    _ = text.parse::<Color>();
    if let Ok(token) = text.parse::<Token>() {
        assert_eq!(token.reveal(), text.to_ascii_lowercase());
    }
}

/// Only read, never started: a configuration names programs to run.
fn configuration(file: &[u8]) {
    let read = |bytes: &[u8]| Config::parse("fuzz.toml", bytes).map_err(|it| it.to_string());
    let plain = read(file);
    if let Some(text) = str::from_utf8(file).ok().filter(|text| !text.contains('\0')) {
        let units = "\u{feff}".encode_utf16().chain(text.encode_utf16());
        assert_eq!(read(&units.flat_map(u16::to_le_bytes).collect::<Vec<_>>()), plain);
    }
}

thread_local! {
    /// Starting one costs as much as a hundred requests, so each serves several inputs.
    static SERVER: RefCell<Option<(Server, TempDir, u32)>> = const { RefCell::new(None) };
}

fn control(lines: &[u8]) {
    // An output of thousands of pixels each way is legal, and takes seconds to draw unoptimised.
    let has_long_number = lines.windows(4).any(|run| run.iter().all(u8::is_ascii_digit));
    if has_long_number && lines.windows(6).any(|word| word == b"output") {
        return;
    }
    let (mut server, folder, uses) = SERVER.take().unwrap_or_else(|| {
        let folder = TempDir::new().expect("a folder");
        let config = Config::parse("fuzz.toml", b"output.'*'.mode = '64x48'\n[package.till]");
        let server = Server::headless(config.expect("valid"), &folder.path().join("fuzz"));
        (server.expect("a server"), folder, 0)
    });
    let mut peer = UnixStream::connect(folder.path().join("fuzz.control")).expect("a connection");
    peer.set_nonblocking(true).expect("a socket");
    _ = peer.write(lines);
    _ = peer.shutdown(Shutdown::Write);
    // The server hangs up once it has answered all.
    while io::copy(&mut peer, &mut io::sink())
        .is_err_and(|it| it.kind() == io::ErrorKind::WouldBlock)
    {
        server.turn(Some(Duration::from_millis(1))).expect("a turn");
    }
    SERVER.set((uses < 200).then_some((server, folder, uses + 1)));
}
