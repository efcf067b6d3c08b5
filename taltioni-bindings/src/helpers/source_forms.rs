//! What a service may make of a source when it stores it, and what its items show that it does not do.

/// A shorter start of an ID is more likely another ID, as "1" is beside "10".
const MIN_TRUNCATED_LENGTH: usize = 16;

/// A source system and an ID there.
pub(super) type Source<'a> = (&'a str, &'a str);

pub(super) fn folded((system, id): Source<'_>) -> (String, String) {
    (system.trim().to_lowercase(), id.trim().to_lowercase())
}

/// What the sources of an application's stored items rule out.
#[derive(Default)]
pub(super) struct SourceForms {
    system: TextForms,
    id: TextForms,
}

#[derive(Default)]
struct TextForms {
    has_lower_case: bool,
    has_upper_case: bool,
    longest: usize,
}

impl SourceForms {
    pub(super) fn add(&mut self, (system, id): Source<'_>) {
        self.system.add(system);
        self.id.add(id);
    }

    /// Whether the service may have made `stored` of `given`, by trimming, cutting or changing its case.
    pub(super) fn may_be_stored_as(&self, given: Source<'_>, stored: Source<'_>) -> bool {
        self.system.may_be_stored_as(given.0, stored.0) && self.id.may_be_stored_as(given.1, stored.1)
    }
}

impl TextForms {
    fn add(&mut self, stored: &str) {
        self.has_lower_case |= stored.chars().any(char::is_lowercase);
        self.has_upper_case |= stored.chars().any(char::is_uppercase);
        self.longest = self.longest.max(stored.chars().count());
    }

    fn may_be_stored_as(&self, given: &str, stored: &str) -> bool {
        let length = stored.chars().count();
        let may_be_cut = length >= MIN_TRUNCATED_LENGTH && length >= self.longest;
        let fits = |form: &str| form == stored.trim() || (may_be_cut && form.starts_with(stored.trim()));
        let given = given.trim();
        fits(given)
            || (!self.has_upper_case && fits(&given.to_lowercase()))
            || (!self.has_lower_case && fits(&given.to_uppercase()))
    }
}
