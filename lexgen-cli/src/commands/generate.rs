use std::{fs, io};

use lexgen_core::files::FLEX_HAS_C;
use lexgen_core::source::Dialect;

use crate::args::Generate;
use crate::load;
use crate::output::{self, cannot, Exit, Outcome};

pub fn generate(args: &Generate) -> Outcome {
    let spec = &args.spec.spec;
    let source = load::source(spec, args.spec.reading)?;
    if source.dialect == Dialect::Flex {
        return Err(Exit::Trouble(format!("cannot generate from `{}`: {FLEX_HAS_C}", spec.display())));
    }
    let unit = load::compile(source)?;
    let rust = unit.rust();
    let Some(file) = args.output.as_deref().filter(|_| args.check) else {
        return output::deliver(&rust, args.output.as_deref(), &unit.source);
    };
    let state = match fs::read(file) {
        // git may have checked the file out with CRLF.
        Ok(old) if String::from_utf8_lossy(&old).replace("\r\n", "\n") == rust => return Ok(()),
        Ok(_) => "stale",
        Err(error) if error.kind() == io::ErrorKind::NotFound => "missing",
        Err(error) => return Err(cannot("read", file, &error)),
    };
    output::error(&format!(
        "`{0}` is {state}; run `lexgen generate {1} -o {0}`",
        file.display(),
        spec.display()
    ));
    Err(Exit::Finding)
}
