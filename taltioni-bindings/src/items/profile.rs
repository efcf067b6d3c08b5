//! A birth date, which the contract has as an instant.

use wsdl_runtime::chrono::{Datelike, NaiveDate, NaiveTime, Timelike};

use crate::generated::data::HealthRecordProfile;

impl HealthRecordProfile {
    /// The day of `date_of_birth`. Exactly 21:00 or 22:00 UTC is midnight in Finland, and so the next day.
    ///
    /// `None` too for .NET's first date, which stands for no date.
    pub fn birth_date(&self) -> Option<NaiveDate> {
        let instant = self.date_of_birth.filter(|instant| instant.year() > 1)?;
        match (instant.hour(), instant.minute(), instant.second(), instant.nanosecond()) {
            (21 | 22, 0, 0, 0) => instant.date_naive().succ_opt(),
            _ => Some(instant.date_naive()),
        }
    }

    /// Sets `date_of_birth` to the start of that day in UTC, which is the same day in Finland.
    pub fn set_birth_date(&mut self, date: NaiveDate) {
        self.date_of_birth = Some(date.and_time(NaiveTime::MIN).and_utc());
    }
}
