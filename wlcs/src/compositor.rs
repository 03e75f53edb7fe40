//! A compositor on a thread of its own, and the way to ask things of it.

use std::sync::mpsc::{self, Sender, TryRecvError};
use std::task::Waker;
use std::thread::{self, JoinHandle};
use std::time::Duration;

use transom::{Config, Input, Server};

type Job = Box<dyn FnOnce(&mut Server) + Send>;

pub(crate) struct Compositor {
    pub remote: Remote,
    thread: JoinHandle<()>,
}

#[derive(Clone)]
pub(crate) struct Remote {
    /// None ends the thread.
    jobs: Sender<Option<Job>>,
    waker: Waker,
}

impl Compositor {
    pub(crate) fn start() -> Self {
        let (started, remote) = mpsc::channel();
        let thread = thread::spawn(move || {
            let _abort = AbortOnPanic;
            serve(&started);
        });
        Self { remote: remote.recv().expect("the compositor starts"), thread }
    }

    pub(crate) fn stop(self) {
        self.remote.send(None);
        self.thread.join().expect("a panic aborts");
    }
}

fn serve(started: &Sender<Remote>) {
    let config = Config::parse("config.toml", include_bytes!("../config.toml"));
    let folder = tempfile::tempdir().expect("a folder for the socket");
    let mut server =
        Server::headless(config.expect("a valid configuration"), &folder.path().join("wayland"))
            .expect("a headless compositor");
    let (jobs, queue) = mpsc::channel();
    started.send(Remote { jobs, waker: server.waker() }).expect("`start` waits for this");
    loop {
        match queue.try_recv() {
            Ok(Some(job)) => {
                // What a client sent before the job was given must come first, on any machine.
                server.turn(Some(Duration::ZERO)).expect("the loop turns");
                job(&mut server);
            }
            Err(TryRecvError::Empty) => server.turn(None).expect("the loop turns"),
            Ok(None) | Err(TryRecvError::Disconnected) => return,
        }
    }
}

impl Remote {
    /// Does something on the compositor's thread, and waits until it is done.
    pub(crate) fn run<T: Send + 'static>(
        &self,
        job: impl FnOnce(&mut Server) -> T + Send + 'static,
    ) -> T {
        let (done, result) = mpsc::channel();
        self.send(Some(Box::new(move |server| _ = done.send(job(server)))));
        result.recv().expect("the compositor runs")
    }

    /// Input cannot cross threads, so it is made on the compositor's.
    pub(crate) fn inject<const N: usize>(
        &self,
        inputs: impl FnOnce() -> [Input; N] + Send + 'static,
    ) {
        self.run(|server| inputs().into_iter().for_each(|input| server.inject(input)));
    }

    fn send(&self, job: Option<Job>) {
        self.jobs.send(job).expect("the compositor runs");
        self.waker.wake_by_ref();
    }
}

/// Makes a crash of the compositor one of the suite, which could else take it for a timeout that
/// it expects.
struct AbortOnPanic;

impl Drop for AbortOnPanic {
    fn drop(&mut self) {
        if thread::panicking() {
            std::process::abort();
        }
    }
}
