//! Generates the lexers that the tests compile.

#[allow(dead_code)]
#[path = "../src/cases.rs"]
mod cases;
mod corpus;
mod peers;
#[allow(dead_code)]
#[path = "../src/random.rs"]
mod random;

fn main() -> std::io::Result<()> {
    let out = std::path::PathBuf::from(std::env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    println!("cargo:rerun-if-changed=build");
    std::fs::write(out.join("corpus.rs"), corpus::source())?;
    std::fs::write(out.join("peers.rs"), peers::source())
}
