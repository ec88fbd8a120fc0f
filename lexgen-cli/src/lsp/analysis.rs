//! Builds each spec's automata away from the thread that answers, and publishes what is wrong with it.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use lexgen_core::diagnostic::Diagnostic;
use lexgen_core::pipeline::Unit;
use lsp_server::{Message, Notification};
use serde_json::{json, Value};

use super::documents::Text;

/// Work cannot be stopped, so there are threads to spare while some are on specs that explode.
const WORKERS: usize = 3;
/// As much as the main thread has, which the limits on nesting allow for.
const STACK: usize = 8 << 20;

/// The latest text of a spec, and what has come of it.
struct Entry {
    text: Arc<Text>,
    is_taken: bool,
    /// Once it is done: the lexer, unless it has errors.
    unit: Option<Option<Arc<Unit>>>,
    /// The findings for each file, which stay until those of a later text come.
    findings: BTreeMap<String, Vec<Value>>,
}

pub struct Analyst {
    specs: Mutex<BTreeMap<String, Entry>>,
    changed: Condvar,
    send: Box<dyn Fn(Message) + Send + Sync>,
}

/// Frees the copy that `proc_macro2` keeps of all the Rust that this thread has parsed. No spec holds a token of it.
pub fn forget_code() {
    proc_macro2::extra::invalidate_current_thread_spans();
}

pub fn spawn(job: impl FnOnce() + Send + 'static) -> std::io::Result<()> {
    std::thread::Builder::new().stack_size(STACK).spawn(job).map(drop)
}

impl Analyst {
    pub fn start(send: impl Fn(Message) + Send + Sync + 'static) -> Arc<Analyst> {
        let analyst =
            Arc::new(Analyst { specs: Mutex::default(), changed: Condvar::new(), send: Box::new(send) });
        for worker in std::iter::repeat_n(analyst.clone(), WORKERS) {
            drop(spawn(move || loop {
                worker.work();
                forget_code();
            }));
        }
        analyst
    }

    pub fn send(&self, message: Message) {
        (self.send)(message);
    }

    fn lock(&self) -> MutexGuard<'_, BTreeMap<String, Entry>> {
        self.specs.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// These are all the specs now. Any work on an earlier text of one is dropped.
    pub fn follow(&self, texts: BTreeMap<String, Text>) {
        let (mut specs, mut old) = (self.lock(), BTreeMap::new());
        std::mem::swap(&mut *specs, &mut old);
        for (uri, text) in texts {
            let entry = match old.remove(&uri) {
                Some(entry)
                    if entry.text.source.text == text.source.text && entry.text.files == text.files =>
                {
                    entry
                }
                other => Entry {
                    text: Arc::new(text),
                    is_taken: false,
                    unit: None,
                    findings: other.map(|entry| entry.findings).unwrap_or_default(),
                },
            };
            specs.insert(uri, entry);
        }
        self.publish(&specs, old.into_values().flat_map(|entry| entry.findings.into_keys()).collect());
        self.changed.notify_all();
    }

    /// The lexer of a text, if it has one within a moment.
    pub fn unit(&self, text: &Text) -> Option<Arc<Unit>> {
        let uri = &text.files[0].0;
        let is_due =
            |specs: &mut BTreeMap<String, Entry>| specs.get(uri).is_some_and(|entry| entry.unit.is_none());
        let (specs, _) = self.changed.wait_timeout_while(self.lock(), Duration::from_secs(1), is_due).ok()?;
        specs.get(uri).filter(|entry| entry.text.source.text == text.source.text)?.unit.clone()?
    }

    fn work(&self) {
        let Ok(mut specs) =
            self.changed.wait_while(self.lock(), |specs| specs.values().all(|entry| entry.is_taken))
        else {
            return;
        };
        let Some(entry) = specs.values_mut().find(|entry| !entry.is_taken) else { return };
        entry.is_taken = true;
        let text = entry.text.clone();
        drop(specs);

        let result = crate::load::analyze(text.source.clone());
        let mut findings: BTreeMap<String, Vec<Value>> =
            text.files.iter().map(|file| (file.0.clone(), Vec::new())).collect();
        for each in result.as_ref().map_or_else(|failure| &failure.diagnostics, |unit| &unit.warnings) {
            findings.entry(text.uri(&each.place).to_owned()).or_default().push(finding(&text, each));
        }
        let mut specs = self.lock();
        if let Some(entry) = specs.get_mut(&text.files[0].0).filter(|entry| Arc::ptr_eq(&entry.text, &text)) {
            let uris = entry.findings.keys().chain(findings.keys()).cloned().collect();
            (entry.unit, entry.findings) = (Some(result.ok().map(Arc::new)), findings);
            self.publish(&specs, uris);
            self.changed.notify_all();
        }
    }

    /// A file that several specs include has the findings of all, each once.
    fn publish(&self, specs: &BTreeMap<String, Entry>, uris: BTreeSet<String>) {
        for uri in uris {
            let mut seen = BTreeSet::new();
            let all: Vec<&Value> = specs
                .values()
                .flat_map(|entry| entry.findings.get(&uri))
                .flatten()
                .filter(|each| seen.insert(each.to_string()))
                .collect();
            let mut params = json!({ "uri": uri, "diagnostics": all });
            let done = specs.values().filter(|entry| entry.unit.is_some());
            if let Some((_, version)) =
                done.flat_map(|entry| &entry.text.files).find(|file| file.0 == uri && !file.1.is_null())
            {
                params["version"] = version.clone();
            }
            self.send(Notification::new("textDocument/publishDiagnostics".to_owned(), params).into());
        }
    }
}

pub fn finding(text: &Text, each: &Diagnostic) -> Value {
    let related: Vec<Value> = each
        .related
        .iter()
        .map(|(place, label)| json!({ "location": text.location(place), "message": label }))
        .collect();
    let message =
        each.message.clone() + &each.help.as_ref().map_or(String::new(), |help| format!("\nhelp: {help}"));
    let (range, severity) = (text.range(&each.place), if each.is_error() { 1 } else { 2 });
    json!({ "range": range, "severity": severity, "code": each.code, "source": "lexgen", "message": message, "relatedInformation": related })
}
