//! A database with one partner of a chosen size, among small ones.

use sea_orm::DatabaseConnection;
use serde_json::{Value, json};
use tokio::task::JoinSet;

use super::database::Database;
use crate::model::Clock;
use crate::service::{Directory, IssuedKey, Service};
use crate::store::{StoreOptions, connection};

pub const PARTNER: &str = "large";
const SMALL_PARTNERS: usize = 10;
const KEYS: usize = 5;

pub struct Filled {
    /// With the product's own settings.
    pub db: DatabaseConnection,
    /// Of the first users.
    pub keys: Vec<IssuedKey>,
    _watchers: JoinSet<()>,
    _database: Database,
}

impl Filled {
    /// [`PARTNER`] gets `size` objects of each kind. Those with the same number belong together.
    pub async fn new(size: usize) -> Self {
        let database = Database::new().await;
        let options = StoreOptions::new(&database.url);
        let service = Service::open(&options, Clock::default()).await.unwrap();
        let small = (0..SMALL_PARTNERS).map(|n| directory(&format!("small-{n}"), 2));
        for directory in small.chain([directory(PARTNER, size)]) {
            let directory = Directory::parse(directory.to_string().as_bytes()).unwrap();
            let operator = service.operator();
            operator.import(directory, false, &|_| {}).await.unwrap();
        }
        let (mut keys, partner) = (Vec::new(), PARTNER.into());
        for number in 0..KEYS.min(size) {
            let (operator, user) = (service.operator(), id(number).into());
            keys.push(
                operator
                    .create_key(&partner, &user, None, None)
                    .await
                    .unwrap(),
            );
        }
        service.close().await;
        let pools = connection::connect(&database.url, 1, false).await.unwrap();
        Self {
            db: pools.write,
            keys,
            _watchers: pools.watchers,
            _database: database,
        }
    }
}

/// Every kind uses the same ids, so that one list of keys finds rows in each table.
pub fn id(number: usize) -> String {
    format!("{:010}", number + 1)
}

fn directory(partner: &str, size: usize) -> Value {
    let each = |make: &dyn Fn(String, usize) -> Value| -> Value {
        (0..size).map(|n| make(id(n), n + 1)).collect()
    };
    let mut roles = each(&|id, number| {
        json!({
            "uniqueId": id, "tenantId": partner, "scope": "CLIENT", "name": id,
            "clients": [{"uniqueId": id}], "users": [{"id": id}], "userGroups": [{"uniqueId": id}],
            "devices": [{"id": id}], "deviceGroups": [{"id": id}],
            "credentialSets": [{"uniqueId": id}], "permissions": [{"id": number}],
        })
    });
    roles.as_array_mut().unwrap().extend((0..size).map(|n| {
        json!({
            "uniqueId": format!("all-but-{n}"), "tenantId": partner, "name": format!("All but {n}"),
            "allClients": true, "excludedClients": [{"uniqueId": id(n)}],
        })
    }));
    json!({
        "partner": {"id": partner, "name": partner},
        "clients": each(&|id, _| json!({"uniqueId": id, "name": id})),
        "users": each(&|id, _| json!({"id": id, "tenantId": id, "loginName": id, "externalId": id})),
        "userGroups": each(&|id, _| json!({"uniqueId": id, "tenantId": id, "name": id, "users": [{"id": id}]})),
        "devices": each(&|id, _| json!({"id": id, "clientUniqueId": id, "generalInfo": {"hostName": id}})),
        "deviceGroups": each(&|id, _| json!({"id": id, "clientUniqueId": id, "name": id, "devices": [{"id": id}]})),
        "credentialSets": each(&|id, _| json!({"uniqueId": id, "clientUniqueId": id, "name": id})),
        "permissionSets": each(&|id, number| {
            json!({"id": number, "tenantId": partner, "scope": "CLIENT", "name": id, "actions": ["a:b"]})
        }),
        "roles": roles,
    })
}
