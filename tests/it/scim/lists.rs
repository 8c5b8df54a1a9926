//! Filters, paging, the choice of attributes, and discovery.

use serde_json::{Value, json};

use super::{Provider, USER, query, texts};
use crate::support::App;
use crate::support::sample::PARTNER;

/// A client with the users `u0000` and so on. Every third is inactive, and the first three have names.
async fn bakery(users: usize) -> (App, Provider) {
    let app = App::sample().await;
    let user = |n: usize| {
        let name = ["Zoë", "ann", "Bob"].get(n);
        json!({"id": format!("u{n:04}"), "tenantId": "bakery", "loginName": format!("user{n}"), "firstName": name, "lastName": name, "active": !n.is_multiple_of(3)})
    };
    let directory = json!({
        "partner": {"id": PARTNER}, "clients": [{"id": "bakery", "name": "Bakery"}], "users": Vec::from_iter((0..users).map(user)),
        "userGroups": [{"id": "a/b c", "tenantId": "bakery", "name": "Staff", "users": [{"id": "u0001"}]}],
    });
    app.import(&directory).await.unwrap();
    let provider = Provider::issued_by(&app.admin().await, "bakery").await;
    (app, provider)
}

#[tokio::test]
async fn every_operator_filters_as_the_rfc_says() {
    let (_app, provider) = bakery(4).await;
    for (filter, found) in [
        (r#"USERNAME EQ "USER1""#, "1"),
        (&format!(r#"{USER}:userName eq "user1""#), "1"),
        (r#"userName eq "lab.admin""#, ""),
        (r#"userName ne "user1""#, "023"),
        (r#"name.givenName eq "ZO\u00cb""#, "0"),
        (r#"name.givenName eq "zoe""#, ""),
        (r#"name.givenName co "O""#, "02"),
        (r#"name.givenName sw "a" or name.givenName ew "b""#, "12"),
        (r#"userName gt "user1" and userName le "user2""#, "2"),
        (r#"userName ge "user3" or userName lt "user1""#, "03"),
        ("name.givenName pr", "012"),
        ("name.givenName eq null", "3"),
        ("active eq false", "03"),
        (r#"active eq "True""#, "12"),
        (r#"id eq "u0003" or id eq "u0001" and active eq true"#, "13"),
        (
            r#"(id eq "u0003" or id eq "u0001") and active eq true"#,
            "1",
        ),
        (
            r#"not (name pr) or not(active eq true or id eq "U0000")"#,
            "03",
        ),
        (r#"userName eq "a\"] or \u0000""#, ""),
    ] {
        let expected = Vec::from_iter(found.chars().map(|it| format!("u000{it}")));
        assert_eq!(provider.find("Users", filter).await, expected, "{filter}");
    }
    assert_eq!(
        provider
            .find("Groups", r#"members[value eq "u0001"]"#)
            .await,
        ["a/b c"]
    );
    assert_eq!(
        provider.find("Groups", r#"displayName eq "Staf""#).await,
        [""; 0]
    );
}

#[tokio::test]
async fn a_bad_filter_says_what_is_wrong() {
    let (_app, provider) = bakery(2).await;
    for (filter, words) in [
        ("", "an attribute"),
        ("userName", "an operator"),
        ("userName eq", "a value"),
        ("userName eq 'ann'", "a value"),
        ("userName eq ann baker", "the end"),
        (r#"userName eq "ann" and"#, "an attribute at byte 22"),
        (r#"(userName eq "ann""#, "expected )"),
        (r#"userName eq "ann" "bob""#, "the end"),
        (r#"title eq "x""#, "title is not an attribute that is kept"),
        (r#"meta.lastModified gt "2030""#, "meta.lastmodified is not"),
        (&"(".repeat(5_000), "at most 16 levels"),
        (&"id pr or ".repeat(1_000), "longer than 8192"),
    ] {
        let error = provider
            .expect(
                400,
                &format!("GET /Users?{}", query("filter", filter)),
                Value::Null,
            )
            .await;
        assert_eq!(error["scimType"], "invalidFilter");
        assert!(error["detail"].as_str().unwrap().contains(words), "{error}");
    }
}

#[tokio::test]
async fn pages_by_position_hold_each_user_once_with_or_without_a_filter() {
    let (_app, provider) = bakery(1_600).await;
    for (filter, step) in [("", 1), ("&filter=active+eq+false", 3)] {
        let expected = Vec::from_iter((0..1_600).step_by(step).map(|n| format!("u{n:04}")));
        let mut seen = Vec::new();
        while seen.len() < expected.len() {
            let page = provider
                .get(&format!(
                    "/Users?count=500&startIndex={}{filter}",
                    seen.len() + 1
                ))
                .await;
            assert_eq!(
                [&page["totalResults"], &page["startIndex"]],
                [expected.len(), seen.len() + 1]
            );
            assert_ne!(page["itemsPerPage"], 0);
            seen.extend(texts(&page["Resources"], "id"));
        }
        assert_eq!(seen, expected);
    }
    for (asked, start, items) in [
        ("", 1, 100),
        ("count=0", 1, 0),
        ("count=-1&startIndex=-4", 1, 0),
        ("count=5000", 1, 1_000),
        ("startIndex=9000", 9_000, 0),
    ] {
        let page = provider.get(&format!("/Users?{asked}")).await;
        assert_eq!(
            [
                &page["totalResults"],
                &page["startIndex"],
                &page["itemsPerPage"]
            ],
            [1_600, start, items],
            "{asked}"
        );
    }
    provider
        .expect(400, "GET /Users?count=many", Value::Null)
        .await;
    let both = provider
        .expect(
            200,
            "POST /.search",
            json!({"startIndex": 1_600, "attributes": ["id"]}),
        )
        .await;
    assert_eq!(texts(&both["Resources"], "id"), ["u1599", "a/b c"]);
}

#[tokio::test]
async fn attributes_are_chosen_by_name_or_part() {
    let (_app, provider) = bakery(2).await;
    let only = provider
        .get("/Users/u0001?attributes=USERNAME,name.givenName,title")
        .await;
    assert_eq!(
        only,
        json!({"schemas": [USER], "id": "u0001", "userName": "user1", "name": {"givenName": "ann"}})
    );
    let without = provider
        .get("/Users/u0001?excludedAttributes=id,meta,active,userName,name.givenName")
        .await;
    assert_eq!(
        without,
        json!({"schemas": [USER], "id": "u0001", "name": {"familyName": "ann"}})
    );
    let group = provider
        .get("/Groups/a%2Fb%20c?attributes=members.value,meta.location")
        .await;
    assert_eq!(group["members"], json!([{"value": "u0001"}]));
    assert!(
        group["meta"]["location"]
            .as_str()
            .unwrap()
            .ends_with("/scim/v2/bakery/Groups/a%2Fb%20c")
    );
}

#[tokio::test]
async fn discovery_declares_exactly_the_attributes_that_come_back() {
    let (_app, provider) = bakery(2).await;
    let full = json!({"userName": "full", "name": {"givenName": "F"}, "emails": ["a@b"], "phoneNumbers": ["5"], "title": "T"});
    let user = provider.get(&provider.create("Users", full).await).await;
    let group = provider.get("/Groups").await["Resources"][0].clone();
    for resource in [user, group] {
        let schema = provider
            .get(&format!(
                "/Schemas/{}",
                resource["schemas"][0].as_str().unwrap()
            ))
            .await;
        let mut returned = Vec::from_iter(resource.as_object().unwrap().keys().cloned());
        returned.retain(|it| !["schemas", "id", "meta"].contains(&it.as_str()));
        assert_eq!(texts(&schema["attributes"], "name"), returned);
    }
    assert_eq!(
        provider.get("/ServiceProviderConfig").await["bulk"]["supported"],
        false
    );
    provider.expect(501, "POST /Bulk", json!({})).await;
}
