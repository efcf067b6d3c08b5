//! Mounts the service of `src/bank.rs` in axum beside another route, and calls it.

use constructs::bank::Bank;
use constructs::vault::t::Store;
use constructs::vault::{Client, vault_server};

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let router = axum::Router::new()
        .route("/health", axum::routing::get("ok"))
        .route_service("/vault", vault_server::server(Bank));
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await?;
    let url = format!("http://{}/vault", listener.local_addr()?);
    tokio::spawn(axum::serve(listener, router).into_future());

    let reply =
        Client::new(&url)?.store(Store { name: "deed".into(), data: b"abc".into(), ..Default::default() }).await?;
    println!("{url} answers: {}", reply.receipt);
    Ok(())
}
