use std::cell::RefCell;
use std::fs::File;
use std::io::{self, BufWriter, Read, Write};
use std::path::Path;

use lexgen_core::diagnostic::{brief, escape, quote};
use lexgen_core::grammar::{Action, Effect, Grammar};
use lexgen_core::runtime::private::Collect;
use lexgen_core::runtime::{Position, Span};
use lexgen_core::tools::interpret::{outcomes, Program};
use unicode_width::UnicodeWidthStr;

use crate::args::{Format, Run};
use crate::input::{self, Progress, Recent};
use crate::load;
use crate::output::{self, cannot, count, Exit, Outcome};

/// How many places with unmatched input are shown in their lines.
const SHOWN: usize = 10;

type Out = RefCell<BufWriter<anstream::AutoStream<io::StdoutLock<'static>>>>;

pub fn run(args: &Run) -> Outcome {
    let unit = load::spec(&args.spec.spec, args.spec.flex)?;
    let grammar = unit.grammar();
    let mode = load::mode(grammar, args.mode.as_deref())?;
    let file = args.input.as_deref().filter(|&path| path != "-");
    let name = file.unwrap_or(Path::new("<stdin>"));
    let reader = open(file, grammar.options.bytes).map_err(|error| cannot("read", name, &error))?;
    let (out, recent) = (
        RefCell::new(BufWriter::with_capacity(1 << 16, anstream::AutoStream::always(io::stdout().lock()))),
        RefCell::new(Recent::new()),
    );
    let listing = Listing::new(grammar, args.format);
    let job = Job { args, name, listing, out: &out, recent: &recent, unmatched: 0 };
    let (program, tap) =
        (Program::new(grammar, &unit.automata, args.all), Tap { reader, out: &out, recent: &recent });
    match grammar.options.bytes {
        true => job.scan::<[u8]>(&program, tap, mode),
        false => job.scan::<str>(&program, tap, mode),
    }
}

fn open(file: Option<&Path>, bytes: bool) -> io::Result<Box<dyn Read>> {
    let reader: Box<dyn Read> = match file.map(File::open).transpose()? {
        Some(file) => {
            let length = Some(file.metadata()?.len()).filter(|&length| length > 0);
            Box::new(Progress::new(file, length))
        }
        None => Box::new(Progress::new(io::stdin().lock(), None)),
    };
    if bytes {
        Ok(reader)
    } else {
        input::decode(reader, &file.map_or("the input".to_owned(), |path| format!("`{}`", path.display())))
    }
}

/// Keeps what is read for messages, and shows the tokens so far before each read, which may wait.
struct Tap<'a> {
    reader: Box<dyn Read>,
    out: &'a Out,
    recent: &'a RefCell<Recent>,
}

impl Read for Tap<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.out.borrow_mut().flush()?;
        let count = self.reader.read(buffer)?;
        self.recent.borrow_mut().add(&buffer[..count]);
        Ok(count)
    }
}

struct Job<'a> {
    args: &'a Run,
    name: &'a Path,
    listing: Listing,
    out: &'a Out,
    recent: &'a RefCell<Recent>,
    unmatched: usize,
}

