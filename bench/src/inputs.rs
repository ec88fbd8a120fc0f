//! The inputs. They are other people's files, fetched by package and version into an ignored folder.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::{checkout, run, write};

pub struct Workload {
    pub name: &'static str,
    pub rules: &'static str,
    pub text: String,
}

/// The name, the rules, the package, and the file or the folder and extension to join.
const WORKLOADS: [(&str, &str, &str, &str, &str); 7] = [
    ("bcd", "json", "@mdn/browser-compat-data@6.0.0", "data.json", "json"),
    ("countries", "json", "world-countries@5.1.0", "countries.json", "json"),
    ("atlas", "json", "world-atlas@2.0.2", "countries-10m.json", "json"),
    ("sqlite", "c", "libsqlite3-sys@0.30.1", "sqlite3/sqlite3.c", "c"),
    ("zstd", "c", "zstd-sys@2.2.0", "zstd/lib", "c"),
    ("syn", "rust", "syn@2.0.119", "src", "rs"),
    ("regex", "rust", "regex-automata@0.4.19", "src", "rs"),
];

pub fn load() -> Vec<Workload> {
    let load = |(name, rules, package, path, extension): (&'static str, &'static str, &str, &str, &str)| {
        let file = checkout(&format!("bench/inputs/{name}.txt"));
        if !file.exists() {
            write(&file, &files(&fetch(package).join(path), &[extension]).concat());
        }
        Workload { name, rules, text: fs::read_to_string(file).expect("the input is UTF-8") }
    };
    WORKLOADS.map(load).into()
}

/// The sets of files at their natural sizes, as [`WORKLOADS`] lists its inputs. With no package, they are
/// those of every package that the checkout's lock file names.
const SETS: [(&str, &str, &str, &str, &[&str]); 5] = [
    ("json", "json", "caniuse-db@1.0.30001700", "features-json", &["json"]),
    ("numbers", "json", "world-countries@5.1.0", "data", &["json"]),
    ("c", "c", "zstd-sys@2.2.0", "zstd/lib", &["c", "h"]),
    ("rust", "rust", "syn@2.0.119", "src", &["rs"]),
    ("toml", "toml", "", "", &["toml", "orig", "lock"]),
];
/// A set ends once it has this many bytes, which is enough that a branch predictor cannot learn it.
const SET_BYTES: usize = 1_500_000;

pub struct Set {
    pub name: &'static str,
    pub rules: &'static str,
    pub files: Vec<String>,
}

pub fn sets() -> Vec<Set> {
    let load = |(name, rules, package, path, extensions): (&'static str, &'static str, _, _, _)| Set {
        name,
        rules,
        files: sample(package, path, extensions),
    };
    SETS.map(load).into()
}

/// The first files of a package's folder, up to the size of a set.
pub fn sample(package: &str, path: &str, extensions: &[&str]) -> Vec<String> {
    let roots = if package.is_empty() {
        packages(&checkout("")).into_iter().map(|each| each.1).collect()
    } else {
        vec![fetch(package)]
    };
    let (all, mut size) = (roots.iter().flat_map(|root| files(&root.join(path), extensions)), 0);
    all.take_while(|file| {
        size += file.len();
        size - file.len() < SET_BYTES
    })
    .collect()
}

/// The folder of a package from npm, or else from crates.io.
pub fn fetch(package: &str) -> PathBuf {
    let folder = checkout(&format!("bench/inputs/{}", package.replace('/', "-")));
    let is_npm = ["@", "world-", "caniuse"].iter().any(|start| package.starts_with(start));
    match folder.join("package") {
        root if root.exists() => root,
        _ if is_npm => from_npm(package, &folder),
        _ => from_cargo(package, &folder),
    }
}

fn from_npm(package: &str, folder: &Path) -> PathBuf {
    fs::create_dir_all(folder).expect("the checkout is writable");
    let archive = run(Command::new("npm").args(["pack", "--silent", package]).current_dir(folder));
    run(Command::new("tar").args(["xzf", archive.trim()]).current_dir(folder));
    folder.join("package")
}

fn from_cargo(package: &str, folder: &Path) -> PathBuf {
    let (name, version) = package.split_once('@').expect("a package has a version");
    write(&folder.join("src/lib.rs"), "");
    let manifest = format!("[package]\nname = \"fetch\"\nedition = \"2021\"\n[dependencies]\n{name} = \"={version}\"\n[workspace]\n");
    write(&folder.join("Cargo.toml"), &manifest);
    packages(folder)
        .into_iter()
        .find(|each| each.0.split('+').next() == Some(package))
        .expect("the package was fetched")
        .1
}

/// The `name@version` and the folder of each registry package that the crate in `folder` depends on.
pub fn packages(folder: &Path) -> Vec<(String, PathBuf)> {
    let metadata = run(Command::new("cargo").args(["metadata", "--format-version=1"]).current_dir(folder));
    let metadata: serde_json::Value = serde_json::from_str(&metadata).expect("cargo prints JSON");
    let package = |each: &serde_json::Value| {
        let id = format!("{}@{}", each["name"].as_str()?, each["version"].as_str()?);
        each["source"].as_str().and(Some((id, Path::new(each["manifest_path"].as_str()?).with_file_name(""))))
    };
    metadata["packages"].as_array().into_iter().flatten().filter_map(package).collect()
}

/// The text of each file at or below `path` with one of these extensions, in the order of their names.
pub fn files(path: &Path, extensions: &[&str]) -> Vec<String> {
    let Ok(entries) = fs::read_dir(path) else {
        let is_wanted = path.extension().is_some_and(|own| extensions.iter().any(|wanted| own == *wanted));
        return is_wanted.then(|| fs::read_to_string(path).ok()).flatten().into_iter().collect();
    };
    let mut paths: Vec<PathBuf> = entries.flatten().map(|entry| entry.path()).collect();
    paths.sort();
    paths.iter().flat_map(|path| files(path, extensions)).collect()
}
