//! `lexgen lsp`, over its pipes, as an editor would use it.

use std::io::{BufReader, Write};
use std::process::{Child, ChildStdout, Stdio};

use lexgen_tests::sandbox::{Sandbox, LEXGEN};
use lsp_server::{Message, Notification, Request};
use serde_json::{json, Value};

struct Client {
    sandbox: Sandbox,
    server: Child,
    output: BufReader<ChildStdout>,
}

impl Client {
    fn start(files: &[(&str, &str)]) -> Client {
        let sandbox = Sandbox::with(files);
        let mut server =
            sandbox.command(&*LEXGEN, &["lsp"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut client = Client { output: BufReader::new(server.stdout.take().unwrap()), sandbox, server };
        assert_eq!(client.ask("shutdown", json!(null))["error"]["code"], -32002);
        assert_eq!(
            client.ask("initialize", json!({ "capabilities": {} }))["result"]["capabilities"]
                ["hoverProvider"],
            true
        );
        client
    }

    fn uri(&self, name: &str) -> String {
        format!(
            "file://{}/{}",
            self.sandbox.path("").canonicalize().unwrap().display(),
            name.replace(' ', "%20")
        )
    }

    fn tell(&mut self, method: &str, params: Value) {
        Message::from(Notification::new(method.to_owned(), params))
            .write(self.server.stdin.as_mut().unwrap())
            .unwrap();
    }

    fn until(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        std::iter::repeat_with(|| json!(Message::read(&mut self.output).unwrap().unwrap()))
            .find(is_wanted)
            .unwrap()
    }

    fn ask(&mut self, method: &str, params: Value) -> Value {
        Message::from(Request::new(1.into(), method.to_owned(), params))
            .write(self.server.stdin.as_mut().unwrap())
            .unwrap();
        self.until(|message| message["id"] == 1)
    }

    /// The result of a request about a place.
    fn at(&mut self, method: &str, name: &str, [line, character]: [u32; 2]) -> Value {
        let (document, place) =
            (json!({ "uri": self.uri(name) }), json!({ "line": line, "character": character }));
        let params = json!({ "textDocument": document, "position": place, "range": { "start": place, "end": place }, "newName": "NEW_NAME" });
        self.ask(&format!("textDocument/{method}"), params)["result"].take()
    }

    fn open(&mut self, name: &str, text: &str) {
        self.tell(
            "textDocument/didOpen",
            json!({ "textDocument": { "uri": self.uri(name), "version": 1, "text": text } }),
        );
    }

    fn findings(&mut self, name: &str) -> Value {
        let uri = self.uri(name);
        self.until(|message| message["params"]["uri"] == uri)["params"]["diagnostics"].take()
    }

    fn exit(mut self) -> Option<i32> {
        self.tell("exit", json!(null));
        self.server.wait().unwrap().code()
    }
}

fn range(line: u32, start: u32, end: u32) -> Value {
    json!({ "start": { "line": line, "character": start }, "end": { "line": line, "character": end } })
}

fn all(list: &Value, key: &str) -> Vec<String> {
    list.as_array().unwrap().iter().map(|each| each[key].as_str().unwrap().to_owned()).collect()
}

#[test]
fn a_mistake_is_shown_and_fixed_with_any_line_ending() {
    let mut client = Client::start(&[]);
    client.open("a b.lex", "DIGIT [0-9]\r%%\r\n\"😀\"{DIGTI} => A\n");
    let found = client.findings("a b.lex");
    assert_eq!((&found[0]["range"], &found[0]["code"]), (&range(2, 4, 11), &json!("unknown_definition")));
    let edit =
        client.at("codeAction", "a b.lex", [2, 6])[0]["edit"]["changes"][client.uri("a b.lex")][0].take();
    let change = json!({ "range": edit["range"], "text": edit["newText"] });
    client.tell(
        "textDocument/didChange",
        json!({ "textDocument": { "uri": client.uri("a b.lex"), "version": 2 }, "contentChanges": [change] }),
    );
    assert_eq!(client.findings("a b.lex"), json!([]));
    client.ask("shutdown", json!(null));
    assert_eq!(client.ask("textDocument/hover", json!({}))["error"]["code"], -32600);
    assert_eq!(client.exit(), Some(0));
}

#[test]
fn names_are_followed_across_includes_in_a_spec_with_errors() {
    let mut client = Client::start(&[("lib.lex", "D [0-9]\nUNUSED {D}+\n%x IN_TAG\nBAD (\n")]);
    client.open("a.lex", "%include \"lib.lex\"\n%%\n{BAD} => X\n<IN_TAG>{D} => N, begin(IN_TAG) { lex.mode() == TokenMode::InTag }\n");
    assert_eq!(all(&client.findings("lib.lex"), "code"), ["pattern"]);
    assert_eq!(
        client.at("definition", "a.lex", [3, 9]),
        json!({ "uri": client.uri("lib.lex"), "range": range(0, 0, 1) })
    );
    assert_eq!(client.at("references", "a.lex", [3, 9]).as_array().unwrap().len(), 3);
    let changes = client.at("rename", "a.lex", [3, 2])["changes"].take();
    assert_eq!(all(&changes[client.uri("a.lex")], "newText"), ["NEW_NAME", "NEW_NAME", "NewName"]);
    assert_eq!(changes[client.uri("lib.lex")][0]["range"], range(2, 3, 9));

    client.open("lib.lex", "\nD [0-9]\n%x IN_TAG\nBAD a\n");
    assert_eq!(client.at("definition", "a.lex", [3, 9])["range"], range(1, 0, 1));
    assert_eq!(client.at("references", "lib.lex", [1, 0]).as_array().unwrap().len(), 2);
    let outline = client.at("documentSymbol", "a.lex", [0, 0]);
    assert_eq!(
        (all(&outline, "name"), all(&outline[0]["children"], "name")),
        (vec!["INITIAL".into(), "IN_TAG".into()], vec!["X".into()])
    );
    assert_eq!(client.exit(), Some(1));
}

#[test]
fn it_completes_and_explains() {
    let mut client = Client::start(&[]);
    client.open("a.lex", "%option stack\nL [a-z]\nW {L}+\n%s M\n%%\nif => If, push(M)\n{W} => Word\n");
    client.findings("a.lex");
    for (place, wanted) in
        [([0, 10], "stream"), ([6, 1], "L"), ([5, 15], "M"), ([6, 7], "If"), ([6, 7], "skip")]
    {
        assert!(
            all(&client.at("completion", "a.lex", place), "label").contains(&wanted.to_owned()),
            "{wanted}"
        );
    }
    assert_eq!(client.at("hover", "a.lex", [6, 1])["contents"]["value"], "W = ([a-z])+");
    let text = client.at("hover", "a.lex", [6, 8])["contents"]["value"].as_str().unwrap().to_owned();
    assert!(
        text.starts_with("Word (rule 2) wins \"a\"") && text.ends_with("If, push(M) (rule 1) takes \"if\""),
        "{text}"
    );
    client.open("b.l", "D [0-9]\n%%\n{D} return 1;\n");
    assert_eq!(client.at("definition", "b.l", [2, 1])["range"], range(0, 0, 1));
    client.exit();
}

#[test]
fn nothing_keeps_it_from_answering() {
    let mut client = Client::start(&[]);
    client.open("a.lex", "B [01]\n%%\n{B}*1{B}{40} => A\n");
    assert_eq!(client.at("definition", "a.lex", [2, 1])["range"], range(0, 0, 1));
    client.tell("textDocument/didChange", json!({ "textDocument": { "uri": client.uri("a.lex"), "version": 2 }, "contentChanges": [{ "text": "%%\na => A" }] }));
    assert_eq!(client.findings("a.lex"), json!([]));
    assert_eq!(client.ask("textDocument/definition", json!({ "textDocument": 7 }))["error"]["code"], -32602);
    assert_eq!(client.ask("nonsense", json!({}))["error"]["code"], -32601);
    client.server.stdin.as_mut().unwrap().write_all(b"Content-Length: 1\r\n\r\n{").unwrap();
    let error = Message::read(&mut client.output).unwrap_err();
    assert!(error.to_string().contains("-32700"), "{error}");
    assert_eq!(client.at("hover", "a.lex", [99, 99])["contents"]["value"], "A (rule 1) wins \"a\"");
    client.exit();
}
