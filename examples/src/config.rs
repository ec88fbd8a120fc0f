//! A recursive-descent parser that looks ahead with `peek`, and reports errors by line and column.

use lexgen_macros::Lexgen;
use token_lexer::{ErrorKind, Lexer};

#[derive(Lexgen, Clone, Copy, Debug, PartialEq)]
#[lexgen(skip r"\s+|#.*")]
pub enum Token<'s> {
    #[regex(r"[\p{Alphabetic}_]\w*")]
    Name(&'s str),
    #[regex("-?[0-9]+")]
    Number(i32),
    #[regex(r"[=\[\],;]")]
    Mark(char),
    #[eof]
    End,
}

#[derive(Debug, PartialEq)]
pub enum Value<'s> {
    Name(&'s str),
    Number(i32),
    List(Vec<Value<'s>>),
}

struct Parser<'s> {
    lexer: Lexer<'s, Token<'s>>,
}

/// Reads settings such as `ports = [80, 443];`.
pub fn parse(text: &str) -> Result<Vec<(&str, Value<'_>)>, String> {
    let (mut parser, mut settings) = (Parser { lexer: Token::lexer(text) }, Vec::new());
    while !parser.eat(Token::End) {
        let Token::Name(name) = parser.take()? else { return Err(parser.error("expected a name")) };
        parser.expect('=')?;
        settings.push((name, parser.value()?));
        parser.expect(';')?;
    }
    Ok(settings)
}

impl<'s> Parser<'s> {
    fn error(&self, message: &str) -> String {
        format!("{}: {message}", self.lexer.line_column())
    }

    fn take(&mut self) -> Result<Token<'s>, String> {
        self.lexer.next().unwrap_or(Ok(Token::End)).map_err(|error| match error.kind() {
            ErrorKind::InvalidValue => self.error("this number is too large"),
            _ => self.error(&format!("unexpected `{}`", self.lexer.slice())),
        })
    }

    fn eat(&mut self, token: Token<'s>) -> bool {
        self.lexer.peek() == Some(&Ok(token)) && self.lexer.next().is_some()
    }

    fn expect(&mut self, mark: char) -> Result<(), String> {
        if self.take()? == Token::Mark(mark) {
            Ok(())
        } else {
            Err(self.error(&format!("expected `{mark}`")))
        }
    }

    fn value(&mut self) -> Result<Value<'s>, String> {
        match self.take()? {
            Token::Name(name) => Ok(Value::Name(name)),
            Token::Number(number) => Ok(Value::Number(number)),
            Token::Mark('[') => {
                let mut items = Vec::new();
                while !self.eat(Token::Mark(']')) {
                    if !items.is_empty() {
                        self.expect(',')?;
                    }
                    items.push(self.value()?);
                }
                Ok(Value::List(items))
            }
            _ => Err(self.error("expected a value")),
        }
    }
}
