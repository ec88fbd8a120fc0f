//! Counting instructions with valgrind. Unlike times, counts are the same on every run.

use std::process::Command;

/// Runs a job. Under [`instructions`], its count is noted.
#[inline(never)]
#[no_mangle]
pub fn counted(job: &mut dyn FnMut() -> u64) -> u64 {
    std::hint::black_box(job())
}

/// Runs this program again with `argument`, and returns the count of each job that it passed to [`counted`].
/// `None` if valgrind is not installed.
pub fn instructions(argument: &str) -> Option<Vec<f64>> {
    let program = std::env::current_exe().ok()?;
    let file = program.with_extension("counts");
    let status = Command::new("valgrind")
        .args([
            "--tool=callgrind",
            "--quiet",
            "--zero-before=counted",
            "--dump-after=counted",
            "--combine-dumps=yes",
        ])
        .arg(format!("--callgrind-out-file={}", file.display()))
        .args([program.as_os_str(), argument.as_ref()])
        .status()
        .ok()?;
    assert!(status.success(), "the program failed under valgrind");
    let report = std::fs::read_to_string(file).ok()?;
    Some(report.lines().filter_map(|line| line.strip_prefix("summary: ")?.parse().ok()).collect())
}
