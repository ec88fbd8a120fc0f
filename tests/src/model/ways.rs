//! Every way into a lexer, each held to the plain model. Each lexer has its own `Lexer` type, so this is a macro.

/// Adds `check` to a module that has `Token`, `token_lexer`, its `Extras`, and the functions `item`,
/// `emitted`, `mode`, `script` and `reject`.
macro_rules! ways {
    ($source:ty) => {
        use std::ops::Range;

        use token_lexer::Lexer;

        use super::script::{Change, Item, Script, Steer};
        use super::{drive, plain::Plain, same, Call, Case, Flaky};

        #[allow(clippy::unnecessary_cast)]
        impl Steer for Lexer<'_, Token> {
            fn script(&self) -> Script { script(&self.extras) }
            fn next(&mut self) -> Option<Item> { Iterator::next(self).map(|own| item(&self.extras, own)) }
            fn span(&self) -> Range<usize> { self.span() }
            fn slice(&self) -> &[u8] { self.slice().as_ref() }
            fn position(&self) -> (usize, usize) { (self.line_column().line, self.line_column().column) }
            fn modes(&self) -> Vec<usize> { self.saved_modes().chain([self.mode()]).map(|mode| mode as usize).collect() }
            fn lookahead(&self, n: usize) -> &[u8] { self.lookahead(n).as_ref() }
            fn bump(&mut self, n: usize) { self.bump(n) }
            fn try_bump(&mut self, n: usize) -> bool { self.try_bump(n) }
            fn less(&mut self, n: usize) { self.less(n) }
            fn more(&mut self) { self.more() }
            fn reject(&mut self) { reject(self) }
            fn morph(self) -> Self { self.morph() }

            fn peek(&mut self) -> Option<(Item, Range<usize>)> {
                let peeked = self.peek()?.clone();
                Some((item(&self.extras, peeked), self.peek_span()?))
            }

            fn resumed(self) -> Self {
                self.state().map_or(self.clone(), |state| Lexer::resume(self.source(), self.span().end, state))
            }

            fn emit(&mut self, value: u64, span: Option<Range<usize>>) {
                match span {
                    Some(span) => self.emit_at(emitted(value), span),
                    None => self.emit(emitted(value)),
                }
            }

            fn change(&mut self, change: Change) {
                match change {
                    Change::Begin(number) => self.begin(mode(&self.extras, number)),
                    Change::Push(number) => self.push(mode(&self.extras, number)),
                    Change::Pop => self.pop(),
                }
            }
        }

        /// The items of a text that comes in pieces of these sizes, with spans from its start.
        pub(super) fn in_pieces(text: &str, extras: &Extras, sizes: &[usize]) -> Vec<(Item, Range<usize>)> {
            let part = |span: Range<usize>| -> &$source { AsRef::<$source>::as_ref(text).get(span).expect("it is whole") };
            let (mut lexer, mut found) = (Lexer::<Token>::partial_with_extras(part(0..0), extras.clone()), Vec::new());
            let (mut used, mut end, mut is_last) = (0, 0, false);
            for &size in sizes.iter().cycle() {
                while let Some(own) = { (size == 2).then(|| lexer.peek()); Iterator::next(&mut lexer) } {
                    found.push((item(extras, own), used + lexer.span().start..used + lexer.span().end));
                }
                if std::mem::replace(&mut is_last, end == text.len()) {
                    break;
                }
                let paused = lexer.pause();
                used += paused.used();
                end = (end + size..text.len()).find(|&at| AsRef::<$source>::as_ref(text).get(at..).is_some()).unwrap_or(text.len());
                lexer = if is_last { paused.finish(part(used..end)) } else { paused.resume(part(used..end)) };
            }
            found
        }

        #[allow(clippy::unnecessary_cast)]
        pub(super) fn streamed(text: &str, extras: &Extras, calls: &[Call], reads: &[usize]) -> Vec<super::Seen> {
            let (mut stream, mut found) = (token_lexer::Stream::<Token, _>::new(Flaky(text.as_bytes(), reads.iter().cycle()), extras.clone()), Vec::new());
            for &call in calls.iter().cycle() {
                match call {
                    Call::Change(Change::Begin(number)) | Call::Both(Change::Begin(number)) => stream.begin(mode(extras, number)),
                    Call::Change(Change::Push(number)) | Call::Both(Change::Push(number)) => stream.push(mode(extras, number)),
                    Call::Change(Change::Pop) | Call::Both(Change::Pop) => stream.pop(),
                    _ => {}
                }
                let Some(next) = stream.find(|next| !matches!(next, Err(error) if error.kind() == std::io::ErrorKind::WouldBlock)) else { break };
                let position = stream.line_column();
                found.push((item(extras, next.expect("the input is valid")), stream.span(), (position.line, position.column), stream.mode() as usize));
            }
            found
        }

        /// `with` gives the extras for a script.
        pub(super) fn hold(unit: &lexgen_core::pipeline::Unit, with: impl Fn(Script) -> Extras, case: &Case) {
            let Case { text, calls, reads, .. } = case;
            let script = Script { rejects: case.script.rejects && unit.grammar().options.reject, ..case.script };
            let (source, model, extras): (&$source, _, _) = (text.as_ref(), Plain::new(unit, text.as_bytes(), script), with(script));
            let lexer = || Lexer::<Token>::with_extras(source, extras.clone());
            let (plain, steered) = (drive(model.clone(), &[Call::Nothing]), drive(model.clone(), calls));
            same("next", &drive(lexer(), &[Call::Nothing]), &plain);
            same("peek", &drive(lexer(), &[Call::Peek]), &plain);
            same("saved states", &drive(lexer(), &[Call::Resume]), &plain);
            same("a steered lexer", &drive(lexer(), calls), &steered);
            same("a stream", &streamed(text, &extras, calls, reads), &steered);

            let spans = |seen: Vec<super::Seen>| Vec::from_iter(seen.into_iter().map(|seen| (seen.0, seen.1)));
            let items = |all: Vec<(Result<Token, _>, Range<usize>)>| Vec::from_iter(all.into_iter().map(|(own, span)| (item(&extras, own), span)));
            let (spanned, mut appended) = (spans(plain), Vec::new());
            same("collect", &items(lexer().spanned().collect()), &spanned);
            lexer().spanned().append_to(&mut appended);
            same("append_to", &items(appended), &spanned);
            // What a morphed clone runs short of, its parent cannot know.
            for (cut, _) in text.char_indices().step_by(1 + text.len() / 5).filter(|_| !script.morphs) {
                let found = items(Lexer::partial_with_extras(&source[..cut], extras.clone()).spanned().collect());
                same("a partial lexer", &found, &spanned[..found.len().min(spanned.len())]);
            }

            let script = Script { is_placed: false, morphs: false, ..script };
            let (spanned, extras) = (spans(drive(model.with(script), &[Call::Nothing])), with(script));
            same("pieces", &in_pieces(text, &extras, reads), &spanned);
            if text.len() < 500 {
                same("pieces of one byte", &in_pieces(text, &extras, &[1]), &spanned);
                same("reads of one byte", &spans(streamed(text, &extras, &[Call::Nothing], &[1])), &spanned);
            }
        }
    };
}
