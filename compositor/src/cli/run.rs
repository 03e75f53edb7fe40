//! `transom run`

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;

use crate::backend::{BackendKind, Choice, RendererKind};
use crate::clock::ClockKind;
use crate::config::{Config, ModeSpec};
use crate::server::{Options, Server};

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    start: StartArgs,
    /// A program to run. Transom ends when it does, with its status
    #[arg(last = true)]
    command: Vec<OsString>,
}

/// The options of every command that starts a compositor.
#[derive(clap::Args)]
pub(super) struct StartArgs {
    /// Where pictures go and input comes from
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    backend: BackendKind,
    /// What draws the frames
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    renderer: RendererKind,
    /// The card or framebuffer, such as /dev/dri/card0 or /dev/fb0
    #[arg(long, value_name = "PATH")]
    device: Option<PathBuf>,
    /// The size of a headless output or nested window, or the mode of a monitor
    #[arg(long, value_name = "WxH")]
    size: Option<ModeSpec>,
    /// The configuration, in place of the user's or the system's
    #[arg(long, value_name = "FILE")]
    pub config: Option<PathBuf>,
    /// The Wayland socket's name, in place of the first free wayland-N
    #[arg(long, value_name = "NAME")]
    socket: Option<PathBuf>,
    /// The clock of toasts, fades and idleness
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    clock: ClockKind,
}

impl StartArgs {
    pub(super) fn start(self, config: Config) -> anyhow::Result<Server> {
        crate::log::start();
        let Self { backend, renderer, device, size, socket, clock, config: _ } = self;
        let choice = Choice { backend, renderer, device, size: size.map(|mode| mode.size) };
        Server::for_process(config, &Options { choice, socket, clock })
    }
}

pub(crate) fn run(args: Args) -> anyhow::Result<ExitCode> {
    let config = Config::find(args.start.config.as_deref())?;
    Ok(args.start.start(config)?.run(&args.command)?.into())
}
