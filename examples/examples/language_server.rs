//! A language server for the settings of `src/config.rs`, on standard input and output. It gives semantic
//! tokens and lexical errors from a `TokenBuffer`, which follows each edit.

use std::collections::HashMap;
use std::error::Error;
use std::ops::Range;

use lexgen_examples::config::token_lexer::{Columns, Lines, Position};
use lexgen_examples::config::{explain, Token, TokenBuffer, TokenKind};
use lsp_server::{Connection, ErrorCode, Message, Notification, Response};
use serde_json::{json, Value};

const TYPES: [&str; 4] = ["variable", "number", "string", "operator"];

struct Document {
    text: String,
    tokens: TokenBuffer,
    lines: Lines,
}

impl Document {
    fn new(text: &str) -> Document {
        Document {
            text: text.to_owned(),
            tokens: TokenBuffer::new(text),
            lines: Lines::new(text, Columns::Utf16),
        }
    }

    /// The protocol counts from 0, and takes a place past a line's end for that end.
    fn offset(&self, place: &Value) -> usize {
        let [line, column] = ["line", "character"]
            .map(|key| place[key].as_u64().unwrap_or(0).min(u32::MAX.into()) as usize + 1);
        let Some(start) = self.lines.offset(Position { line, column: 1 }) else { return self.text.len() };
        let end = || self.text[start..].find(['\r', '\n']).map_or(self.text.len(), |length| start + length);
        self.lines.offset(Position { line, column }).unwrap_or_else(end)
    }

    /// The line and the column from 0, and the length, all in UTF-16. No token here spans lines.
    fn place(&self, span: &Range<usize>) -> [usize; 3] {
        let [start, end] = [span.start, span.end].map(|offset| self.lines.position(offset));
        [start.line - 1, start.column - 1, end.column - start.column]
    }

    fn change(&mut self, change: &Value) {
        let new = change["text"].as_str().unwrap_or_default();
        let ends = change
            .get("range")
            .map_or([0, self.text.len()], |range| ["start", "end"].map(|key| self.offset(&range[key])));
        let old = ends[0]..ends[1].max(ends[0]);
        self.text.replace_range(old.clone(), new);
        self.tokens.edit(old, new.len(), &self.text);
        self.lines = Lines::new(self.text.as_str(), Columns::Utf16);
    }

    fn errors(&self) -> Vec<Value> {
        let error = |(_, span): (Option<TokenKind>, Range<usize>)| {
            let ([line, column, length], text) = (self.place(&span), &self.text[span]);
            let message = explain(&Token::lexer(text).next()?.err()?, text);
            let range = json!({ "start": { "line": line, "character": column }, "end": { "line": line, "character": column + length } });
            Some(json!({ "range": range, "severity": 1, "message": message }))
        };
        self.tokens.iter().filter(|(kind, _)| kind.is_none()).filter_map(error).collect()
    }

    /// Five numbers for each token, the first two of which count from the token before.
    fn semantic_tokens(&self) -> Vec<usize> {
        let (mut data, mut last) = (Vec::new(), [0, 0]);
        for (kind, span) in self.tokens.iter() {
            let number = match kind {
                None | Some(TokenKind::End) => continue,
                Some(TokenKind::Name) => 0,
                Some(TokenKind::Number) => 1,
                Some(TokenKind::Text) => 2,
                Some(_) => 3,
            };
            let [line, column, length] = self.place(&span);
            data.extend([
                line - last[0],
                column - if line == last[0] { last[1] } else { 0 },
                length,
                number,
                0,
            ]);
            last = [line, column];
        }
        data
    }
}

fn serve(connection: Connection) -> Result<(), Box<dyn Error>> {
    let tokens = json!({ "legend": { "tokenTypes": TYPES, "tokenModifiers": [] }, "full": true });
    connection.initialize(json!({ "positionEncoding": "utf-16", "textDocumentSync": { "openClose": true, "change": 2 }, "semanticTokensProvider": tokens }))?;
    let mut documents: HashMap<String, Document> = HashMap::new();
    let uri = |params: &Value| params["textDocument"]["uri"].as_str().unwrap_or_default().to_owned();
    for message in &connection.receiver {
        let reply: Message = match message {
            Message::Request(request) if connection.handle_shutdown(&request)? => break,
            Message::Request(request) if request.method == "textDocument/semanticTokens/full" => {
                let tokens = documents
                    .get(&uri(&request.params))
                    .map(|document| json!({ "data": document.semantic_tokens() }));
                Response::new_ok(request.id, tokens).into()
            }
            Message::Request(request) => {
                Response::new_err(request.id, ErrorCode::MethodNotFound as i32, request.method).into()
            }
            Message::Notification(Notification { method, params }) => {
                let (uri, text) = (uri(&params), params["textDocument"]["text"].as_str().unwrap_or_default());
                match (method.as_str(), documents.get_mut(&uri)) {
                    ("textDocument/didOpen", _) => drop(documents.insert(uri.clone(), Document::new(text))),
                    ("textDocument/didChange", Some(document)) => params["contentChanges"]
                        .as_array()
                        .into_iter()
                        .flatten()
                        .for_each(|change| document.change(change)),
                    ("textDocument/didClose", _) => drop(documents.remove(&uri)),
                    _ => continue,
                }
                let errors = documents.get(&uri).map_or(Vec::new(), Document::errors);
                Notification::new(
                    "textDocument/publishDiagnostics".to_owned(),
                    json!({ "uri": uri, "diagnostics": errors }),
                )
                .into()
            }
            Message::Response(_) => continue,
        };
        connection.sender.send(reply)?;
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    let (connection, threads) = Connection::stdio();
    serve(connection)?;
    Ok(threads.join()?)
}
