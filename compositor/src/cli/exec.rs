//! `transom exec`

use std::ffi::OsString;
use std::os::unix::process::CommandExt;
use std::process::ExitCode;

use crate::control::{AddressInfo, Remote, Request};
use crate::launcher::{connected_command, status_of_failed_start};
use crate::sockets::Address;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// A package of the running compositor's configuration
    #[arg(long = "as", value_name = "PACKAGE")]
    package: String,
    /// The program and its arguments
    #[arg(required = true, trailing_var_arg = true)]
    command: Vec<OsString>,
}

pub(crate) fn run(Args { package, command }: Args) -> anyhow::Result<ExitCode> {
    let AddressInfo { runtime_dir, socket } =
        Remote::from_environment()?.ask(&Request::Address { package })?;
    let cause = connected_command(&command, &Address { runtime_dir, socket }).exec();
    super::complain(&anyhow::anyhow!("cannot run {:?}: {cause}", command[0]));
    Ok(status_of_failed_start(Some(&cause)).into())
}
