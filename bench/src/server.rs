//! `lexgen lsp` on the largest example: how soon its findings follow a key, and how much memory it holds.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Command, Stdio};

use serde_json::{json, Value};

use crate::generation::lexgen;
use crate::race::{heading, median, seconds};

const EDITS: usize = 1000;

/// The memory that a process has in use, in MB, where the system says.
fn resident(process: u32) -> Option<usize> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    Some(status.split_once("VmRSS:")?.1.split_whitespace().next()?.parse::<usize>().ok()? / 1024)
}

pub fn report() {
    let mut server = Command::new(lexgen())
        .arg("lsp")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .expect("it starts");
    let (mut input, mut output) = (
        server.stdin.take().expect("it is piped"),
        BufReader::new(server.stdout.take().expect("it is piped")),
    );
    let mut exchange = |message: Value| {
        let (text, mut header) = (message.to_string(), String::new());
        write!(input, "Content-Length: {}\r\n\r\n{text}", text.len()).expect("it reads");
        output.read_line(&mut header).expect("it answers");
        let length: usize =
            header.trim().trim_start_matches("Content-Length: ").parse().expect("that is its header");
        output.read_exact(&mut vec![0; length + 2]).expect("it answers");
    };
    let document = json!({ "uri": "untitled:rust.lex", "version": 0, "text": include_str!("../../examples/languages/rust.lex") });
    exchange(json!({ "jsonrpc": "2.0", "id": 1, "method": "initialize", "params": {} }));
    exchange(
        json!({ "jsonrpc": "2.0", "method": "textDocument/didOpen", "params": { "textDocument": document } }),
    );
    let (mut times, mut sizes) = (Vec::new(), Vec::new());
    for edit in 1..=EDITS {
        let place = |character: usize| json!({ "line": 0, "character": character });
        let change =
            json!({ "range": { "start": place(3), "end": place(4) }, "text": (edit % 10).to_string() });
        let params = json!({ "textDocument": { "uri": document["uri"], "version": edit }, "contentChanges": [change] });
        times.push(
            seconds(|| {
                exchange(json!({ "jsonrpc": "2.0", "method": "textDocument/didChange", "params": params }))
            })
            .0 * 1e3,
        );
        sizes.extend(
            [EDITS / 10, EDITS]
                .contains(&edit)
                .then(|| resident(server.id()).map_or("?".to_owned(), |size| size.to_string())),
        );
    }
    drop(input);
    server.wait().expect("it ends");
    heading("`lexgen lsp`", &["a key, median", "a key, worst", "MB after 100 keys", "after 1,000"]);
    let worst = times.iter().copied().fold(0.0, f64::max);
    println!("| `languages/rust.lex` | {:.0} ms | {worst:.0} ms | {} |", median(times), sizes.join(" | "));
}
