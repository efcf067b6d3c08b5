//! A peer's process, which stays warm between its turns.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};

use anyhow::{Context, Result};

/// It prints a line once it is ready. Then, for each name of a task that it reads, it does that once
/// and prints the milliseconds.
pub struct Stopwatch {
    process: Child,
    tasks: ChildStdin,
    answers: BufReader<ChildStdout>,
}

impl Stopwatch {
    pub fn start(command: &mut Command) -> Result<Self> {
        let mut process = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let (tasks, answers) = process.stdin.take().zip(process.stdout.take()).context("no pipes")?;
        let mut stopwatch = Self { process, tasks, answers: BufReader::new(answers) };
        stopwatch.answer()?;
        Ok(stopwatch)
    }

    pub fn time(&mut self, task: &str) -> Result<f64> {
        self.tasks.write_all(format!("{task}\n").as_bytes())?;
        Ok(self.answer()?.parse()?)
    }

    fn answer(&mut self) -> Result<String> {
        Ok((&mut self.answers).lines().next().context("the peer has ended")??)
    }
}

/// The other end.
pub fn serve(time: impl Fn(&str) -> Result<f64>) -> Result<()> {
    println!("ready");
    for task in std::io::stdin().lines() {
        println!("{}", time(&task?)?);
    }
    Ok(())
}

impl Drop for Stopwatch {
    fn drop(&mut self) {
        let _ = (self.process.kill(), self.process.wait());
    }
}
