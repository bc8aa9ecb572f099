//! `incan check --watch`.

use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use super::terminal::Terminal;
use crate::driver::{Project, Reporter, Watcher};

/// A save is often several events, so a round starts after this much quiet.
const QUIET: Duration = Duration::from_millis(20);

/// A stream of events that never pauses does not hold a round up for longer than this.
const LONGEST_WAIT: Duration = Duration::from_secs(2);

/// Runs `round` now and whenever the project has changed, until the process is interrupted.
pub fn watch(project: &mut Project, terminal: &Terminal, mut round: impl FnMut(&mut Project)) -> ! {
    let (sender, changes) = mpsc::channel();
    let mut watcher = Watcher::new(move || _ = sender.send(()));
    watcher.follow([&*project].into_iter());
    terminal.status("Watching", &format!("{} for changes; press Ctrl-C to stop", project.root()));
    round(project);
    loop {
        watcher.follow([&*project].into_iter());
        wait(&changes);
        watcher.forget_folders();
        if project.refresh() {
            round(project);
        }
    }
}

fn wait(changes: &Receiver<()>) {
    _ = changes.recv();
    let start = Instant::now();
    while start.elapsed() < LONGEST_WAIT && changes.recv_timeout(QUIET).is_ok() {}
}
