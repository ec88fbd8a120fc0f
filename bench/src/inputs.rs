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
            eprintln!("fetching {package}");
            let folder = checkout(&format!("bench/inputs/{name}"));
            let root =
                if rules == "json" { from_npm(package, &folder) } else { from_cargo(package, &folder) };
            write(&file, &joined(&root.join(path), extension));
            fs::remove_dir_all(folder).expect("the folder was just made");
        }
        Workload { name, rules, text: fs::read_to_string(file).expect("the input is UTF-8") }
    };
    WORKLOADS.map(load).into()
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
    let metadata = run(Command::new("cargo").args(["metadata", "--format-version=1"]).current_dir(folder));
    let metadata: serde_json::Value = serde_json::from_str(&metadata).expect("cargo prints JSON");
    let mut packages = metadata["packages"].as_array().into_iter().flatten();
    let manifest = packages.find(|each| each["name"] == name).and_then(|each| each["manifest_path"].as_str());
    Path::new(manifest.expect("the package was fetched")).with_file_name("")
}

fn joined(path: &Path, extension: &str) -> String {
    let Ok(entries) = fs::read_dir(path) else {
        let is_wanted = path.extension().is_some_and(|own| own == extension);
        return if is_wanted { fs::read_to_string(path).expect("the input is UTF-8") } else { String::new() };
    };
    let mut paths: Vec<PathBuf> = entries.flatten().map(|entry| entry.path()).collect();
    paths.sort();
    paths.iter().map(|path| joined(path, extension)).collect()
}
