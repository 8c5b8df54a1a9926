use serde_json::{Value, json};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;

use super::{Actor, Answer};

/// A request that the server has admitted and signed in, and whose body is yet to be sent.
pub struct Held {
    stream: TcpStream,
    body: String,
}

impl Actor {
    pub async fn hold(&self, query: &str, variables: Value) -> Held {
        const GO_ON: &str = "HTTP/1.1 100 Continue\r\n\r\n";
        let body = json!({"query": query, "variables": variables}).to_string();
        let address = self.url.trim_start_matches("http://");
        let head = format!(
            "POST /graphql HTTP/1.1\r\nHost: {address}\r\nAuthorization: Bearer {}\r\n\
             Content-Type: application/json\r\nContent-Length: {}\r\n\
             Expect: 100-continue\r\nConnection: close\r\n\r\n",
            self.secret,
            body.len()
        );
        let mut stream = TcpStream::connect(address).await.unwrap();
        stream.write_all(head.as_bytes()).await.unwrap();
        let mut reply = [0; GO_ON.len()];
        stream.read_exact(&mut reply).await.unwrap();
        assert_eq!(String::from_utf8_lossy(&reply), GO_ON);
        Held { stream, body }
    }
}

impl Held {
    /// Dropping the connection is hanging up.
    pub async fn send(mut self) -> TcpStream {
        self.stream.write_all(self.body.as_bytes()).await.unwrap();
        self.stream
    }

    pub async fn finish(self) -> Answer {
        let mut text = String::new();
        self.send().await.read_to_string(&mut text).await.unwrap();
        let (head, body) = text.split_once("\r\n\r\n").unwrap();
        Answer {
            status: head.split(' ').nth(1).unwrap().parse().unwrap(),
            body: serde_json::from_str(body).unwrap(),
        }
    }
}
