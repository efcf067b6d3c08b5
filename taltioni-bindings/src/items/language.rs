//! Picking a text by language.

use crate::generated::data::MultiLanguageValue;

impl MultiLanguageValue {
    /// The text in `language`, such as `fi` or `sv-FI`, or else in that language of any region.
    pub fn text(&self, language: &str) -> Option<&str> {
        let primary = |code: &str| code.split(['-', '_']).next().unwrap_or_default().to_ascii_lowercase();
        let texts =
            || self.items().iter().filter_map(|item| Some((item.lang_code.as_deref()?, item.value.as_deref()?)));
        let exact = texts().find(|(code, _)| code.eq_ignore_ascii_case(language));
        exact.or_else(|| texts().find(|(code, _)| primary(code) == primary(language))).map(|(_, text)| text)
    }

    /// The text in the first of `languages` that has one, or else in any language.
    pub fn text_or_any(&self, languages: &[&str]) -> Option<&str> {
        let any = || self.items().iter().find_map(|item| item.value.as_deref());
        languages.iter().find_map(|language| self.text(language)).or_else(any)
    }
}
