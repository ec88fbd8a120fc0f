//! The text of the driver, less the parts that a lexer does not use.

use crate::grammar::Options;

/// What a driver has beyond what every lexer needs.
#[derive(Clone, Copy, Default)]
pub struct Parts {
    pub lanes: bool,
    pub context: bool,
    pub captures: bool,
    pub stack: bool,
    pub emit: bool,
    pub reject: bool,
    pub stream: bool,
    pub fail: bool,
    pub lines: bool,
    pub incremental: bool,
    /// Whether it is the driver of `lexgen-logos`, which brings its own `source.rs`.
    pub logos: bool,
}

impl Parts {
    /// The parts that options ask for. A host has each that no option does, for the lexers that share it.
    pub fn new(options: &Options) -> Parts {
        let &Options { host, stack, emit, reject, stream, fail, lines, incremental, .. } = options;
        Parts {
            lanes: host,
            context: host,
            captures: host,
            stack,
            emit,
            reject,
            stream,
            fail,
            lines,
            incremental,
            logos: false,
        }
    }
}

/// A file of the driver: whether it is wanted, its name, the public names in it, and its text.
type File = (bool, &'static str, &'static str, &'static str);

macro_rules! layer {
    ($layer:literal: $($name:literal $public:literal if $wanted:expr,)*) => {
        ($layer, vec![$(($wanted, $name, $public, include_str!(concat!("../runtime/", $layer, "/", $name, ".rs")))),*])
    };
}

fn layers(parts: Parts) -> [(&'static str, Vec<File>); 4] {
    [
        layer! { "scan":
            "backtrack" "" if true,
            "cursor" "" if true,
            "machine" "Span" if true,
            "position" "Position" if true,
            "quick" "" if true,
            "room" "" if true,
            "scanner" "" if true,
            "tables" "" if true,
        },
        layer! { "lexer":
            "callback" "skip, Filter, FilterResult, Skip" if true,
            "error" "Error, ErrorKind" if true,
            "handle" "Lexer" if true,
            "held" "" if true,
            "iter" "SpannedIter, Triples" if true,
            "morph" "" if true,
            "outside" "" if true,
            "pieces" "Paused" if true,
            "source" "Source" if !parts.logos,
            "state" "State" if true,
            "steer" "" if true,
            "step" "" if true,
            "token" "Lexgen" if true,
        },
        layer! { "parts":
            "buffer" "Change" if parts.incremental,
            "captures" "" if parts.captures,
            "context" "" if parts.context,
            "lanes" "" if parts.lanes,
            "lines" "Columns, Lines" if parts.lines,
            "queue" "" if parts.emit,
            "reject" "" if parts.reject,
            "rope" "" if parts.incremental || parts.lines,
            "stack" "" if parts.stack,
            "survey" "" if parts.incremental,
        },
        layer! { "stream":
            "input" "" if parts.stream,
            "reader" "Stream" if parts.stream,
            "supply" "" if parts.stream,
        },
    ]
}

/// The body of a generated lexer's module, laid out as `runtime/` is.
pub fn text(parts: Parts) -> String {
    let (mut exports, mut hidden, mut body) = (String::new(), String::new(), String::new());
    for (layer, files) in layers(parts).into_iter().filter(|(_, files)| files.iter().any(|file| file.0)) {
        hidden += &format!("pub use super::{layer}::*;\n");
        body += &format!("#[doc(hidden)]\nmod {layer} {{\n");
        for (_, name, public, code) in files.into_iter().filter(|file| file.0) {
            exports.extend(
                (!public.is_empty())
                    .then(|| format!("#[doc(inline)]\npub use self::{layer}::{{{public}}};\n")),
            );
            // The imports are for a crate that has turned the prelude off.
            body += &format!(
                "pub use self::{name}::*;\nmod {name} {{\n{code}use ::core::{{self, prelude::v1::*}};\n}}\n"
            );
        }
        if parts.logos && layer == "lexer" {
            body += "pub use self::source::*;\nuse crate::flavour as source;\n";
            exports += "#[doc(inline)]\npub use self::lexer::Lexgen as Logos;\n";
        }
        body += "}\n";
    }
    // A stream's callback may morph into any lexer that shares its module.
    let origin = if parts.stream && !parts.logos { "::core::option::Option<Mark>" } else { "()" };
    let mut text = format!(
        "{exports}const MESSAGES: ::core::primitive::usize = {};\n#[doc(hidden)]\npub mod private {{\n{hidden}pub type GuestOrigin = {origin};\n{}}}\n{body}",
        usize::from(parts.fail),
        missing(parts)
    );
    // A checkout on Windows must not change the output.
    text.retain(|c| c != '\r');
    text
}

/// Stand-ins for the methods of the parts that are left out. None can be called, but with them the compiler
/// names the option that is missing.
fn missing(parts: Parts) -> String {
    let parts = [
        (parts.stack, "HasTheOptionStack", "push pop saved_modes"),
        (parts.emit, "HasTheOptionEmit", "emit emit_at"),
        (parts.reject, "HasTheOptionReject", "reject"),
    ];
    let stand_in = |(_, marker, names): (bool, &str, &str)| {
        let methods: String =
            names.split(' ').map(|name| format!("pub(crate) fn {name}(&mut self) {{}} ")).collect();
        format!("impl<'s, T: Lexgen<'s> + {marker}> Lexer<'s, T> {{ {methods}}}\n")
    };
    let stream = "pub trait AddTheOptionStream { fn stream<R>(_: R); }\n".to_owned();
    parts.into_iter().filter(|part| !part.0).map(stand_in).chain([stream]).collect()
}
