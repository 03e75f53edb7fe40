//! The other end of the control socket.

use std::io::{BufRead, BufReader, Read, Write};
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};

use anyhow::{Context, bail, ensure};
use serde::de::DeserializeOwned;
use transom_render::{Pixmap, Size};

use super::{PictureHeader, Reply, Request};
use crate::limits;
use crate::sockets::control_path;

pub(crate) struct Remote(BufReader<UnixStream>);

impl Remote {
    /// Connects to the compositor that `WAYLAND_DISPLAY` names.
    pub(crate) fn from_environment() -> anyhow::Result<Self> {
        let name = std::env::var_os("WAYLAND_DISPLAY").map_or("wayland-0".into(), PathBuf::from);
        let dir = std::env::var_os("XDG_RUNTIME_DIR").map(PathBuf::from);
        ensure!(
            dir.is_some() || name.is_absolute(),
            "set XDG_RUNTIME_DIR, or WAYLAND_DISPLAY to the socket's whole path"
        );
        Self::connect(&dir.unwrap_or_default().join(name))
    }

    /// Connects to the compositor that has this Wayland socket.
    pub(crate) fn connect(socket: &Path) -> anyhow::Result<Self> {
        let path = control_path(socket);
        let stream = UnixStream::connect(&path).with_context(|| {
            format!("cannot reach Transom at {}; check WAYLAND_DISPLAY, and that you are its user or root", path.display())
        })?;
        Ok(Self(BufReader::new(stream)))
    }

    /// Returns once the request has had its effect.
    pub(crate) fn send(&mut self, request: &Request) -> anyhow::Result<Reply> {
        let Request::Type { text } = request else { return self.exchange(request) };
        let characters: Vec<char> = text.chars().collect();
        for (index, some) in characters.chunks(limits::TYPED).enumerate() {
            if index > 0 {
                // More would overflow the socket of a client that is slow to read, and end it.
                self.exchange(&Request::Sync)?;
            }
            self.exchange(&Request::Type { text: some.iter().collect() })?;
        }
        Ok(Reply::default())
    }

    pub(crate) fn ask<T: DeserializeOwned>(&mut self, request: &Request) -> anyhow::Result<T> {
        Ok(serde_json::from_value(self.send(request)?.data)?)
    }

    pub(crate) fn screenshot(&mut self, display: Option<String>) -> anyhow::Result<Pixmap> {
        let PictureHeader { width, height } =
            self.ask(&Request::Screenshot { file: PathBuf::new(), display })?;
        let mut picture = Pixmap::new(Size::new(width, height))?;
        self.0
            .read_exact(bytemuck::cast_slice_mut(picture.data_mut()))
            .context("the picture was cut short")?;
        Ok(picture)
    }

    /// The next line, or None when the compositor has gone.
    pub(crate) fn next_line(&mut self) -> anyhow::Result<Option<String>> {
        let mut line = String::new();
        Ok((self.0.read_line(&mut line)? > 0).then_some(line))
    }

    fn exchange(&mut self, request: &Request) -> anyhow::Result<Reply> {
        // If this fails because we were turned away, the reply says why.
        let _ = self.0.get_mut().write_all((serde_json::to_string(request)? + "\n").as_bytes());
        let line = self.next_line()?.context("Transom closed the connection")?;
        match serde_json::from_str(&line)? {
            Reply { error: Some(cause), .. } => bail!(cause),
            reply => Ok(reply),
        }
    }
}
