use lexgen_macros::Lexgen;

#[derive(Lexgen)]
#[lexgen(stream, extras = Vec<&'s str>)]
enum Extras {}

#[derive(Lexgen)]
#[lexgen(stream, emit)]
enum Emits<'s> {
    Word(&'s str),
}

#[derive(Lexgen)]
#[lexgen(stream)]
enum Generic<T> {
    Value(T),
}

fn main() {}
