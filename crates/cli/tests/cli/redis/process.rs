//! A command in the background, whose standard error can be followed.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

#[track_caller]
pub(super) fn until(what: &str, mut holds: impl FnMut() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < Duration::from_secs(180), "waited in vain until {what}");
        std::thread::sleep(Duration::from_millis(20));
    }
}

pub(super) fn signal(pid: &str, name: &str) {
    assert!(Command::new("kill").args(["-s", name, pid]).status().unwrap().success());
}

pub(super) struct Process {
    child: Arc<Mutex<Child>>,
    log: Arc<Mutex<String>>,
    follower: std::thread::JoinHandle<()>,
}

impl Process {
    pub(super) fn spawn(command: Command) -> Self {
        Self::doomed(command, |_| false)
    }

    /// It is killed as soon as it logs a line for which `fatal` holds.
    pub(super) fn doomed(
        mut command: Command,
        fatal: impl Fn(&str) -> bool + Send + 'static,
    ) -> Self {
        let mut child = command.stdout(Stdio::null()).spawn().unwrap();
        let lines = BufReader::new(child.stderr.take().unwrap()).lines().map_while(Result::ok);
        let (child, log) = (Arc::new(Mutex::new(child)), Arc::new(Mutex::new(String::new())));
        let (victim, record) = (child.clone(), log.clone());
        let follower = std::thread::spawn(move || {
            for line in lines {
                if fatal(&line) {
                    let _ = victim.lock().unwrap().kill();
                }
                *record.lock().unwrap() += &format!("{line}\n");
            }
        });
        Self { child, log, follower }
    }

    pub(super) fn log(&self) -> String {
        self.log.lock().unwrap().clone()
    }

    #[track_caller]
    pub(super) fn await_line(&self, part: &str) {
        until(&format!("{part:?} is logged"), || self.log().contains(part));
    }

    pub(super) fn signal(&self, name: &str) {
        signal(&self.child.lock().unwrap().id().to_string(), name);
    }

    pub(super) fn has_ended(&self) -> bool {
        self.follower.is_finished()
    }

    /// Waits for the end, and gives the log.
    #[track_caller]
    pub(super) fn ends_with(&self, status: i32) -> String {
        until("the command ends", || self.has_ended());
        let code = self.child.lock().unwrap().wait().unwrap().code();
        assert_eq!(code, Some(status), "{}", self.log());
        self.log()
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        if let Ok(mut child) = self.child.lock() {
            let _ = child.kill();
            let _ = child.wait();
        }
    }
}
