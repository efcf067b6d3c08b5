//! The lexical forms of durations, dates and times (XSD 1.0 part 2, sections 3.2.6 to 3.2.14).

use chrono::{FixedOffset, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta};

use crate::fast_paths;

pub(crate) const DATE_TIME: &[u8] = b"Y-M-DTh:m:s";

/// The parts of a date or time. Those that a type lacks hold values that fit any other.
pub(crate) struct CalendarParts<'t> {
    year: i32,
    month: u32,
    day: u32,
    hour: u32,
    minute: u32,
    second: u32,
    fraction: &'t [u8],
    pub(crate) offset: Option<FixedOffset>,
}

struct Cursor<'t>(&'t [u8]);

impl<'t> Cursor<'t> {
    #[inline]
    fn eat(&mut self, byte: u8) -> bool {
        let Some(rest) = self.0.strip_prefix(&[byte]) else { return false };
        self.0 = rest;
        true
    }

    #[inline]
    fn digits(&mut self) -> &'t [u8] {
        let (digits, rest) = self.0.split_at(self.0.iter().take_while(|byte| byte.is_ascii_digit()).count());
        self.0 = rest;
        digits
    }

    #[inline]
    fn two_digits(&mut self) -> Option<u32> {
        let [tens @ b'0'..=b'9', ones @ b'0'..=b'9', rest @ ..] = self.0 else { return None };
        self.0 = rest;
        Some(u32::from(tens - b'0') * 10 + u32::from(ones - b'0'))
    }

    #[inline]
    fn year(&mut self) -> Option<i32> {
        let sign = if self.eat(b'-') { -1 } else { 1 };
        let digits =
            Some(self.digits()).filter(|it| matches!((it.len(), it.first()), (4, _) | (5..=9, Some(b'1'..))))?;
        Some(sign * digits.iter().fold(0, |year, digit| year * 10 + i32::from(digit - b'0')))
    }

    #[inline]
    fn offset(&mut self) -> Option<Option<FixedOffset>> {
        let sign = match self.0 {
            [] => return Some(None),
            [b'Z'] => return Some(FixedOffset::east_opt(0)),
            [b'+', ..] => 1,
            [b'-', ..] => -1,
            _ => return None,
        };
        self.0 = &self.0[1..];
        let hours = self.two_digits()?;
        let colon = self.eat(b':');
        let minutes = self.two_digits()?;
        let total = i32::try_from(hours * 60 + minutes).ok()?;
        if !colon || minutes >= 60 || total > 14 * 60 || !self.0.is_empty() {
            return None;
        }
        Some(FixedOffset::east_opt(sign * total * 60))
    }
}

impl<'t> CalendarParts<'t> {
    /// In `pattern`, `YMD` and `hms` stand for those parts, and any other byte for itself.
    #[inline]
    pub(crate) fn parse(text: &'t str, pattern: &[u8]) -> Option<Self> {
        let mut cursor = Cursor(text.as_bytes());
        let mut parts =
            Self { year: 2000, month: 1, day: 1, hour: 0, minute: 0, second: 0, fraction: &[], offset: None };
        if pattern == DATE_TIME && fast_paths::are_enabled() {
            parts.read_date_time(&mut cursor)?;
        } else {
            pattern.iter().try_for_each(|&symbol| parts.read(symbol, &mut cursor))?;
        }
        if pattern.ends_with(b"s") && cursor.eat(b'.') {
            parts.fraction = Some(cursor.digits()).filter(|digits| !digits.is_empty())?;
        }
        parts.offset = cursor.offset()?;
        let ends_day = || parts.hour == 24 && parts.minute + parts.second == 0 && parts.nanosecond() == Some(0);
        let has_time = (parts.hour < 24 && parts.minute < 60 && parts.second < 60) || ends_day();
        if has_time && parts.has_day() { Some(parts) } else { None }
    }

    fn read(&mut self, symbol: u8, cursor: &mut Cursor<'t>) -> Option<()> {
        match symbol {
            b'Y' => self.year = cursor.year()?,
            b'M' => self.month = cursor.two_digits()?,
            b'D' => self.day = cursor.two_digits()?,
            b'h' => self.hour = cursor.two_digits()?,
            b'm' => self.minute = cursor.two_digits()?,
            b's' => self.second = cursor.two_digits()?,
            literal if cursor.eat(literal) => {}
            _ => return None,
        }
        Some(())
    }

    /// The fast path for the commonest pattern, with no loop over it.
    #[inline]
    fn read_date_time(&mut self, cursor: &mut Cursor<'t>) -> Option<()> {
        self.year = cursor.year()?;
        let (rest, after) = cursor.0.split_first_chunk::<15>()?;
        let field =
            |at: usize, before: u8| if rest[at] == before { Cursor(&rest[at + 1..]).two_digits() } else { None };
        self.month = field(0, b'-')?;
        self.day = field(3, b'-')?;
        cursor.0 = after;
        self.hour = field(6, b'T')?;
        self.minute = field(9, b':')?;
        self.second = field(12, b':')?;
        Some(())
    }

    #[inline]
    fn has_day(&self) -> bool {
        // The calendar repeats every 400 years, which serves for years that chrono cannot hold.
        matches!((self.month, self.day), (1..=12, 1..=28))
            || NaiveDate::from_ymd_opt(self.year.rem_euclid(400), self.month, self.day).is_some()
    }

    /// `None` if that would lose a digit.
    #[inline]
    fn nanosecond(&self) -> Option<u32> {
        if self.fraction.is_empty() {
            return Some(0);
        }
        let (kept, beyond) = self.fraction.split_at(self.fraction.len().min(9));
        let value = kept.iter().fold(0, |value, digit| value * 10 + u32::from(digit - b'0'));
        let scale = 10u32.pow(u32::try_from(9 - kept.len()).ok()?);
        if beyond.iter().all(|&digit| digit == b'0') { Some(value * scale) } else { None }
    }

    #[inline]
    pub(crate) fn date(&self) -> Option<NaiveDate> {
        NaiveDate::from_ymd_opt(self.year, self.month, self.day)
    }

    #[inline]
    pub(crate) fn time(&self) -> Option<NaiveTime> {
        NaiveTime::from_hms_nano_opt(self.hour % 24, self.minute, self.second, self.nanosecond()?)
    }

    #[inline]
    pub(crate) fn date_time(&self) -> Option<NaiveDateTime> {
        let date_time = self.date()?.and_time(self.time()?);
        if self.hour == 24 { date_time.checked_add_signed(TimeDelta::days(1)) } else { Some(date_time) }
    }
}

/// The numbers of a duration, in the order Y, M, D, H, M, S, and whether it is negative.
pub(crate) fn duration_parts(text: &str) -> Option<(bool, [&str; 6])> {
    let unsigned = text.strip_prefix('-');
    let rest = unsigned.unwrap_or(text).strip_prefix('P').filter(|rest| !rest.is_empty() && !rest.ends_with('T'))?;
    let (date, time) = rest.split_once('T').unwrap_or((rest, ""));
    let mut numbers = ["0"; 6];
    let mut slots = numbers.iter_mut();
    for (mut rest, units) in [(date, ['Y', 'M', 'D']), (time, ['H', 'M', 'S'])] {
        for (unit, slot) in units.into_iter().zip(&mut slots) {
            let Some((number, after)) = rest.split_once(unit) else { continue };
            let digits = if unit == 'S' { number.replacen('.', "", 1) } else { number.to_owned() };
            if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
                return None;
            }
            *slot = number;
            rest = after;
        }
        if !rest.is_empty() {
            return None;
        }
    }
    Some((unsigned.is_some(), numbers))
}
