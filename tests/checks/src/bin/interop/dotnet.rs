//! Our requests, as .NET's DataContractSerializer and its text and MTOM readers see them.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};
use checks::{call_every_operation, require, run, workspace};
use serde_json::{Value as Json, json};
use taltioni_bindings::blocking::{Client, Record};
use taltioni_bindings::chrono::{DateTime, Utc};
use taltioni_bindings::*;
use test_support::every_field::assert_all_set;
use test_support::{Request, Response, Server};

const TOKEN: &str = "33369431943e4fadb2629bb66a8dafa4";
const TICKS_IN_1970: i64 = 621_355_968_000_000_000;

pub fn check() -> Result<()> {
    require("mcs", &["--version"], "Mono's C# compiler (apt-get install mono-devel)")?;
    let folder = tempfile::tempdir()?;
    build_reader(folder.path())?;
    for (name, mtom) in [("text", Mtom::Never), ("MTOM", Mtom::Always)] {
        // It only records. No call succeeds, and none needs to.
        let server = Server::always(Response::new(400, "", ""));
        let client = Client::builder(server.url()).credentials("application", "secret").mtom(mtom).build()?;
        let record = client.record(TOKEN);
        let operations = call_every_operation(&client, &record)?.len();
        let meant = send_awkward_values(&record)?;
        let read = read_all(folder.path(), &server.requests())?;
        ensure!(read.len() == operations + meant.len(), "{} requests were read", read.len());

        let mut values = 0;
        for request in &read[..operations] {
            values += assert_all_set("request", &as_ours(&request["body"]));
        }
        for (request, meant) in read[operations..].iter().zip(&meant) {
            ensure!(request["headers"]["AccessToken"] == TOKEN, "the headers are read as {}", request["headers"]);
            values += compare("", meant, &as_ours(&request["body"]))?;
        }
        println!("ok: .NET reads {} requests as {name}: {values} values are what was meant", read.len());
    }
    Ok(())
}

pub fn check_data_set() -> Result<()> {
    require("mcs", &["--version"], "Mono's C# compiler (apt-get install mono-devel)")?;
    let folder = tempfile::tempdir()?;
    let source = workspace().join("tests/checks/dotnet/DataSetWriter.cs");
    let program = folder.path().join("Writer.exe");
    run(Command::new("mcs")
        .args(["-warn:4", "-warnaserror", "-r:System.Data", "-out:Writer.exe"])
        .arg(source)
        .current_dir(&folder))?;
    let set = wsdl_runtime::types::DataSet::parse(&run(Command::new("mono").arg(program))?)?;
    let lines = set.table("Order Line").context("no table")?;
    let cells: Vec<_> = lines.rows.iter().map(|row| [row.get("1st name"), row.get("count")]).collect();
    ensure!(cells == [[Some(" a & b"), Some("1")], [Some(""), None]] && set.tables.len() == 2, "{set:?}");
    println!("ok: a DataSet that .NET wrote has its current rows");
    Ok(())
}

fn build_reader(folder: &Path) -> Result<()> {
    let sources = workspace().join("tests/checks/dotnet");
    let compile = |name: &str, more: &[&str]| {
        let mut mcs = Command::new("mcs");
        mcs.args(["-warn:4", "-warnaserror", "-r:System.Runtime.Serialization", &format!("-out:{name}.exe")]);
        run(mcs.arg(sources.join(format!("{name}.cs"))).args(more).current_dir(folder))
    };
    compile("Importer", &[])?;
    let contracts =
        run(Command::new("mono").arg(folder.join("Importer.exe")).arg(workspace().join("wsdl/taltioni.wsdl")))?;
    std::fs::write(folder.join("Contracts.cs"), contracts)?;
    compile("RequestReader", &["Contracts.cs"]).map(drop)
}

fn read_all(folder: &Path, requests: &[Request]) -> Result<Vec<Json>> {
    let mut reader = Command::new("mono");
    reader.arg("RequestReader.exe").current_dir(folder).env("TZ", "Europe/Helsinki");
    for request in requests {
        let content_type = request.header("content-type").context("no Content-Type")?;
        std::fs::write(
            folder.join(request.number.to_string()),
            [content_type.as_bytes(), b"\n", &request.body].concat(),
        )?;
        reader.arg(request.number.to_string());
    }
    let read = |(number, line): (usize, &str)| {
        let json: Json = serde_json::from_str(line)?;
        ensure!(json["error"].is_null(), ".NET refuses request {number}: {}", json["error"]);
        Ok(json)
    };
    run(&mut reader)?.lines().enumerate().map(read).collect()
}

