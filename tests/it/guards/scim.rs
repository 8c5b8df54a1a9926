//! The caller table for SCIM, whose callers are keys and not users. It reads like `table.txt`.

use serde_json::Value;

use super::world::World;
use crate::scim::Provider;
use crate::support::Actor;

/// `north`, `south` and `partner` provision those tenants. `root` is the full administrator's own key.
const TABLE: &str = "
    north south partner root bad-key | call
    yes   no    no      401  401     | GET /north/ServiceProviderConfig
    yes   no    no      401  401     | GET /north/ResourceTypes
    yes   no    no      401  401     | GET /north/Schemas
    yes   no    no      401  401     | GET /north/Users
    yes   no    no      401  401     | POST /north/Users/.search {}
    yes   no    no      401  401     | POST /north/.search {}
    yes   no    no      401  401     | POST /north/Users {'userName': 'new'}
    yes   no    no      401  401     | GET /north/Users/nina
    yes   no    no      401  401     | PUT /north/Users/nina {'userName': 'new'}
    yes   no    no      401  401     | PATCH /north/Users/nina {'Operations': [{'op': 'remove', 'path': 'name'}]}
    yes   no    no      401  401     | DELETE /north/Users/nina
    yes   no    no      401  401     | GET /north/Groups
    yes   no    no      401  401     | POST /north/Groups {'displayName': 'New'}
    yes   no    no      401  401     | GET /north/Groups/n-staff
    yes   no    no      401  401     | PUT /north/Groups/n-staff {'displayName': 'New', 'members': [{'value': 'noah'}]}
    yes   no    no      401  401     | PATCH /north/Groups/n-staff {'Operations': [{'op': 'remove', 'path': 'members'}]}
    yes   no    no      401  401     | DELETE /north/Groups/n-staff
    no    no    no      401  401     | GET /nowhere/Users
    no    no    yes     401  401     | GET /$partner/Users/pat
    no    no    -       401  401     | GET /$partner/Users/nina
    no    no    -       401  401     | DELETE /$partner/Groups/n-staff
    -     no    no      401  401     | GET /north/Users/root
    -     no    no      401  401     | GET /north/Users?filter=userName+eq+%22sam%22
    -     no    no      401  401     | GET /north/Groups?filter=id+eq+%22desk%22
    -     no    no      401  401     | PUT /north/Users/sam {'userName': 'new'}
    -     no    no      401  401     | DELETE /north/Users/sam
    -     no    no      401  401     | GET /north/Groups/s-staff
    -     no    no      401  401     | PATCH /north/Groups/desk {'Operations': [{'op': 'remove', 'path': 'members'}]}";

#[tokio::test]
async fn every_key_gets_what_the_table_says() {
    let mut rows = TABLE.trim().lines().map(|it| it.split_once('|').unwrap());
    let callers = Vec::from_iter(rows.next().unwrap().0.split_whitespace());
    let mut world = World::new().await;
    for (cells, call) in rows {
        world.start_over().await;
        let call = call
            .trim()
            .replace("$partner", &world.partner)
            .replace('\'', "\"");
        let (request, body) = call.split_at(call.find('{').unwrap_or(call.len()));
        let (method, path) = request.trim().split_once(" /").unwrap();
        let (tenant, path) = path.split_once('/').unwrap();
        let (root, before) = (world.actor("root").await, world.export().await);
        let mut cells = Vec::from_iter(callers.iter().zip(cells.split_whitespace()));
        cells.sort_by_key(|(_, expected)| *expected == "yes");
        for (caller, expected) in cells {
            let actor = match *caller {
                "root" => root.clone(),
                "bad-key" => Actor::new(&world.app.url, "rg_bad"),
                "partner" => Provider::issued_by(&root, &world.partner).await.actor,
                client => Provider::issued_by(&root, client).await.actor,
            };
            let provider = Provider {
                actor,
                tenant: tenant.to_owned(),
                key_id: String::new(),
            };
            let answer = provider
                .send(
                    &format!("{method} /{path}"),
                    body.parse().unwrap_or(Value::Null),
                )
                .await;
            let cell = match answer.status {
                200 if answer.body["totalResults"] == 0 => "-",
                200..300 => "yes",
                401 => "401",
                403 => "no",
                404 => "-",
                _ => "an error",
            };
            assert_eq!(cell, expected, "{caller} {call}: {}", answer.body);
            assert!(
                expected == "yes" || world.export().await == before,
                "{caller} {call}"
            );
        }
    }
}
