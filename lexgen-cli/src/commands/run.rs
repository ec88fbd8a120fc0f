use std::cell::RefCell;
use std::fs::File;
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use lexgen_core::diagnostic::{brief, escape, quote};
use lexgen_core::grammar::Effect;
use lexgen_core::interpret::{outcomes, Program};
use lexgen_core::pipeline::Unit;
use lexgen_core::runtime::private::Collect;
use lexgen_core::runtime::{Position, Span};
use unicode_width::UnicodeWidthStr;

use crate::args::Run;
use crate::coverage;
use crate::input::{self, Progress, Recent};
use crate::listing::Listing;
use crate::load;
use crate::output::{self, cannot, count, Exit, Outcome};

/// How many places with unmatched input are shown in their lines.
const SHOWN: usize = 10;

type Out = RefCell<BufWriter<anstream::AutoStream<io::StdoutLock<'static>>>>;

pub fn run(args: &Run) -> Outcome {
    let unit = load::spec(&args.spec.spec, args.spec.reading)?;
    if args.input.len() > 1 && !args.coverage {
        return Err(Exit::Trouble(
            "`run` lists the tokens of one input; several are for `--coverage`".to_owned(),
        ));
    }
    let (mut grammar, mode) = (unit.grammar().clone(), load::mode(unit.grammar(), args.mode.as_deref())?);
    // What `more` keeps makes no difference to which rule wins, so each match is an item to count.
    for action in grammar.actions.iter_mut().filter(|action| args.coverage && action.effect == Effect::More) {
        action.effect = Effect::Code;
    }
    let (program, mut counts) = (
        Program::new(&grammar, &unit.automata, args.all || args.coverage),
        vec![0; outcomes(&grammar).len()],
    );
    let mut outcome = Ok(());
    for index in 0..args.input.len().max(1) {
        let file = args.input.get(index).map(PathBuf::as_path).filter(|path| path.as_os_str() != "-");
        match scan_file(args, &unit, &program, (file, mode), &mut counts) {
            Err(Exit::Finding) => outcome = Err(Exit::Finding),
            other => other?,
        }
    }
    if let Some(index) = program.passed() {
        let rule = grammar.rules.get(index).map_or("a rule".to_owned(), |rule| {
            format!("rule {}, on line {},", index + 1, unit.source.line(rule.place.start))
        });
        output::tell(&format!("note: the block of {rule} was not run. It may move the cursor or change the mode, so the real tokens can differ"));
    }
    if args.coverage {
        coverage::report(&unit, &counts, args.format)?;
    }
    outcome
}

/// Scans one input from a mode, and adds to the count of each outcome.
fn scan_file(
    args: &Run,
    unit: &Unit,
    program: &Program,
    (file, mode): (Option<&Path>, usize),
    counts: &mut [usize],
) -> Outcome {
    let grammar = unit.grammar();
    let name = file.unwrap_or(Path::new("<stdin>"));
    let reader = open(file, grammar.options.bytes).map_err(|error| cannot("read", name, &error))?;
    let (out, recent) = (
        RefCell::new(BufWriter::with_capacity(1 << 16, anstream::AutoStream::always(io::stdout().lock()))),
        RefCell::new(Recent::new()),
    );
    let listing = Listing::new(unit, args.format);
    let job =
        Job { args, name, listing, counts, out: &out, recent: &recent, unmatched: 0, has_failed: false };
    let tap = Tap { reader, out: &out, recent: &recent };
    match grammar.options.bytes {
        true => job.scan::<[u8]>(program, tap, mode),
        false => job.scan::<str>(program, tap, mode),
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
    counts: &'a mut [usize],
    out: &'a Out,
    recent: &'a RefCell<Recent>,
    unmatched: usize,
    /// Whether any of those is the match of a `fail` rule.
    has_failed: bool,
}

impl Job<'_> {
    fn scan<S: Collect + ?Sized>(mut self, program: &Program, tap: Tap<'_>, mode: usize) -> Outcome {
        let mut stream = program.stream::<S, _>(tap).max_token_len(self.args.max_token_len);
        stream.begin(mode);
        while let Some(item) = stream.next() {
            let matched = item.map_err(|error| self.failure(&error))?.ok();
            let rule = matched.as_ref().map(|matched| (matched.0, matched.1, &matched.2[..]));
            let (span, position, text) = (stream.span(), stream.line_column(), stream.slice().raw());
            rule.iter().for_each(|rule| self.counts[rule.0] += 1);
            if !self.args.coverage {
                self.listing.write(&mut *self.out.borrow_mut(), rule, &span, position, text)?;
            }
            let message = rule.and_then(|(rule, ..)| self.listing.message(rule)).map(str::to_owned);
            // A test of coverage has to reach the rules that fail, too.
            if !self.args.coverage && (rule.is_none() || message.is_some()) {
                self.unmatched(message, &span, position, text)?;
            }
        }
        self.out.borrow_mut().flush()?;
        if self.unmatched > SHOWN {
            let what = if self.has_failed { "there are errors" } else { "no rule matches" };
            output::error(&format!("{what} in {}", count(self.unmatched - SHOWN, "more place")));
        }
        if self.unmatched > 0 {
            return Err(Exit::Finding);
        }
        Ok(())
    }

    /// Shows text that no rule matches, or else that a rule fails with `message`.
    fn unmatched(
        &mut self,
        message: Option<String>,
        span: &Span,
        position: Position,
        text: &[u8],
    ) -> Outcome {
        self.unmatched += 1;
        self.has_failed |= message.is_some();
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
        let message = message.map_or(format!("no rule matches {what}"), |message| show(message.as_bytes()));
        output::error(&format!("{message}\n{margin}--> {name}:{position}\n{line} | {before}{marked}{after}\n{margin} | {underline}"));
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
