//! A session bus of a test's own.

use std::process::Command;

use tempfile::TempDir;

use super::Process;

/// Anyone may say anything, and no service is started on demand.
const CONFIG: &str = r#"<busconfig>
<listen>unix:runtime=yes</listen>
<policy context="default">
<allow own="*"/><allow send_destination="*"/><allow receive_sender="*"/>
</policy>
</busconfig>"#;

pub(crate) struct Bus {
    address: String,
    _daemon: Process,
    _folder: TempDir,
}

impl Bus {
    pub(crate) fn start() -> Self {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("bus.conf"), CONFIG).unwrap();
        let mut command = Command::new("dbus-daemon");
        command.current_dir(&folder).env("XDG_RUNTIME_DIR", folder.path());
        let mut daemon =
            Process::spawn(command.args(["--config-file=bus.conf", "--print-address"]));
        Self { address: daemon.line(), _daemon: daemon, _folder: folder }
    }

    /// Makes it a program's session bus.
    pub(crate) fn serve<'a>(&self, command: &'a mut Command) -> &'a mut Command {
        command.env("DBUS_SESSION_BUS_ADDRESS", &self.address)
    }
}
