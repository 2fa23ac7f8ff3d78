//! The suite, which needs `strace` and the right to mount a small file system.

use crate::state::{BINARY, assert_recovers, fact, line, pathloom, state, succeed, write_facts};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

/// The system calls by which a store changes.
const CALLS: [&str; 9] = [
    "write",
    "pwrite64",
    "fsync",
    "fdatasync",
    "ftruncate",
    "mkdir",
    "rename",
    "unlinkat",
    "flock",
];

struct Bench {
    folder: tempfile::TempDir,
}

impl Bench {
    /// Has the store `original`, with a pending edit, and the file `more.nt`.
    fn new() -> Self {
        let bench = Self { folder: tempfile::tempdir().unwrap() };
        let ([s, p, o], first) = (fact(3), bench.path("first.nt"));
        write_facts(&first, 0..3);
        write_facts(&bench.path("more.nt"), 4..6);
        succeed(&mut pathloom(&bench.path("original"), &["load", first.to_str().unwrap()]));
        succeed(&mut pathloom(&bench.path("original"), &["edit", "add-edge", &s, &p, &o]));
        bench
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Runs a command again and again on a copy of `from`, with a fault at one call further each time.
    fn inject(&self, from: Option<&Path>, arguments: &[&str]) {
        let (store, trace) = (self.path("store"), self.path("trace"));
        let reset = || {
            let _ = std::fs::remove_dir_all(&store);
            from.into_iter()
                .for_each(|from| succeed(Command::new("cp").arg("-r").args([from, &store])));
        };
        reset();
        let old = state(&store, 0..6);
        succeed(pathloom(&store, arguments).current_dir(self.folder.path()));
        let (new, mut faults) = (state(&store, 0..6), 0);
        for (call, fault) in
            CALLS.iter().flat_map(|call| [(call, "error=EIO"), (call, "signal=KILL")])
        {
            for step in 1.. {
                reset();
                let mut strace = Command::new("strace");
                strace.args([
                    "-f",
                    "-e",
                    &format!("trace=?{call}"),
                    "-e",
                    &format!("inject=?{call}:{fault}:when={step}"),
                    "-o",
                ]);
                let output = strace
                    .arg(&trace)
                    .args([BINARY, "--store", "store"])
                    .args(arguments)
                    .current_dir(self.folder.path())
                    .output()
                    .unwrap();
                let (traced, complaint) = (
                    std::fs::read_to_string(&trace).unwrap(),
                    String::from_utf8_lossy(&output.stderr),
                );
                if !traced.contains("INJECTED") && !traced.contains("SIGKILL") {
                    assert!(output.status.success(), "{complaint}");
                    break;
                }
                let (now, place) =
                    (state(&store, 0..6), format!("{fault} at {call} {step}: {complaint}"));
                assert!(now == new || now == old && !output.status.success(), "{place}");
                assert!(matches!(output.status.code(), None | Some(0 | 1)), "{place}");
                assert_recovers(&store);
                faults += 1;
            }
        }
        assert!(faults > 10, "only {faults} faults were injected");
    }
}

#[test]
#[ignore = "needs strace"]
fn each_step_of_a_first_load() {
    Bench::new().inject(None, &["load", "--threads", "1", "more.nt"]);
}

#[test]
#[ignore = "needs strace"]
fn each_step_of_a_later_load() {
    let bench = Bench::new();
    bench.inject(Some(&bench.path("original")), &["load", "--threads", "1", "more.nt"]);
}

#[test]
#[ignore = "needs strace"]
fn each_step_of_a_commit() {
    let bench = Bench::new();
    bench.inject(
        Some(&bench.path("original")),
        &["edit", "apply", "--add", "more.nt", "--remove", "first.nt"],
    );
}

#[test]
#[ignore = "needs strace"]
fn each_step_of_a_compaction() {
    let bench = Bench::new();
    bench.inject(Some(&bench.path("original")), &["compact"]);
}

/// Beside another writer's handle, redb does not recover the file when it is next opened.
#[test]
#[ignore = "needs strace"]
fn a_writer_killed_beside_a_server_does_not_mislead_the_next() {
    let (bench, mut kills) = (Bench::new(), 0);
    let (folder, file) = (bench.path("original"), bench.path("more.nt"));
    let server = pathloom::Store::open(&folder).unwrap();
    let add = |number| {
        let [subject, predicate, object] = fact(number);
        server.edit(&[pathloom::Edit::AddEdge { subject, predicate, object }]).unwrap();
    };
    add(9);
    for step in 1.. {
        let numbers = 10 * step..10 * step + 2;
        write_facts(&file, numbers.start..numbers.start + 1);
        let mut strace = Command::new("strace");
        let fault = format!("inject=fdatasync:signal=KILL:when={step}");
        strace.args(["-f", "-e", "trace=fdatasync", "-e", &fault, BINARY, "--store"]).arg(&folder);
        if strace.args(["edit", "apply", "--add"]).arg(&file).output().unwrap().status.success() {
            break;
        }
        kills += 1;
        add(numbers.end - 1);
        assert!(state(&folder, numbers.clone()).unwrap().contains(&line(numbers.end - 1)));
    }
    assert!(kills > 2, "only {kills} writers were killed");
}

#[test]
#[ignore = "takes a minute"]
fn kills_at_random_moments_lose_no_acknowledged_write() {
    let bench = Bench::new();
    let (store, file) = (bench.path("original"), bench.path("more.nt"));
    let file_name = file.to_str().unwrap();
    let commands: [&[&str]; 3] =
        [&["edit", "apply", "--add", file_name], &["compact"], &["load", file_name]];
    // Each kind of command is killed within the time that it last took to finish.
    let mut durations = commands.map(|arguments| {
        let start = Instant::now();
        succeed(&mut pathloom(&store, arguments));
        start.elapsed()
    });
    let (mut held, mut random, mut killed) = (state(&store, 0..6).unwrap(), 0x2545_f491_u32, 0);
    for round in 5..5000 {
        random = random.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        let (kind, numbers) = ([0, 0, 1, 0, 2][round % 5], 2 * round..2 * round + 2);
        write_facts(&file, numbers.clone());
        let mut child = pathloom(&store, commands[kind]).spawn().unwrap();
        std::thread::sleep(durations[kind].mul_f64(f64::from(random >> 16) / 50_000.0));
        child.kill().unwrap();
        let status = child.wait().unwrap();
        assert!(matches!(status.code(), None | Some(0)));
        durations[kind] = durations[kind].mul_f64(if status.success() { 0.85 } else { 1.04 });
        let new: BTreeSet<_> =
            held.iter().cloned().chain(numbers.clone().filter(|_| kind != 1).map(line)).collect();
        let now = state(&store, numbers).unwrap();
        assert!(now == new || now == held && !status.success(), "round {round}");
        (held, killed) = (now, killed + usize::from(!status.success()));
        if killed == 200 {
            return assert_recovers(&store);
        }
    }
    panic!("only {killed} commands were killed in time");
}

#[test]
#[ignore = "needs to mount a tmpfs"]
fn a_full_disk_changes_nothing() {
    let bench = Bench::new();
    write_facts(&bench.path("many.nt"), 10..40_000);
    let old = state(&bench.path("original"), 0..12);
    for (at, command) in
        ["load many.nt", "load --memory 1M many.nt", "edit apply --add many.nt", "compact"]
            .iter()
            .enumerate()
    {
        // The mount lasts only as long as the namespace, so the store is copied in and out.
        let script = format!(
            "mkdir -p disk && mount -t tmpfs -o size=4m disk disk && cp -r original disk/store && (cat /dev/zero > disk/filler; truncate -s -40K disk/filler) 2> /dev/null
             \"$0\" --store disk/store {command}; echo status $? >&2; cp -r disk/store after-{at}"
        );
        let output = Command::new("unshare")
            .args(["-rm", "sh", "-c", &script, BINARY])
            .current_dir(bench.folder.path())
            .output()
            .unwrap();
        let complaint = String::from_utf8_lossy(&output.stderr);
        assert!(
            complaint.contains("No space left")
                && complaint.contains("disk/store")
                && complaint.contains("status 1\n"),
            "{complaint}"
        );
        assert_eq!(state(&bench.path(&format!("after-{at}")), 0..12), old);
        assert_recovers(&bench.path(&format!("after-{at}")));
    }
}
