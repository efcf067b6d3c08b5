//! The idle timeout ends a call that stalls, and not one that moves.

use crate::*;

const IDLE_TIMEOUT: Duration = Duration::from_millis(1500);

fn record(builder: ClientBuilder) -> Record {
    builder.mtom(Mtom::Always).idle_timeout(IDLE_TIMEOUT).build().unwrap().record(ACCESS_TOKEN)
}

fn is_timeout<T>(result: Result<T, Error>) -> bool {
    result.is_err_and(|error| matches!(kind(&error), CallErrorKind::Timeout))
}

/// 32 MiB take more than three times the idle timeout.
fn slow_reader() -> Server {
    Server::reading(|_| Intake { sip: (128 << 10, Duration::from_millis(20)), ..Intake::default() }, all_stored)
}

#[tokio::test]
async fn a_transfer_that_moves_outlasts_the_idle_timeout_but_not_the_deadline() {
    let up = slow_reader();
    let down = Server::start(|it| all_stored(it).dripped(10, Duration::from_millis(60)));
    let upload = async |builder, size| record(builder).upload_file(file_of(size)).await;
    let (slow_up, slow_down, bounded_up, bounded_down) = tokio::join!(
        upload(builder(&up), 32 << 20),
        upload(builder(&down), 1),
        upload(builder(&up).timeout(IDLE_TIMEOUT), 32 << 20),
        upload(builder(&down).timeout(IDLE_TIMEOUT), 1),
    );
    assert!(slow_up.is_ok() && slow_down.is_ok(), "{slow_up:?} {slow_down:?}");
    assert!(is_timeout(bounded_up) && is_timeout(bounded_down));
}

#[tokio::test]
async fn the_idle_timeout_ends_a_call_at_any_stage() {
    let never_reads = Server::reading(|_| Intake { wait: 20 * IDLE_TIMEOUT, ..Intake::default() }, all_stored);
    let never_answers = Server::always(Response::nothing().then_stall());
    let stops_half_way = Server::start(|request| all_stored(request).without_last(10).then_stall());
    let upload = async |server, size| is_timeout(record(builder(server)).upload_file(file_of(size)).await);
    let ended = tokio::join!(upload(&never_reads, 32 << 20), upload(&never_answers, 1), upload(&stops_half_way, 1));
    assert_eq!(ended, (true, true, true));
}

#[tokio::test]
#[ignore = "waits past the 30 s after which reqwest gives up by default; CI runs it"]
async fn a_server_may_be_slow_to_start_reading() {
    let server = Server::reading(|_| Intake { wait: Duration::from_secs(36), ..Intake::default() }, all_stored);
    let record = builder(&server).mtom(Mtom::Always).build().unwrap().record(ACCESS_TOKEN);
    record.upload_file(file_of(20 << 20)).await.unwrap();
}

#[tokio::test]
async fn connecting_has_a_limit_of_its_own_which_covers_tls() {
    let silent = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let client = Client::builder(format!("https://{}/", silent.local_addr().unwrap()))
        .http(HttpSettings::default().connect_timeout(Duration::from_millis(50)))
        .retry(RetryPolicy::default().retries(0));
    let error = client.build().unwrap().about(Default::default()).await.unwrap_err();
    assert!(matches!(kind(&error), CallErrorKind::Connect), "{error}");
}
