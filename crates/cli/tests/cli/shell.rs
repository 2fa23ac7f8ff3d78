//! A temporary folder in which to run the binary.

use serde_json::Value;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

pub(crate) const BINARY: &str = env!("CARGO_BIN_EXE_pathloom");

pub(crate) struct Shell(tempfile::TempDir);

impl Shell {
    pub(crate) fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With a store of the given Turtle, in which `:` is `http://example.org/`.
    pub(crate) fn with(turtle: &str) -> Self {
        let shell = Self::new();
        shell.write("data.ttl", format!("@prefix : <http://example.org/> .\n{turtle}"));
        shell.ok("load data.ttl");
        shell
    }

    pub(crate) fn with_example() -> Self {
        Self::with(include_str!("../data/example.ttl"))
    }

    pub(crate) fn with_sample() -> Self {
        let shell = Self::new();
        shell.ok("load --sample");
        shell
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// Any program, in the folder and without the settings of whoever runs the tests.
    pub(crate) fn program(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        for name in ["PATHLOOM_STORE", "PATHLOOM_TOKEN", "NO_COLOR", "CLICOLOR", "CLICOLOR_FORCE"] {
            command.env_remove(name);
        }
        command.current_dir(self.0.path());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    /// The binary, with arguments that are split as a shell splits them.
    pub(crate) fn command(&self, line: &str) -> Command {
        let mut command = self.program(BINARY);
        command.args(shlex::split(line).unwrap());
        command
    }

    pub(crate) fn run(&self, line: &str, input: &[u8]) -> Output {
        let mut child = self.command(line).spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        std::thread::scope(|scope| {
            scope.spawn(move || stdin.write_all(input));
            child.wait_with_output().unwrap()
        })
    }

    #[track_caller]
    pub(crate) fn ok(&self, line: &str) -> String {
        let output = self.run(line, b"");
        assert!(output.status.success(), "{line}: {}", text(&output.stderr));
        text(&output.stdout)
    }

    #[track_caller]
    pub(crate) fn json(&self, line: &str) -> Value {
        serde_json::from_str(&self.ok(&format!("--json {line}"))).unwrap()
    }

    /// The error of a command that must end with `status` and print no result.
    #[track_caller]
    pub(crate) fn fails(&self, status: i32, line: &str) -> String {
        let output = self.run(line, b"");
        assert_eq!(output.status.code(), Some(status), "{line}: {}", text(&output.stderr));
        assert_eq!(text(&output.stdout), "", "{line}");
        text(&output.stderr)
    }

    #[track_caller]
    pub(crate) fn error_kind(&self, line: &str) -> String {
        let error: Value = serde_json::from_str(&self.fails(1, &format!("--json {line}"))).unwrap();
        assert!(error["error"]["message"].is_string());
        error["error"]["kind"].as_str().unwrap().into()
    }

    /// Makes the authorities `ca` and `stranger`, and `node`, which the first has signed.
    pub(crate) fn make_certificates(&self) {
        let signed = "-CA ca.crt -CAkey ca.key -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE";
        for (name, more) in [("ca", ""), ("stranger", ""), ("node", signed)] {
            let request = format!(
                "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN={name} \
             -keyout {name}.key -out {name}.crt {more}"
            );
            assert!(
                self.program("openssl")
                    .args(request.split_whitespace())
                    .output()
                    .unwrap()
                    .status
                    .success()
            );
        }
    }

    /// The lines of an export, sorted.
    pub(crate) fn statements(&self) -> Vec<String> {
        sorted_lines(&self.ok("export"))
    }

    /// The values of a query's rows.
    #[track_caller]
    pub(crate) fn rows(&self, query: &str) -> Vec<Vec<Option<String>>> {
        let result = self.json(&format!("sparql {}", quote(query)));
        let variables = strings(&result["head"]["vars"]);
        let row = |row: &Value| {
            variables.iter().map(|name| row[name]["value"].as_str().map(Into::into)).collect()
        };
        list(&result["results"]["bindings"]).iter().map(row).collect()
    }
}

pub(crate) fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

pub(crate) fn quote(word: impl AsRef<Path>) -> String {
    shlex::try_quote(word.as_ref().to_str().unwrap()).unwrap().into()
}

pub(crate) fn text(bytes: &[u8]) -> String {
    String::from_utf8(bytes.into()).unwrap()
}

pub(crate) fn sorted_lines(text: &str) -> Vec<String> {
    let mut lines: Vec<_> = text.lines().map(str::to_owned).collect();
    lines.sort();
    lines
}

#[track_caller]
pub(crate) fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

#[track_caller]
pub(crate) fn strings(value: &Value) -> Vec<&str> {
    list(value).iter().map(|item| item.as_str().unwrap()).collect()
}

/// Terms without `http://example.org/` and their brackets, joined by spaces.
#[track_caller]
pub(crate) fn locals(terms: &Value) -> String {
    strings(terms).join(" ").replace("<http://example.org/", "").replace('>', "")
}

/// The labels of an answer's entities, sorted.
#[track_caller]
pub(crate) fn entities(answer: &Value) -> Vec<&str> {
    let label = |term| answer["labels"][term].as_str().unwrap();
    let mut labels: Vec<_> = strings(&answer["entities"]).into_iter().map(label).collect();
    labels.sort_unstable();
    labels
}

#[track_caller]
pub(crate) fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "no {part:?} in:\n{text}");
}
