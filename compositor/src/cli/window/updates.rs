//! The lines that `transom window` reads.

use std::io::Stdin;
use std::os::fd::{AsFd, BorrowedFd};

use anyhow::{Context, anyhow, bail};
use rustix::io::Errno;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};
use transom_client::ParamsPatch;
use transom_client::paint::Color;

use super::options;

const MAX_LINE: usize = 1 << 16;

/// The parameters under their names in a package rule, and the options that have no such name.
pub(super) struct Update {
    pub patch: ParamsPatch,
    pub title: Option<String>,
    pub color: Option<Color>,
    pub text: Option<String>,
}

impl Update {
    pub(super) fn parse(line: &[u8]) -> anyhow::Result<Self> {
        if line.len() > MAX_LINE {
            bail!("the line is longer than {MAX_LINE} bytes");
        }
        let mut fields: Map<String, Value> =
            serde_json::from_slice(line).context("expected a JSON object")?;
        let has = |key: &&str| fields.contains_key(*key);
        if let Some(key) = ["type", "token", "display"].into_iter().find(has) {
            bail!("a window's {key} cannot change");
        }
        if let Some(key) = ["padding", "reserve"].into_iter().find(has) {
            bail!("only layer surfaces have `{key}`");
        }

        let title = take(&mut fields, "title")?;
        let text = take(&mut fields, "text")?;
        let color = take::<String>(&mut fields, "color")?.map(|hex| hex.parse()).transpose()?;
        let size = take::<String>(&mut fields, "size")?.map(|size| options::size(&size));
        let size = size.transpose().map_err(|advice| anyhow!(advice))?;
        let dim = take(&mut fields, "dim")?;
        let mut patch: ParamsPatch = serde_json::from_value(fields.into())?;
        patch.dim_amount = patch.dim_amount.or(dim);
        patch.width = patch.width.or(size.map(|size| size.0));
        patch.height = patch.height.or(size.map(|size| size.1));
        Ok(Self { patch, title, color, text })
    }
}

fn take<T: DeserializeOwned>(
    fields: &mut Map<String, Value>,
    key: &str,
) -> anyhow::Result<Option<T>> {
    fields.remove(key).map(serde_json::from_value).transpose().with_context(|| format!("`{key}`"))
}

/// Standard input, read only when it is ready, so that the window never stops answering.
pub(super) struct Lines {
    stdin: Stdin,
    partial: Vec<u8>,
    open: bool,
}

impl Lines {
    pub(super) fn stdin() -> Self {
        // A background job that reads its terminal is stopped, unless it ignores this signal. Then
        // the read fails, which counts as the end of input.
        // SAFETY: ignoring a signal installs no handler.
        unsafe { libc::signal(libc::SIGTTIN, libc::SIG_IGN) };
        Self { stdin: std::io::stdin(), partial: Vec::new(), open: true }
    }

    pub(super) fn is_open(&self) -> bool {
        self.open
    }

    /// The lines that one read completes, without the blank ones.
    pub(super) fn read(&mut self) -> Vec<Vec<u8>> {
        let mut buffer = [0; 4096];
        let bytes: &[u8] = match rustix::io::read(&self.stdin, &mut buffer) {
            Err(Errno::INTR | Errno::AGAIN) => &[],
            Ok(0) | Err(_) => {
                self.open = false;
                b"\n"
            }
            Ok(length) => &buffer[..length],
        };
        let mut lines = Vec::new();
        for &byte in bytes {
            if byte == b'\n' {
                lines.push(std::mem::take(&mut self.partial));
            } else if self.partial.len() <= MAX_LINE {
                self.partial.push(byte);
            }
        }
        lines.retain(|line| !line.trim_ascii().is_empty());
        lines
    }
}

impl AsFd for Lines {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.stdin.as_fd()
    }
}