/// Sends requests, and gives what each one means.
fn send_awkward_values(record: &Record) -> Result<Vec<Json>> {
    let pieces = [
        "", " ", "\t", "\n", "\r", "\r\n", "a", "<&>", "]]>", "\"'", "\0", "\u{B}", "\u{85}", "\u{A0}", "\u{2028}",
        "\u{FEFF}", "ä😀",
    ];
    let texts = pieces.iter().flat_map(|first| {
        pieces.iter().flat_map(move |second| [[*first, *second].concat(), [*first, *second, "x "].concat()])
    });
    let texts = texts.chain([" ".repeat(5000) + "x", "ä😀".repeat(5000)]).map(Value::Text);
    let mut rng = fastrand::Rng::with_seed(1);
    let numbers = [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, -0.0, 0.1 + 0.2, 1e21, 1e-7, 5e-324, f64::MAX, f64::MIN];
    let numbers =
        numbers.into_iter().chain((0..500).map(|_| f64::from_bits(rng.u64(..)))).map(|it| Value::number(it, "kg"));
    let mut meant = Vec::new();
    let mut store = |sent: Item, means: Item| {
        let request = |item: Item| StoreHealthRecordItemsRequest {
            health_record_data: Some([item].into_iter().collect()),
            ..Default::default()
        };
        meant.push(json!(request(means)));
        let _ = record.store_health_record_items(request(sent));
    };
    let observation = |values: Vec<ObservationItem>| {
        Item::from(Observation { observation_items: Some(values), ..Default::default() })
    };
    let of = |value| observation(vec![ObservationItem::new("Value", value)]);

    let exact = observation(texts.chain(numbers).map(|value| ObservationItem::new("Value", value)).collect());
    store(exact.clone(), exact);
    for size in [0, 1, 767, 768, 100_000] {
        let data: Vec<u8> = b"\r\n--\r\n".iter().copied().cycle().take(size).collect();
        let file =
            Item::from(HealthRecordFile { effective_date_time: None, ..HealthRecordFile::new(" a", "a/b", data) });
        store(file.clone(), file);
    }
    for (sent, means) in [
        ("2013-12-31T23:59:59.999999999Z", "2013-12-31T23:59:59.9999999Z"),
        ("9999-12-31T23:59:59.999999999Z", "9999-12-31T23:59:59.9999999Z"),
        ("0001-01-01T00:00:00.000000099Z", "0001-01-01T00:00:00Z"),
        ("1969-12-31T23:59:59.999999950Z", "1969-12-31T23:59:59.9999999Z"),
    ] {
        store(of(Value::DateTime(sent.parse()?)), of(Value::DateTime(means.parse()?)));
    }
    for value in [Value::Text("a".into()), Value::YesNo(true), Value::Choice("b".into())] {
        let untyped = ObservationItem { value_type: None, ..ObservationItem::new("Value", value.clone()) };
        store(observation(vec![untyped]), of(value));
    }

    let update = |gender, value_type| {
        let custom_properties =
            Some(vec![CustomPropertyValue { value_type, boolean_value: Some(true), ..Default::default() }]);
        let profile = Some(HealthRecordProfile { gender, custom_properties, ..Default::default() });
        UpdateHealthRecordProfileRequest { profile, ..Default::default() }
    };
    let _ = record.update_health_record_profile(update(None, None));
    meant.push(json!(update(Some(Gender::Unknown), Some(ItemValueType::YesNo))));
    Ok(meant)
}

/// What .NET printed, in the form that serde gives our types.
fn as_ours(value: &Json) -> Json {
    match value {
        Json::Array(entries) => entries.iter().map(as_ours).collect(),
        Json::Object(members) => match (value["bits"].as_i64(), value["ticks"].as_i64()) {
            (Some(bits), _) => {
                let number_value = Some(f64::from_bits(bits as u64));
                json!(ObservationItem { number_value, ..Default::default() })["number_value"].take()
            }
            (_, Some(ticks)) => {
                let seconds = (ticks - TICKS_IN_1970).div_euclid(10_000_000);
                let rest = ticks.rem_euclid(10_000_000);
                json!(DateTime::<Utc>::from_timestamp(seconds, rest as u32 * 100))
            }
            _ => members
                .iter()
                .map(|(name, value)| (heck::AsSnakeCase(name).to_string(), as_ours(value)))
                .chain([("unknown".to_owned(), Json::Null)])
                .collect(),
        },
        plain => plain.clone(),
    }
}

/// Gives the number of values that are as they were meant.
fn compare(path: &str, meant: &Json, read: &Json) -> Result<usize> {
    match (meant, read) {
        (Json::Object(members), Json::Object(_)) => {
            members.iter().map(|(name, value)| compare(&format!("{path}/{name}"), value, &read[name])).sum()
        }
        (Json::Array(ours), Json::Array(theirs)) if ours.len() == theirs.len() => ours
            .iter()
            .zip(theirs)
            .enumerate()
            .map(|(index, (ours, theirs))| compare(&format!("{path}[{index}]"), ours, theirs))
            .sum(),
        // An absent flag is false, as its docs say.
        (Json::Null, Json::Null | Json::Bool(false)) => Ok(0),
        // The bits tell -0 from 0.
        _ if meant == read && meant.as_f64().map(f64::to_bits) == read.as_f64().map(f64::to_bits) => Ok(1),
        _ => bail!("{path}: {meant} is read as {read}"),
    }
}
