//! The text of the driver, less the parts that a lexer does not use.

use crate::grammar::Options;
use crate::tables::Layout;

macro_rules! file {
    ($name:literal) => {
        ($name, include_str!(concat!("../runtime/", $name, ".rs")))
    };
}

/// The body of a generated lexer's module: `runtime/mod.rs` with each file that it needs inline.
pub fn text(options: &Options, layout: &Layout) -> String {
    let files = [
        (file!("backtrack"), true),
        (file!("buffer"), options.stream),
        (file!("callback"), true),
        (file!("context"), layout.contexts.is_some() || options.host),
        (file!("cursor"), true),
        (file!("error"), true),
        (file!("iter"), true),
        (file!("lanes"), layout.fused.is_some() || options.host),
        (file!("lexer"), true),
        (file!("lines"), true),
        (file!("parts"), true),
        (file!("queue"), options.emit),
        (file!("reject"), options.reject),
        (file!("scanner"), true),
        (file!("source"), true),
        (file!("stack"), options.stack || options.stream),
        (file!("stream"), options.stream),
        (file!("tables"), true),
        (file!("token"), true),
    ];
    let mut text = String::new();
    for line in file!("mod").1.lines().skip_while(|line| !line.starts_with("mod ")) {
        let path = ["mod ", "pub use self::", "pub use super::"]
            .iter()
            .find_map(|start| line.trim_start().strip_prefix(start));
        let name = path.and_then(|path| path.split([':', ';']).next());
        match files.iter().find(|((file, _), _)| Some(*file) == name) {
            Some((_, false)) => {}
            Some(((name, code), true)) if line.starts_with("mod ") => {
                text.extend(["mod ", name, " {\n", code, "}\n"])
            }
            _ => text.extend([line, "\n"]),
        }
    }
    // A checkout on Windows must not change the output.
    if text.contains('\r') {
        text.retain(|c| c != '\r');
    }
    text
}
