//! The `log` level around yaserde. It is global, so this has its own process.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use log::LevelFilter::{Debug, Info, Trace, Warn};
use taltioni_bindings::yaserde_bridge::from_str;
use yaserde_derive::YaDeserialize;

static LINES: Mutex<String> = Mutex::new(String::new());
static TAKES_YASERDE: AtomicBool = AtomicBool::new(true);
/// What the application sets in the middle of a read, and the level that it finds there.
static MEANWHILE: Mutex<(Option<log::LevelFilter>, log::LevelFilter)> = Mutex::new((None, Info));

struct Logger;

impl log::Log for Logger {
    fn enabled(&self, metadata: &log::Metadata) -> bool {
        TAKES_YASERDE.load(Ordering::SeqCst) || !metadata.target().starts_with("yaserde")
    }

    fn log(&self, record: &log::Record) {
        if self.enabled(record.metadata()) {
            LINES.lock().unwrap().push_str(&record.args().to_string());
        }
    }

    fn flush(&self) {}
}

fn meanwhile() -> u8 {
    let mut meanwhile = MEANWHILE.lock().unwrap();
    meanwhile.1 = log::max_level();
    meanwhile.0.into_iter().for_each(log::set_max_level);
    0
}

#[derive(YaDeserialize)]
struct Pause {
    #[yaserde(default = "meanwhile")]
    _absent: u8,
}

#[derive(YaDeserialize)]
struct Note {
    #[yaserde(rename = "pause")]
    _pause: Pause,
    text: String,
}

/// Gives the level during the read, and after it.
fn read(before: log::LevelFilter, meanwhile: Option<log::LevelFilter>) -> [log::LevelFilter; 2] {
    log::set_max_level(before);
    MEANWHILE.lock().unwrap().0 = meanwhile;
    assert_eq!(from_str::<Note>("<Note><pause/><text>morphine</text></Note>").unwrap().text, "morphine");
    assert!(!LINES.lock().unwrap().contains("morphine"));
    [MEANWHILE.lock().unwrap().1, log::max_level()]
}

#[test]
fn the_configured_log_level_is_kept_and_no_value_is_logged() {
    log::set_logger(&Logger).unwrap();
    assert_eq!(read(Debug, None), [Info, Debug]);
    assert_eq!(read(Debug, Some(Warn))[1], Warn);
    assert_eq!(read(Info, Some(Trace))[1], Trace);

    TAKES_YASERDE.store(false, Ordering::SeqCst);
    assert_eq!(read(Debug, None), [Debug, Debug]);
    assert_eq!(read(Debug, Some(Info))[1], Info);
}