impl Job<'_> {
    fn scan<S: Collect + ?Sized>(mut self, program: &Program, tap: Tap<'_>, mode: usize) -> Outcome {
        let mut stream = program.stream::<S, _>(tap).max_token_len(self.args.max_token_len);
        stream.begin(mode);
        while let Some(item) = stream.next() {
            let rule = item.map_err(|error| self.failure(&error))?.ok().map(|matched| matched.0);
            let (span, position, text) = (stream.span(), stream.line_column(), stream.slice().raw());
            self.listing.write(&mut *self.out.borrow_mut(), rule, &span, position, text)?;
            if rule.is_none() {
                self.unmatched(&span, position, text)?;
            }
        }
        self.out.borrow_mut().flush()?;
        if self.unmatched > SHOWN {
            output::error(&format!("no rule matches in {}", count(self.unmatched - SHOWN, "more place")));
        }
        if self.unmatched > 0 {
            return Err(Exit::Finding);
        }
        Ok(())
    }

    fn unmatched(&mut self, span: &Span, position: Position, text: &[u8]) -> Outcome {
        self.unmatched += 1;
        if self.unmatched > SHOWN {
            return Ok(());
        }
        self.out.borrow_mut().flush()?;
        let recent = self.recent.borrow();
        let (before, after) = recent.around(span.start, span.end);
        let show = |bytes: &[u8]| escape(bytes).replace("\\\"", "\"").replace("\\\\", "\\");
        let (before, marked, after) = (
            show(before),
            brief(&show(text)),
            if text.ends_with(b"\n") { String::new() } else { show(after) },
        );
        let what = if text == "\u{feff}".as_bytes() {
            "the byte-order mark (U+FEFF)".to_owned()
        } else {
            quote(text)
        };
        let (line, underline) =
            (position.line.to_string(), " ".repeat(before.width()) + &"^".repeat(marked.width().max(1)));
        let (name, margin) = (self.name.display(), " ".repeat(line.len()));
        output::error(&format!("no rule matches {what}\n{margin}--> {name}:{position}\n{line} | {before}{marked}{after}\n{margin} | {underline}"));
        Ok(())
    }

    fn failure(&self, error: &io::Error) -> Exit {
        let _ = self.out.borrow_mut().flush();
        let message = error.to_string();
        match error.kind() {
            io::ErrorKind::BrokenPipe => return Exit::ClosedPipe,
            io::ErrorKind::InvalidData if message.contains("max_token_len") => {
                output::error(&format!(
                    "{}: {}",
                    self.name.display(),
                    message.replace("max_token_len", "--max-token-len")
                ));
            }
            io::ErrorKind::InvalidData => {
                let ((line, column), what, cause) = self.recent.borrow().fault();
                output::error(&format!(
                    "{what}\n --> {}:{line}:{column}\n  = help: {cause}",
                    self.name.display()
                ));
            }
            _ => {
                return self
                    .out
                    .borrow_mut()
                    .flush()
                    .err()
                    .map_or_else(|| cannot("read", self.name, error), Exit::from)
            }
        }
        Exit::Finding
    }
}

/// How each token is printed.
struct Listing {
    format: Format,
    /// What stands for each of [`outcomes`], and last for no rule.
    labels: Vec<String>,
}

impl Listing {
    fn new(grammar: &Grammar, format: Format) -> Listing {
        let number = |index: usize| if index < grammar.rules.len() { index + 1 } else { 0 };
        let entries =
            outcomes(grammar).into_iter().enumerate().map(|(index, action)| Some((number(index), action?)));
        let entries: Vec<Option<(usize, &Action)>> = entries.chain([None]).collect();
        if format == Format::Json {
            let label = |entry: Option<(usize, &Action)>| {
                let (rule, token) = (
                    serde_json::json!(entry.map(|entry| entry.0)),
                    serde_json::json!(entry.and_then(|entry| entry.1.token())),
                );
                format!("{{\"rule\":{rule},\"token\":{token}")
            };
            return Listing { format, labels: entries.into_iter().map(label).collect() };
        }
        let name = |entry: &Option<(usize, &Action)>| match entry.map(|(rule, action)| (rule, &action.effect))
        {
            Some((_, Effect::Token(name))) => (name.clone(), "36"),
            Some((_, Effect::Skip)) => ("(skip)".to_owned(), "2"),
            Some((0, _)) => ("(end)".to_owned(), "33"),
            Some((rule, _)) => (format!("(rule {rule})"), "33"),
            None => ("(unmatched)".to_owned(), "1;31"),
        };
        let names: Vec<(String, &str)> = entries.iter().map(name).collect();
        let (width, is_coloured) =
            (names.iter().map(|name| name.0.width()).max().unwrap_or(0), output::is_coloured(&io::stdout()));
        let label = |(name, colour): (String, &str)| {
            let padding = " ".repeat(width - name.width());
            if is_coloured {
                format!("\x1b[{colour}m{name}\x1b[0m{padding}")
            } else {
                name + &padding
            }
        };
        Listing { format, labels: names.into_iter().map(label).collect() }
    }

    fn write(
        &self,
        out: &mut impl Write,
        rule: Option<usize>,
        span: &Span,
        position: Position,
        text: &[u8],
    ) -> io::Result<()> {
        let (label, Position { line, column }) =
            (&self.labels[rule.unwrap_or(self.labels.len() - 1)], position);
        if self.format == Format::Text {
            return writeln!(out, "{line:>5}:{column:<5} {label}  \"{}\"", escape(text));
        }
        write!(
            out,
            "{label},\"start\":{},\"end\":{},\"line\":{line},\"column\":{column},\"text\":",
            span.start, span.end
        )?;
        serde_json::to_writer(&mut *out, &String::from_utf8_lossy(text))?;
        out.write_all(b"}\n")
    }
}
