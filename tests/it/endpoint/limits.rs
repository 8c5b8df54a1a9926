//! Each limit can be set, lets through what is within it, and refuses what is past it.

use serde_json::json;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;

use super::{VIEWER, post, repeat};
use crate::support::sample::*;
use crate::support::{Answer, App};

#[tokio::test]
async fn a_request_is_bounded_in_each_dimension() {
    let app = App::sample_with(|it| {
        (it.limits.max_body_bytes, it.limits.max_batch) = (1_000, 2);
        let query = &mut it.limits.query;
        (
            query.max_depth,
            query.max_aliases,
            query.max_fields,
            query.max_answer_values,
        ) = (3, 2, 10, 20);
    })
    .await;
    let admin = app.admin().await;
    let aliases = |count| format!("{{ {} }}", repeat(count, |n| format!("a{n}: __typename")));
    let fields = |count| format!("{{ {} }}", "__typename ".repeat(count));
    let page =
        |count| format!("{{ users(first: {count}) {{ nodes {{ id email active loginName }} }} }}");
    for (within, past) in [
        (
            "{ viewer { roles { id } } }".into(),
            "{ viewer { roles { users { id } } } }".into(),
        ),
        (aliases(2), aliases(3)),
        (fields(10), fields(11)),
        (page(1), page(6)),
        (VIEWER.into(), "{ __schema { types { name } } }".into()),
        (VIEWER.into(), format!("{VIEWER}{}", " ".repeat(1_000))),
    ] {
        assert_eq!(admin.ask(&within).await.code(), "OK", "{within}");
        assert_eq!(admin.ask(&past).await.code(), "LIMIT_EXCEEDED", "{past}");
    }
    for (size, status) in [(2, 200), (3, 413)] {
        let batch = json!(vec![json!({"query": VIEWER}); size]);
        assert_eq!(Answer::of(post(&admin, batch)).await.status, status);
    }
}

#[tokio::test]
async fn one_key_cannot_use_up_anothers_rate() {
    let app = App::sample_with(|it| it.limits.rate_limit = 2.try_into().ok()).await;
    let batch = json!(vec![json!({"query": VIEWER}); 20]);
    let response = post(&app.admin().await, batch).send().await.unwrap();
    assert_eq!(response.status(), 429);
    assert_eq!(response.headers()["retry-after"], "1");
    assert_eq!(app.actor(LAB_ADMIN).await.ask(VIEWER).await.code(), "OK");
}

#[tokio::test]
async fn a_stalled_request_keeps_its_place_only_until_the_timeout() {
    let app =
        App::sample_with(|it| (it.limits.max_requests, it.limits.request_timeout_ms) = (1, 3_000))
            .await;
    let admin = app.admin().await;
    let mut stalled = TcpStream::connect(&app.url["http://".len()..])
        .await
        .unwrap();
    let head = format!(
        "POST /graphql HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer {}\r\nConnection: close\r\n\
         Content-Type: application/json\r\nContent-Length: 9\r\nExpect: 100-continue\r\n\r\n",
        admin.secret
    );
    stalled.write_all(head.as_bytes()).await.unwrap();
    // The server asks for the body once it has let the request in.
    stalled.read_u8().await.unwrap();
    assert_eq!(admin.ask(VIEWER).await.status, 429);
    let mut rest = String::new();
    stalled.read_to_string(&mut rest).await.unwrap();
    assert!(rest.contains("LIMIT_EXCEEDED"), "{rest}");
    assert_eq!(admin.ask(VIEWER).await.code(), "OK");
}
