%option bytes error="Fault" name="Raw"
%%
[0-9]+      { lex.emit(Raw::Number(std::str::from_utf8(lex.slice()).unwrap().parse()?)); }
"+"[0-9]+   => Number(u8)
[a-z\xff]+  => Text(&str)
"!"         => Bytes(&[u8])
%%
#[derive(Debug, Default, PartialEq)]
pub enum Fault {
    #[default]
    Other,
    Number,
}

impl From<std::num::ParseIntError> for Fault {
    fn from(_: std::num::ParseIntError) -> Fault {
        Fault::Number
    }
}
