//! `lexgen lsp`: the protocol, and what each message leads to.
//!
//! Requests are answered from a parse, which is quick. Automata are built in `analysis`, on other threads.

mod analysis;
mod complete;
mod documents;
mod fixes;
mod hover;
mod names;

use std::sync::Arc;

use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use serde_json::{json, Value};

use self::analysis::Analyst;
use self::documents::{Documents, View};
use crate::output::{Exit, Outcome};

/// A request's result, or why there is none.
type Answer = Result<Value, (ErrorCode, String)>;

fn invalid(what: &str) -> (ErrorCode, String) {
    (ErrorCode::InvalidParams, what.to_owned())
}

fn respond(id: lsp_server::RequestId, answer: Answer) -> Message {
    match answer {
        Ok(result) => Response::new_ok(id, result).into(),
        Err((code, message)) => Response::new_err(id, code as i32, message).into(),
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    New,
    Serving,
    ShutDown,
}

struct Server {
    stage: Stage,
    documents: Documents,
    analyst: Arc<Analyst>,
}

pub fn serve() -> Outcome {
    let (outgoing, written) = Connection::memory();
    let writer = std::thread::spawn(move || {
        // A request is never sent, so one marks the end.
        let mut messages =
            written.receiver.iter().take_while(|message| !matches!(message, Message::Request(_)));
        messages.try_for_each(|message| message.write(&mut std::io::stdout().lock()))
    });
    let sender = outgoing.sender.clone();
    let analyst = Analyst::start(move |message| drop(sender.send(message)));
    let (mut server, mut input) =
        (Server { stage: Stage::New, documents: Documents::default(), analyst }, std::io::stdin().lock());
    loop {
        match Message::read(&mut input) {
            Ok(Some(Message::Request(request))) => server.request(request),
            Ok(Some(Message::Notification(notification))) if notification.method != "exit" => {
                server.notification(&notification)
            }
            Ok(Some(Message::Response(_))) => {}
            // Each such message has been read past, so the next can still be answered.
            Err(error) if error.kind() == std::io::ErrorKind::InvalidData => {
                let reply = json!({ "jsonrpc": "2.0", "id": null, "error": { "code": ErrorCode::ParseError as i32, "message": error.to_string() } }).to_string();
                crate::output::print(&format!("Content-Length: {}\r\n\r\n{reply}", reply.len()))?;
            }
            _ => break,
        }
        analysis::forget_code();
    }
    server.analyst.send(Request::new(0.into(), String::new(), Value::Null).into());
    drop(writer.join());
    (server.stage == Stage::ShutDown).then_some(()).ok_or(Exit::Finding)
}

impl Server {
    fn request(&mut self, Request { id, method, params }: Request) {
        let refuse = |code: ErrorCode, why: &str| Err((code, why.to_owned()));
        let answer = match (self.stage, method.as_str()) {
            (Stage::New, "initialize") => {
                self.stage = Stage::Serving;
                Ok(
                    json!({ "serverInfo": { "name": "lexgen", "version": env!("CARGO_PKG_VERSION") }, "capabilities": {
                    "positionEncoding": "utf-16", "textDocumentSync": { "openClose": true, "change": 2, "save": true },
                    "definitionProvider": true, "referencesProvider": true, "renameProvider": true, "documentSymbolProvider": true,
                    "hoverProvider": true, "codeActionProvider": true, "completionProvider": { "triggerCharacters": ["{", "<", "(", "%"] },
                } }),
                )
            }
            (Stage::New, _) => refuse(ErrorCode::ServerNotInitialized, "send `initialize` first"),
            (Stage::ShutDown, _) => refuse(ErrorCode::InvalidRequest, "the server is shut down"),
            (_, "initialize") => refuse(ErrorCode::InvalidRequest, "the server is initialized already"),
            (_, "shutdown") => {
                self.stage = Stage::ShutDown;
                Ok(Value::Null)
            }
            (_, "textDocument/hover") => {
                match self.view(&params).and_then(|view| Ok((view.offset(&params["position"])?, view))) {
                    Ok((offset, view)) => {
                        // It may wait for the automata.
                        let analyst = self.analyst.clone();
                        return drop(analysis::spawn(move || {
                            analyst.send(respond(id, Ok(hover::hover(&view, offset, &analyst))))
                        }));
                    }
                    Err(error) => Err(error),
                }
            }
            (_, "textDocument/definition") => {
                self.view(&params).and_then(|view| names::definition(&view, &params))
            }
            (_, "textDocument/references") => {
                self.view(&params).and_then(|view| names::references(&view, &params))
            }
            (_, "textDocument/rename") => self.view(&params).and_then(|view| names::rename(&view, &params)),
            (_, "textDocument/documentSymbol") => self.view(&params).map(|view| names::outline(&view)),
            (_, "textDocument/completion") => {
                self.view(&params).and_then(|view| complete::complete(&view, &params))
            }
            (_, "textDocument/codeAction") => {
                self.view(&params).and_then(|view| fixes::fixes(&view, &params))
            }
            _ => refuse(ErrorCode::MethodNotFound, &method),
        };
        self.analyst.send(respond(id, answer));
    }

    fn view(&self, params: &Value) -> Result<View, (ErrorCode, String)> {
        params["textDocument"]["uri"]
            .as_str()
            .and_then(|uri| self.documents.view(uri))
            .ok_or_else(|| invalid("the document is not open"))
    }

    fn notification(&mut self, Notification { method, params }: &Notification) {
        let Some(uri) = params["textDocument"]["uri"].as_str().filter(|_| self.stage == Stage::Serving)
        else {
            return;
        };
        match method.as_str() {
            "textDocument/didOpen" => self.documents.open(uri, &params["textDocument"]),
            "textDocument/didChange" => self.documents.change(uri, params),
            "textDocument/didClose" => self.documents.close(uri),
            "textDocument/didSave" => {}
            _ => return,
        }
        self.analyst.follow(self.documents.specs());
    }
}
