use std::path::Path;
use std::{fs, io};

use lexgen_core::files::FLEX_HAS_C;
use lexgen_core::pipeline::Unit;
use lexgen_core::source::Dialect;

use crate::args::{Destination, Generate, Reading, Runtime};
use crate::load;
use crate::output::{self, cannot, Exit, Outcome};

pub fn generate(args: &Generate) -> Outcome {
    let unit = read(&args.spec.spec, args.spec.reading)?;
    deliver(&unit.rust(), &args.destination, &[unit], &format!("generate {}", args.spec.spec.display()))
}

pub fn runtime(args: &Runtime) -> Outcome {
    let units =
        args.specs.iter().map(|spec| read(spec, Reading::default())).collect::<Outcome<Vec<Unit>>>()?;
    let specs: String = args.specs.iter().map(|spec| format!(" {}", spec.display())).collect();
    deliver(&Unit::runtime(&units), &args.destination, &units, &format!("runtime{specs}"))
}

fn read(spec: &Path, reading: Reading) -> Outcome<Unit> {
    let source = load::source(spec, reading)?;
    if source.dialect == Dialect::Flex {
        return Err(Exit::Trouble(format!("cannot generate from `{}`: {FLEX_HAS_C}", spec.display())));
    }
    load::compile(source)
}

/// Writes or checks the file that `command` makes from these specs.
fn deliver(rust: &str, args: &Destination, units: &[Unit], command: &str) -> Outcome {
    let Some(file) = args.output.as_deref().filter(|_| args.check) else {
        return output::deliver(rust, args.output.as_deref(), units.iter().map(|unit| &unit.source));
    };
    let state = match fs::read(file) {
        // git may have checked the file out with CRLF.
        Ok(old) if String::from_utf8_lossy(&old).replace("\r\n", "\n") == rust => return Ok(()),
        Ok(_) => "stale",
        Err(error) if error.kind() == io::ErrorKind::NotFound => "missing",
        Err(error) => return Err(cannot("read", file, &error)),
    };
    output::error(&format!("`{0}` is {state}; run `lexgen {command} -o {0}`", file.display()));
    Err(Exit::Finding)
}
