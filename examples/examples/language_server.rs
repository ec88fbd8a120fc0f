//! A language server for the settings of `src/config.rs`, on standard input and output. It gives semantic
//! tokens and lexical errors from a `TokenBuffer`, which follows each edit.

use std::collections::HashMap;
use std::error::Error;
use std::ops::Range;
use std::process::ExitCode;

use lexgen_examples::config::token_lexer::{Columns, Lines, Position};
use lexgen_examples::config::{explain, TokenBuffer, TokenKind};
use lsp_server::{Connection, ErrorCode, Message, Notification, Response};
use serde_json::{json, Value};

const TYPES: [&str; 4] = ["variable", "number", "string", "operator"];

struct Document {
    text: String,
    tokens: TokenBuffer,
    lines: Lines,
    /// The indexes of the tokens that are errors.
    errors: Vec<usize>,
}

impl Document {
    fn new(text: &str) -> Document {
        let tokens = TokenBuffer::new(text);
        let errors = tokens
            .iter()
            .enumerate()
            .filter(|(_, (kind, _))| kind.is_none())
            .map(|(index, _)| index)
            .collect();
        Document { text: text.to_owned(), tokens, lines: Lines::new(text, Columns::Utf16), errors }
    }

    /// The protocol counts from 0, and takes a place past a line's end for that end. One inside a pair of
    /// surrogates is taken for the pair's start.
    fn offset(&self, place: &Value) -> usize {
        let [line, column] = ["line", "character"]
            .map(|key| place[key].as_u64().unwrap_or(0).min(u32::MAX.into()) as usize + 1);
        let Some(start) = self.lines.offset(Position { line, column: 1 }) else { return self.text.len() };
        let end = || self.text[start..].find(['\r', '\n']).map_or(self.text.len(), |length| start + length);
        [column, column - 1]
            .into_iter()
            .find_map(|column| self.lines.offset(Position { line, column }))
            .unwrap_or_else(end)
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
        self.lines.edit(old.clone(), new.len(), &self.text);
        let change = self.tokens.edit(old, new.len(), &self.text);
        // Only the tokens that have changed are looked at, so a key costs the same in any file.
        let first = self.errors.partition_point(|&index| index < change.removed.start);
        let later = self.errors.partition_point(|&index| index < change.removed.end);
        self.errors[later..]
            .iter_mut()
            .for_each(|index| *index = *index - change.removed.end + change.inserted.end);
        self.errors.splice(first..later, change.inserted.filter(|&index| self.tokens.error(index).is_some()));
    }

    fn errors(&self) -> Vec<Value> {
        let error = |&index: &usize| {
            let error = self.tokens.error(index)?;
            let ([line, column, length], message) =
                (self.place(&error.span()), explain(&error, &self.text[error.span()]));
            let range = json!({ "start": { "line": line, "character": column }, "end": { "line": line, "character": column + length } });
            Some(json!({ "range": range, "severity": 1, "message": message }))
        };
        self.errors.iter().filter_map(error).collect()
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

/// Returns whether it was shut down before the end.
fn serve(connection: Connection) -> Result<bool, Box<dyn Error>> {
    let tokens = json!({ "legend": { "tokenTypes": TYPES, "tokenModifiers": [] }, "full": true });
    connection.initialize(json!({ "positionEncoding": "utf-16", "textDocumentSync": { "openClose": true, "change": 2 }, "semanticTokensProvider": tokens }))?;
    let mut documents: HashMap<String, Document> = HashMap::new();
    let mut is_shut_down = false;
    let uri = |params: &Value| params["textDocument"]["uri"].as_str().unwrap_or_default().to_owned();
    for message in &connection.receiver {
        let reply: Message = match message {
            Message::Notification(notification) if notification.method == "exit" => break,
            Message::Request(request) if is_shut_down => Response::new_err(
                request.id,
                ErrorCode::InvalidRequest as i32,
                "the server is shut down".to_owned(),
            )
            .into(),
            Message::Request(request) if request.method == "shutdown" => {
                is_shut_down = true;
                Response::new_ok(request.id, ()).into()
            }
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
    Ok(is_shut_down)
}

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let (connection, threads) = Connection::stdio();
    let was_shut_down = serve(connection)?;
    threads.join()?;
    Ok(if was_shut_down { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
