//! The `tables` text depends only on what a lexer does, and table sizes stay within their bounds.

use lexgen_core::source::Dialect;
use lexgen_macros::Lexgen;
use lexgen_tests::paths::unit;

fn tables(spec: &str) -> String {
    lexgen_core::compile(spec).unwrap().tables()
}

#[test]
fn the_classic_example_has_four_states_however_it_is_written() {
    let classic = tables("%%\n(a|b)*abb => T");
    assert!(classic.contains("states: 4\n"));
    assert_eq!(classic, tables("%%\n(a*b*)*a(b){2} => T"));
}

#[test]
fn wording_order_and_tuning_change_nothing() {
    for (one, other) in [
        ("%%\na => T\nb => T", "%%\na|b => T"),
        ("%%\na => A\nb => B", "%option small stream\n%%\nb => B(&str)\n[a] => A { true }"),
        ("%x P Q\n%%\n<P>a => A\n<Q>b => begin(P)", "%x Q P\n%%\n<Q>b => skip, begin(P)\n<P>a => A"),
        ("%%\na+/b+ => A\nc+/d+ => C", "%%\ncc*/d+ => C\na+/bb* => A"),
        ("%%\n[a-z]+ => W", "%%\n[a-z]+ => W\nif => If"),
    ] {
        assert_eq!(tables(one), tables(other));
    }
}

#[test]
fn what_a_lexer_does_shows() {
    let specs = [
        "a => A",
        "a => B",
        "a => skip",
        "a => more",
        "a {}",
        "a => A, pop",
        "^a => A",
        "a/b => A",
        "ab => A",
        "a+/b+ => A",
        "a+b/b* => A",
        "a => A\n<<EOF>> => A",
    ];
    let all: std::collections::HashSet<String> =
        specs.iter().map(|rules| tables(&format!("%%\n{rules}"))).collect();
    assert_eq!(all.len(), specs.len());
}

const EVERYTHING: &str = r##"%x Str
%%
"if"            => If
[a-c]+/"("+     => Call
^"#"            => Hash
i/\z            => Last
" "             => skip
\"              => push(Str)
<Str>\"         => Quote, pop
<Str>é          => Text(&str)
<Str><<EOF>>    => Unclosed
"##;

#[derive(Lexgen)]
#[lexgen(tables, modes(Str), skip " ", skip("\"", push = Str))]
#[allow(dead_code)]
enum Everything<'s> {
    #[eof(mode = Str)]
    Unclosed,
    #[regex("é", mode = Str)]
    Text(&'s str),
    #[token("\"", mode = Str, pop)]
    Quote,
    #[token("i", followed_by = r"\z")]
    Last,
    #[regex("(?m)^#")]
    Hash,
    #[regex("[a-c]+", followed_by = r"\(+")]
    Call,
    #[token("if")]
    If,
}

#[test]
fn both_front_ends_print_the_same() {
    assert_eq!(Everything::TABLES, tables(EVERYTHING));
}

/// Users keep this layout in their own snapshots. It must never change.
#[test]
fn the_layout_is_fixed() {
    insta::assert_snapshot!(tables(EVERYTHING));
}

fn bytes(spec: &str) -> usize {
    unit(spec.as_bytes(), Dialect::Lex).scanner().layout.bytes()
}

#[test]
fn sizes_are_bounded() {
    assert!(bytes(include_str!("../../examples/specs/rust.lex")) < 500_000);
    assert!(bytes(concat!("%option small\n", include_str!("../../examples/specs/c.lex"))) < 16_000);
    let mut random = fastrand::Rng::with_seed(1);
    let words: String = (0..3000)
        .map(|index| format!("{} => K{index}\n", String::from_iter((0..9).map(|_| random.lowercase()))))
        .collect();
    assert!(bytes(&format!("%%\n{words}[a-zA-Z_][a-zA-Z0-9_]* => Name")) < 600_000);
}

#[test]
fn cells_are_as_narrow_as_fits() {
    for (pattern, width) in [("a{200}", 1), ("a{300}", 2), ("[01]*1[01]{16}", 4)] {
        assert_eq!(
            unit(format!("%%\n{pattern} => T").as_bytes(), Dialect::Lex).scanner().layout.rows.cells.width,
            width
        );
    }
}
