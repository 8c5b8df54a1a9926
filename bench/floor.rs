//! The benchmark's floor: a bare axum handler that answers every request with the same bytes.
//! Its arguments are the address to listen on, and a file with those bytes.

use axum::Router;
use axum::body::Bytes;
use axum::http::header::CONTENT_TYPE;
use axum::routing::post;
use axum::serve::ListenerExt;
use tokio::net::TcpListener;

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut arguments = std::env::args().skip(1);
    let (Some(address), Some(file)) = (arguments.next(), arguments.next()) else {
        return Err("give an address and a file".into());
    };
    let answer = Bytes::from(std::fs::read(file)?);
    let handler = |_request: Bytes| async { ([(CONTENT_TYPE, "application/json")], answer) };
    let listener = TcpListener::bind(address).await?;
    let listener = listener.tap_io(|socket| drop(socket.set_nodelay(true)));
    Ok(axum::serve(listener, Router::new().route("/graphql", post(handler))).await?)
}
