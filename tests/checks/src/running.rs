//! Servers in other processes.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use anyhow::{Context, Result, ensure};

/// A server in another process, which is stopped when this is dropped.
pub struct Running(Child);

impl Running {
    /// Waits for the first line that the server prints, which is its URL.
    pub fn start(command: &mut Command) -> Result<(Self, String)> {
        let mut running = Self(command.stdout(Stdio::piped()).spawn()?);
        let mut url = String::new();
        BufReader::new(running.0.stdout.as_mut().context("no output")?).read_line(&mut url)?;
        ensure!(url.starts_with("http"), "{} did not start", command.get_program().display());
        Ok((running, url.trim().to_owned()))
    }

    /// For a server that prints its URL among other words, on standard error, and logs there afterwards.
    pub fn start_noisy(command: &mut Command) -> Result<(Self, String)> {
        let mut running = Self(command.stderr(Stdio::piped()).spawn()?);
        let mut lines = BufReader::new(running.0.stderr.take().context("no output")?).lines().map_while(Result::ok);
        let url = lines
            .find_map(|line| line.split([' ', '(', ')']).find(|word| word.starts_with("http://")).map(str::to_owned));
        std::thread::spawn(move || lines.count());
        Ok((running, url.with_context(|| format!("{} did not start", command.get_program().display()))?))
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = (self.0.kill(), self.0.wait());
    }
}
