//! Timing tools in interleaved turns, so that a machine's slow period affects them all.

use std::hint::black_box;
use std::time::Instant;

use anyhow::{Context, Result};

/// In a round the tools take `turns` turns each, of `runs` runs, and each one's median is kept.
#[derive(Clone, Copy)]
pub struct Schedule {
    pub warm_up: usize,
    pub rounds: usize,
    pub turns: usize,
    pub runs: usize,
}

/// What a tool gets if one run takes seconds.
const BRIEF: Schedule = Schedule { warm_up: 0, rounds: 3, turns: 1, runs: 1 };

pub struct Contender<'a> {
    tool: &'static str,
    is_slow: bool,
    run: Box<dyn FnMut() -> Result<f64> + 'a>,
}

/// A tool's milliseconds in each round.
pub struct Times {
    pub tool: &'static str,
    pub rounds: Vec<f64>,
}

impl Times {
    pub fn median(&self) -> f64 {
        median(self.rounds.clone())
    }
}

impl<'a> Contender<'a> {
    /// Dropping the result of `work` is part of the time.
    pub fn new<T>(tool: &'static str, mut work: impl FnMut() -> Result<T> + 'a) -> Self {
        Self::self_timed(tool, move || time(&mut work))
    }

    /// `run` gives its own milliseconds.
    pub fn self_timed(tool: &'static str, run: impl FnMut() -> Result<f64> + 'a) -> Self {
        Self { tool, is_slow: false, run: Box::new(run) }
    }

    pub fn slow(self, is_slow: bool) -> Self {
        Self { is_slow, ..self }
    }

    fn once(&mut self) -> Result<f64> {
        (self.run)().context(self.tool)
    }
}

pub fn alternate(schedule: Schedule, mut contenders: Vec<Contender<'_>>) -> Result<Vec<Times>> {
    let own = |contender: &Contender<'_>| if contender.is_slow { BRIEF } else { schedule };
    let mut all = Vec::new();
    for contender in &mut contenders {
        (0..own(contender).warm_up).try_for_each(|_| contender.once().map(drop))?;
        all.push(Times { tool: contender.tool, rounds: Vec::new() });
    }
    for round in 0..schedule.rounds {
        let mut of_round = vec![Vec::new(); contenders.len()];
        for turn in 0..schedule.turns {
            for (contender, runs) in contenders.iter_mut().zip(&mut of_round) {
                let own = own(contender);
                if round >= own.rounds || turn >= own.turns {
                    continue;
                }
                for _ in 0..own.runs {
                    runs.push(contender.once()?);
                }
            }
        }
        for (times, runs) in all.iter_mut().zip(of_round).filter(|(_, runs)| !runs.is_empty()) {
            times.rounds.push(median(runs));
        }
    }
    Ok(all)
}

pub fn median(mut figures: Vec<f64>) -> f64 {
    figures.sort_by(f64::total_cmp);
    figures.get(figures.len() / 2).copied().unwrap_or(f64::NAN)
}

pub fn milliseconds_since(start: Instant) -> f64 {
    start.elapsed().as_secs_f64() * 1000.0
}

pub fn time<T>(work: impl FnOnce() -> Result<T>) -> Result<f64> {
    let start = Instant::now();
    drop(black_box(work()?));
    Ok(milliseconds_since(start))
}

#[cfg(test)]
mod tests {
    use std::cell::RefCell;

    use super::*;

    #[test]
    fn tools_take_turns_and_warming_up_is_not_counted() {
        let order = RefCell::new(String::new());
        let contender = |tool| {
            let order = &order;
            Contender::self_timed(tool, move || {
                order.borrow_mut().push_str(tool);
                Ok(order.borrow().len() as f64)
            })
        };
        let schedule = Schedule { warm_up: 1, rounds: 4, turns: 2, runs: 2 };
        let times = alternate(schedule, vec![contender("a"), contender("z").slow(true)]).unwrap();
        assert_eq!(*order.borrow(), "aaazaaaazaaaazaaaaaa");
        assert_eq!([&times[0].rounds[..], &times[1].rounds], [&[5.0, 10.0, 15.0, 19.0][..], &[4.0, 9.0, 14.0]]);
    }
}
