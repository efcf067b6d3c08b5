//! The consent page, in Finnish, Swedish and English.

use axum::response::Response;

use super::{escape, page};
use crate::application::Application;
use crate::catalogue::Catalogue;

struct Translations {
    language: &'static str,
    title: &'static str,
    asks: &'static str,
    /// To read and write, to read, and to write.
    rights: [&'static str; 3],
    record: &'static str,
    new_record: &'static str,
    grant: &'static str,
    deny: &'static str,
    redirect_notice: &'static str,
}

const ENGLISH: Translations = Translations {
    language: "en",
    title: "Allow access to your health record?",
    asks: "asks for access to a health record's profile and these items.",
    rights: ["To read and write", "To read", "To write"],
    record: "Record",
    new_record: "A new, empty record",
    grant: "Grant",
    deny: "Deny",
    redirect_notice: "You will return to",
};

const FINNISH: Translations = Translations {
    language: "fi",
    title: "Sallitko pääsyn terveystietoihisi?",
    asks: "pyytää pääsyä terveystilin profiiliin ja näihin tietoihin.",
    rights: ["Luku ja kirjoitus", "Luku", "Kirjoitus"],
    record: "Terveystili",
    new_record: "Uusi, tyhjä tili",
    grant: "Salli",
    deny: "Estä",
    redirect_notice: "Palaat osoitteeseen",
};

const SWEDISH: Translations = Translations {
    language: "sv",
    title: "Tillåter du åtkomst till dina hälsouppgifter?",
    asks: "ber om åtkomst till ett hälsokontos profil och dessa uppgifter.",
    rights: ["Läsa och skriva", "Läsa", "Skriva"],
    record: "Hälsokonto",
    new_record: "Ett nytt, tomt konto",
    grant: "Tillåt",
    deny: "Neka",
    redirect_notice: "Du återvänder till",
};

fn translations_for(culture: Option<&str>) -> &'static Translations {
    let language = culture.and_then(|culture| culture.split(['-', '_']).next()).unwrap_or_default();
    [&FINNISH, &SWEDISH]
        .into_iter()
        .find(|translations| translations.language.eq_ignore_ascii_case(language))
        .unwrap_or(&ENGLISH)
}

fn rights(translations: &Translations, application: &Application, catalogue: &Catalogue) -> String {
    let group = |(heading, wanted): (&str, (bool, bool))| {
        let is_in = |id: &&String| (application.may_read(id), application.may_write(id)) == wanted;
        let titles: Vec<_> =
            catalogue.ids.iter().filter(is_in).map(|id| catalogue.title(id, translations.language)).collect();
        if titles.is_empty() {
            return None;
        }
        Some(format!("<dt>{heading}</dt><dd>{}</dd>", escape(&titles.join(", "))))
    };
    translations.rights.into_iter().zip([(true, true), (true, false), (false, true)]).filter_map(group).collect()
}

pub(crate) fn consent(
    query: &str,
    culture: Option<&str>,
    redirect: &str,
    application: &Application,
    catalogue: &Catalogue,
    records: &[String],
) -> Response {
    let translations = translations_for(culture);
    let Translations { asks, record, new_record, grant, deny, redirect_notice, .. } = translations;
    let option =
        |(index, name): (usize, &String)| format!("<option value=\"{index}\">{}. {}</option>", index + 1, escape(name));
    let content = format!(
        "<p><b>{}</b> {asks}</p><dl>{}</dl>\n\
         <form method=\"post\" action=\"/Authorize?{}\">\n\
         <p><label>{record} <select name=\"record\"><option value=\"new\">{new_record}</option>{}</select></label></p>\n\
         <p><button name=\"decision\" value=\"grant\">{grant}</button> <button name=\"decision\" value=\"deny\">{deny}</button></p>\n\
         </form>\n<p><small>{redirect_notice} <code>{}</code></small></p>",
        escape(&application.name),
        rights(translations, application, catalogue),
        escape(query),
        records.iter().enumerate().map(option).collect::<String>(),
        escape(redirect),
    );
    page(translations.language, translations.title, &content)
}
