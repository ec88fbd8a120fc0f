//! The language server, over its pipes, as a client would use it.

use std::io::BufReader;
use std::process::{Child, Command, Stdio};

use lsp_server::{Message, Notification, Request};
use serde_json::{json, Value};

/// The server, and a function that sends it a message and returns any reply.
fn start() -> (Child, impl FnMut(&str, Value) -> Value) {
    let build = Command::new(env!("CARGO"))
        .args([
            "build",
            "--workspace",
            "--profile=test",
            "--example",
            "language_server",
            "--message-format=json",
        ])
        .output()
        .unwrap();
    let artifacts = serde_json::Deserializer::from_slice(&build.stdout).into_iter::<Value>().flatten();
    let binary = artifacts.filter(|each| each["target"]["name"] == "language_server").last().unwrap();
    let mut server = Command::new(binary["executable"].as_str().unwrap())
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let (mut input, mut output) =
        (server.stdin.take().unwrap(), BufReader::new(server.stdout.take().unwrap()));
    let send = move |method: &str, params: Value| {
        let message: Message = match method.contains("/did") || ["initialized", "exit"].contains(&method) {
            true => Notification::new(method.to_owned(), params).into(),
            false => Request::new(1.into(), method.to_owned(), params).into(),
        };
        message.write(&mut input).unwrap();
        json!((!["initialized", "exit"].contains(&method)).then(|| Message::read(&mut output).unwrap()))
    };
    (server, send)
}

#[test]
fn it_fails_if_it_ends_with_no_shutdown() {
    let (mut server, mut send) = start();
    for method in ["initialize", "initialized", "exit"] {
        send(method, json!({ "capabilities": {} }));
    }
    assert_eq!(server.wait().unwrap().code(), Some(1));
}

#[test]
fn it_follows_edits_with_emoji_and_crlf() {
    let (mut server, mut send) = start();
    let range = |[line, start, last, end]: [u32; 4]| json!({ "start": { "line": line, "character": start }, "end": { "line": last, "character": end } });
    let document = json!({ "uri": "file:///a", "text": "a = \"😀\" 😀;\r\nb = \"x;\r\n" });

    assert_eq!(
        send("initialize", json!({ "capabilities": {} }))["result"]["capabilities"]["textDocumentSync"]
            ["change"],
        2
    );
    send("initialized", json!({}));
    assert_eq!(
        send("textDocument/didOpen", json!({ "textDocument": document }))["params"]["diagnostics"],
        json!([
            { "range": range([0, 9, 0, 11]), "severity": 1, "message": "unexpected `😀`" },
            { "range": range([1, 4, 1, 7]), "severity": 1, "message": "this string is never closed" },
        ])
    );
    let changes = json!([{ "range": range([0, 8, 0, 11]), "text": "" }, { "range": range([1, 6, 1, 99]), "text": "😀\";\r\n7" }]);
    assert_eq!(
        send("textDocument/didChange", json!({ "textDocument": document, "contentChanges": changes }))
            ["params"]["diagnostics"],
        json!([])
    );
    let tokens = [
        [0, 0, 1, 0],
        [0, 2, 1, 3],
        [0, 2, 4, 2],
        [0, 4, 1, 3],
        [1, 0, 1, 0],
        [0, 2, 1, 3],
        [0, 2, 5, 2],
        [0, 5, 1, 3],
        [1, 0, 1, 1],
    ];
    let data = Vec::from_iter(tokens.into_iter().flat_map(|token| token.into_iter().chain([0])));
    assert_eq!(
        send("textDocument/semanticTokens/full", json!({ "textDocument": document }))["result"]["data"],
        json!(data)
    );
    assert_eq!(send("textDocument/hover", json!({}))["error"]["code"], -32601);

    // A lone CR ends a comment, and a place inside an emoji is beside it.
    let document = json!({ "uri": "file:///b", "text": "# c\r\"😀\" a ?" });
    send("textDocument/didOpen", json!({ "textDocument": document }));
    let changes = json!([{ "range": range([1, 2, 1, 2]), "text": "?" }, { "range": range([1, 0, 1, 0]), "text": "b " }]);
    assert_eq!(
        send("textDocument/didChange", json!({ "textDocument": document, "contentChanges": changes }))
            ["params"]["diagnostics"],
        json!([{ "range": range([1, 10, 1, 11]), "severity": 1, "message": "unexpected `?`" }])
    );
    send("shutdown", Value::Null);
    assert_eq!(
        send("textDocument/semanticTokens/full", json!({ "textDocument": document }))["error"]["code"],
        -32600
    );
    send("exit", Value::Null);
    assert!(server.wait().unwrap().success());
}
