//! The text of the driver, less the parts that a lexer does not use.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::Target;
use crate::grammar::{Grammar, Options};
use crate::tables::Layout;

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
    /// The parts that a lexer needs. A host has each that no option asks for, for the lexers that share it.
    pub fn of(grammar: &Grammar, layout: &Layout, target: &Target) -> Parts {
        let Options { host, stack, emit, reject, stream, fail, lines, incremental, .. } = grammar.options;
        let looks = !layout.guards.is_empty()
            || layout.behind.is_some()
            || layout.groups.values().any(|groups| groups.after.is_some());
        let host = host && matches!(target.module, super::Module::Own(..));
        Parts {
            lanes: host || layout.fused.is_some(),
            context: host || looks || layout.splits.is_some(),
            captures: host || !layout.groups.is_empty(),
            fail: fail || target.keeps_messages(),
            logos: false,
            stack,
            emit,
            reject,
            stream,
            lines,
            incremental,
        }
    }

    fn flags(&mut self) -> [&mut bool; 10] {
        let Parts { lanes, context, captures, stack, emit, reject, stream, fail, lines, incremental, .. } =
            self;
        [lanes, context, captures, stack, emit, reject, stream, fail, lines, incremental]
    }

    fn bits(mut self) -> u32 {
        self.flags().iter().fold(0, |bits, flag| bits << 1 | u32::from(**flag))
    }

    /// All that either has.
    pub fn join(mut self, mut other: Parts) -> Parts {
        self.flags().into_iter().zip(other.flags()).for_each(|(own, other)| *own |= *other);
        self
    }
}

const UNFIT: &str =
    "the driver does not fit this lexer; generate both again, the driver with `lexgen runtime`";

/// The name of the function that knows a driver's parts. It has a hash of the driver's text, so a lexer from
/// another version cannot find it, and the compiler's message then says what to do.
fn stamp() -> String {
    let mut hash = 0x811c_9dc5u32;
    for file in layers(Parts::default()).into_iter().flat_map(|layer| layer.1) {
        let mut rest = file.3.as_bytes();
        while let [byte, later @ ..] = rest {
            hash = if *byte == b'\r' { hash } else { (hash ^ *byte as u32).wrapping_mul(0x100_0193) };
            rest = later;
        }
    }
    format!("if_missing_generate_both_files_again_{hash:08x}")
}

/// An item that fails to compile unless the driver at `rt` is of this version, and has these parts.
pub(super) fn check(rt: &TokenStream, parts: Parts) -> TokenStream {
    let (stamp, bits) = (format_ident!("{}", stamp()), proc_macro2::Literal::u32_unsuffixed(parts.bits()));
    quote!(const _: () = #rt::private::#stamp(#bits);)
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
            "bulk" "" if true,
            "callback" "skip, Filter, FilterResult, Skip" if true,
            "error" "Error, ErrorKind" if true,
            "handle" "Lexer" if true,
            "held" "" if true,
            "iter" "SpannedIter, Triples" if true,
            "morph" "" if true,
            "outcome" "" if true,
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
        let files: Vec<File> = files.into_iter().filter(|file| file.0).collect();
        let public: Vec<&str> = files.iter().map(|file| file.2).filter(|names| !names.is_empty()).collect();
        exports.extend(
            public
                .chunks(5)
                .map(|some| format!("#[doc(inline)]\npub use self::{layer}::{{{}}};\n", some.join(", "))),
        );
        for some in files.chunks(8) {
            body += &format!(
                "pub use self::{{{}}};\n",
                some.iter().map(|file| format!("{}::*", file.1)).collect::<Vec<_>>().join(", ")
            );
        }
        for (_, name, _, code) in files {
            // The imports are for a crate that has turned the prelude off.
            body += &format!("mod {name} {{\n{code}use ::core::{{self, prelude::v1::*}};\n}}\n");
        }
        if parts.logos && layer == "lexer" {
            body += "pub use self::source::*;\nuse crate::flavour as source;\n";
            exports += "#[doc(inline)]\npub use self::lexer::Lexgen as Logos;\n";
        }
        body += "}\n";
    }
    // A stream's callback may morph into any lexer that shares its module.
    let origin = if parts.stream && !parts.logos { "::core::option::Option<Mark>" } else { "()" };
    let text = format!(
        "{exports}const MESSAGES: ::core::primitive::usize = {};\n#[doc(hidden)]\npub mod private {{\n{hidden}pub type GuestOrigin = {origin};\n\
        pub const fn {}(parts: u32) {{\n    ::core::assert!(parts & !{} == 0, {UNFIT:?});\n}}\n{}}}\n{body}",
        usize::from(parts.fail),
        stamp(),
        parts.bits(),
        missing(parts)
    );
    // A checkout on Windows must not change the output.
    text.replace('\r', "")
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
