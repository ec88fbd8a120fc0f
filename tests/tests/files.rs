//! Files as editors save them, and files as `-o` writes them.

use std::fs;

use lexgen_tests::sandbox::Sandbox;

const SPEC: &str = "%option caseless\nD [0-9]\n%x M\n%%\n{D}+ => Int(u8)\né |\n\\\" {\n    let _ = \"a\nb\";\n}\n[ \\r\\n] => skip\n<M>x ;\n";

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

fn encodings(text: &str) -> [Vec<u8>; 4] {
    let marked = format!("\u{feff}{text}");
    [
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        marked.into(),
    ]
}

#[test]
fn a_spec_gives_the_same_lexer_however_it_is_saved() {
    let output = |command: &str, spec: &[u8]| {
        Sandbox::with(&[("a.lex", spec)]).lexgen(&format!("{command} a.lex"), "").ok()
    };
    let expected = output("generate", SPEC.as_bytes());
    let crlf = SPEC.replace('\n', "\r\n");
    for spec in encodings(&crlf).into_iter().chain([
        crlf.into(),
        SPEC.trim_end().into(),
        SPEC.replace('\n', "\r").into(),
    ]) {
        assert!(output("generate", &spec) == expected);
    }
    assert_eq!(output("tables", SPEC.replace('\n', " \t\n").as_bytes()), output("tables", SPEC.as_bytes()));
}

#[test]
fn latin1_is_bytes_to_flex_and_an_error_elsewhere() {
    let spec = b"/* caf\xe9 */\n%%\n\xe9+\xc3\xa9 ;\n";
    let sandbox = Sandbox::with(&[("a.l", spec), ("a.lex", spec)]);
    sandbox.lexgen("import a.l -o b.lex", "").ok();
    assert!(sandbox.read("b.lex").contains("café"));
    for spec in ["a.l", "b.lex"] {
        assert_eq!(
            sandbox.lexgen(&format!("run {spec} --all --format json"), b"\xe9\xe9\xc3\xa9").tokens(),
            [(Some(0), 0..4)]
        );
    }
    sandbox.lexgen("check a.lex", "").fails(1, &["a.lex:1:7", "Windows-1252"]);
}

#[test]
fn input_gives_the_same_tokens_however_it_is_saved() {
    let sandbox = Sandbox::with(&[(
        "a.lex",
        "%%\n^\\S+ => First\n\\S+ => Word\n\\s => skip\n".replace("\\S", "[^\\s\\u{feff}]"),
    )]);
    let text = "größe 𝄞 and\r\nmore ".repeat(3000);
    let expected = sandbox.lexgen("run a.lex", &text).ok();
    for input in encodings(&text) {
        assert!(sandbox.lexgen("run a.lex", input).ok() == expected);
    }
}

#[test]
fn other_input_is_told_its_place_and_likely_cause() {
    let sandbox = Sandbox::with(&[
        ("a.lex", "%%\n[a-zé\\n]+ => Word"),
        ("raw.lex", "%option bytes\n%%\n[^a]+ => Other"),
    ]);
    let run = |input: &[u8], parts: &[&str]| sandbox.lexgen("run a.lex", input).fails(1, parts);
    run("\u{feff}a".as_bytes(), &["byte-order mark", ":1:1"]);
    run(b"a\n\xc3\xa9t\xe9 x", &["<stdin>:2:3", "byte 5 (0xe9)", "Windows-1252"]);
    run(&[&b"word\n".repeat(200_000)[..], b"a\xff"].concat(), &["<stdin>:200001:2", "byte 1000001"]);
    run(b"a\xe2\x82", &["cut short"]);
    run(b"\xff\xfe\0\0a\0\0\0", &["UTF-32"]);
    run(b"\xff\xfea\0\n\0\0\xd8a\0", &["not valid UTF-16", ":2:1"]);
    assert_eq!(sandbox.lexgen("run raw.lex --format json", b"\xff\xfeb\0").tokens(), [(Some(0), 0..4)]);
}

#[test]
fn output_is_whole_or_untouched() {
    let sandbox = Sandbox::with(&[("a.lex", SPEC), ("bad.lex", "%%\n( => A")]);
    sandbox.lexgen("generate a.lex -o a.rs --check", "").fails(1, &["missing"]);
    sandbox.lexgen("generate a.lex -o a.rs", "").ok();
    assert_eq!(sandbox.read("a.rs"), sandbox.lexgen("generate a.lex", "").ok());
    let file = fs::File::options().write(true).open(sandbox.path("a.rs")).unwrap();
    file.set_modified(std::time::UNIX_EPOCH).unwrap();
    sandbox.lexgen("generate a.lex -o a.rs", "").ok();
    sandbox.lexgen("generate bad.lex -o a.rs", "").fails(1, &[]);
    sandbox.lexgen("generate ./a.lex -o a.rs --check", "").ok();
    sandbox.write("a.lex", "%%\nb => B");
    sandbox.lexgen("generate a.lex -o a.rs --check", "").fails(1, &["stale"]);
    assert_eq!(fs::metadata(sandbox.path("a.rs")).unwrap().modified().unwrap(), std::time::UNIX_EPOCH);
    assert_eq!(fs::read_dir(sandbox.path("")).unwrap().count(), 3);
}

#[test]
#[cfg(unix)]
fn output_never_replaces_the_spec_or_a_link() {
    let sandbox = Sandbox::with(&[("a.lex", "%%\na ;"), ("real.rs", "")]);
    std::os::unix::fs::symlink("a.lex", sandbox.path("soft")).unwrap();
    fs::hard_link(sandbox.path("a.lex"), sandbox.path("hard")).unwrap();
    for arguments in [
        "generate a.lex -o ./a.lex",
        "generate a.lex -o soft",
        "graph a.lex -o hard",
        "import a.lex -o a.lex",
    ] {
        sandbox.lexgen(arguments, "").fails(2, &["is the spec itself"]);
    }
    assert_eq!(sandbox.read("a.lex"), "%%\na ;");
    std::os::unix::fs::symlink("real.rs", sandbox.path("link.rs")).unwrap();
    sandbox.lexgen("generate a.lex -o link.rs", "").ok();
    assert!(sandbox.path("link.rs").is_symlink() && sandbox.read("real.rs").contains("enum Token"));
}

#[test]
#[cfg(unix)]
fn a_failed_write_leaves_the_old_file() {
    let sandbox = Sandbox::with(&[("a.lex", SPEC), ("a.rs", "old")]);
    let line = format!(
        "trap '' XFSZ; ulimit -f 8; {} generate a.lex -o a.rs",
        lexgen_tests::sandbox::LEXGEN.display()
    );
    sandbox.run("sh", &["-c", &line], "").fails(2, &["cannot write `a.rs`"]);
    assert_eq!((sandbox.read("a.rs").as_str(), fs::read_dir(sandbox.path("")).unwrap().count()), ("old", 2));
}
