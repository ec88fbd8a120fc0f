//! A scratch folder in which to run `lexgen`, the compiler and flex.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::sync::LazyLock;

use serde_json::Value;

use crate::paths::Token;

/// The `lexgen` binary. Cargo gives a test only its own package's, so this asks for it.
pub static LEXGEN: LazyLock<PathBuf> = LazyLock::new(|| {
    let arguments = ["build", "--workspace", "--profile=test", "--bin", "lexgen", "--message-format=json"];
    let output = Command::new(env!("CARGO")).args(arguments).output().expect("cargo runs");
    let messages = String::from_utf8_lossy(&output.stdout).into_owned();
    let mut artifacts = messages.lines().filter_map(|line| serde_json::from_str::<Value>(line).ok());
    let binary = artifacts.find(|each| each["target"]["name"] == "lexgen");
    binary.and_then(|each| each["executable"].as_str().map(PathBuf::from)).expect("lexgen builds")
});

/// A path from the root of the checkout.
pub fn checkout(path: &str) -> String {
    format!("{}/../{path}", env!("CARGO_MANIFEST_DIR"))
}

/// How a command ended.
#[derive(Debug, PartialEq)]
pub struct Done {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl From<Output> for Done {
    fn from(output: Output) -> Done {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Done {
            status: output.status.code().unwrap_or(-1),
            out: text(&output.stdout),
            err: text(&output.stderr),
        }
    }
}

impl Done {
    /// The standard output of a command that has to succeed.
    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!(self.status, 0, "{}", self.err);
        self.out
    }

    /// Checks the exit status, and that standard error has each of `parts`.
    #[track_caller]
    pub fn fails(self, status: i32, parts: &[&str]) -> Done {
        assert_eq!(self.status, status, "{}", self.err);
        parts.iter().for_each(|part| assert!(self.err.contains(part), "no {part:?} in:\n{}", self.err));
        self
    }

    pub fn json_lines(&self) -> Vec<Value> {
        self.out.lines().map(|line| serde_json::from_str(line).expect("a line of JSON")).collect()
    }

    /// What `run --format json` listed.
    pub fn tokens(&self) -> Vec<Token> {
        let number = |value: &Value| value.as_u64().map(|number| number as usize);
        let token = |json: &Value| {
            Some((
                number(&json["rule"]).map(|rule| rule.wrapping_sub(1)),
                number(&json["start"])?..number(&json["end"])?,
            ))
        };
        self.json_lines().iter().filter_map(token).collect()
    }
}

pub struct Sandbox(tempfile::TempDir);

impl Sandbox {
    /// A folder with these files in it.
    pub fn with<T: AsRef<[u8]>>(files: &[(&str, T)]) -> Sandbox {
        let sandbox = Sandbox(tempfile::tempdir().expect("a temporary folder"));
        files.iter().for_each(|(name, contents)| sandbox.write(name, contents));
        sandbox
    }

    pub fn empty() -> Sandbox {
        Sandbox::with::<&str>(&[])
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        let path = self.path(name);
        std::fs::create_dir_all(path.with_file_name(""))
            .and_then(|()| std::fs::write(path, contents))
            .expect("the folder is writable");
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).expect("the file is there")
    }

    pub fn command(&self, program: impl AsRef<Path>, arguments: &[&str]) -> Command {
        let mut command = Command::new(program.as_ref());
        command.args(arguments).current_dir(&self.0);
        command
    }

    pub fn run(&self, program: impl AsRef<Path>, arguments: &[&str], input: impl AsRef<[u8]>) -> Done {
        assert_cmd::Command::from_std(self.command(program, arguments))
            .write_stdin(input.as_ref())
            .output()
            .expect("the program starts")
            .into()
    }

    /// Runs `lexgen` with arguments that have no spaces in them.
    pub fn lexgen(&self, arguments: &str, input: impl AsRef<[u8]>) -> Done {
        self.run(&*LEXGEN, &arguments.split(' ').collect::<Vec<_>>(), input)
    }

    /// Runs cargo on the crate in this folder. Crates that are given one `target` share their built dependencies.
    pub fn cargo(&self, target: &str, arguments: &[&str]) -> Done {
        let options =
            ["--offline", "--color=never", "--config=build.incremental=false", "--target-dir", target];
        self.run(env!("CARGO"), &[arguments, &options].concat(), "")
    }

    /// Checks `lib.rs` as a library with no dependencies.
    pub fn rustc(&self, compiler: &str, arguments: &[&str]) -> Done {
        self.run(compiler, &[&["lib.rs", "--crate-type=lib", "--emit=metadata"], arguments].concat(), "")
    }
}
