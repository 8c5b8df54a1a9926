//! The directory that a run starts from: a fixed cast of callers, and random objects around them.

use fastrand::Rng;
use serde_json::{Value, json};

use super::generate::{Generator, MANAGER, free_id, merged};
use super::model::Model;
use super::state::{PARTNER, instant};

/// | User | Is |
/// | --- | --- |
/// | 10 | a full administrator, in some directories only through a group |
/// | 11 | a manager of everything, who may also do anything on one device group |
/// | 12 | free to do anything in one client, and a manager of the rest for a while |
/// | 13, 14 | administrators for a while, directly and through a group |
/// | 15 | HR, with only `users:manage` |
/// | 16 | a manager, who may do anything on the devices of that group but not on the group |
/// | 17 | HR too, and on call but between two windows |
/// | 18 | in some directories a second full administrator, through a group |
/// | 19 | a client's user, whose role may have expired and whose client may be switched off |
/// | 20 | switched off, in the group of 14, and with assignments that soon end |
/// | 21 | an editor of roles who views all but credentials, and manages one device group |
/// | 22 | another client's user, with the role of 19 through a group |
/// | 23 | that client's own manager, who for a while shares a role with 19 |
/// | 24 | suspended, with the devices of 16, and in some directories inactive too |
///
/// Clients 12 and 13 own nothing and are excluded from a role, so deleting them is guarded.
fn cast(rng: &mut Rng) -> Value {
    let (client_is_on, role_has_expired) = (rng.bool(), rng.bool());
    let suspension = json!({
        "active": false, "suspended": true, "suspensionReason": "Left", "activeWhenResumed": rng.bool(),
    });
    let client =
        |id| json!({"uniqueId": id, "name": id, "activated": client_is_on || id != "client11"});
    let user = |number| {
        let id = format!("user{number}");
        let tenant = match number {
            19 => "client11",
            22 | 23 => "client10",
            _ => PARTNER,
        };
        let user = json!({"id": id, "tenantId": tenant, "loginName": id, "active": number != 20});
        if number == 24 {
            merged(user, suspension.clone())
        } else {
            user
        }
    };
    let user_group =
        |id, users: Value| json!({"uniqueId": id, "tenantId": PARTNER, "name": id, "users": users});
    let device = |id| json!({"id": id, "clientUniqueId": "client10"});
    let device_group = |id, more| merged(merged(device(id), json!({"name": id})), more);
    let set = |id, scope, actions: &[&str]| json!({"id": id, "tenantId": PARTNER, "name": "Set", "scope": scope, "actions": actions});
    let role = |id, set, more| {
        let everywhere = json!({
            "uniqueId": id, "tenantId": PARTNER, "name": id, "scope": "MSP", "permissions": [{"id": set}],
            "allClients": true, "allDevices": true, "allCredentials": true,
        });
        merged(everywhere, more)
    };
    let in_one_client = |id, set, more| {
        let reach = json!({"allClients": false, "clients": [{"uniqueId": "client10"}]});
        merged(role(id, set, reach), more)
    };
    let mut administrators = vec![json!({"id": "user13", "expiresAt": instant(4)})];
    let through_group = rng.choice([None, Some("user10"), Some("user18")]).unwrap();
    if through_group != Some("user10") {
        administrators.push(json!({"id": "user10"}));
    }
    let through_group = through_group.map(|id| json!({"id": id}));
    json!({
        "partner": {"id": PARTNER, "name": "Partner"},
        "clients": (["client10", "client11", "client12", "client13"].map(client)),
        "users": (10..=24).map(user).collect::<Vec<_>>(),
        "userGroups": [
            user_group("userGroup10", json!([{"id": "user14"}, {"id": "user20"}])),
            user_group("userGroup11", json!([{"id": "user17"}])),
            user_group("userGroup12", json!(through_group.as_slice())),
            merged(user_group("userGroup13", json!([{"id": "user22"}])), json!({"tenantId": "client10"})),
        ],
        "devices": (["device10", "device11"].map(device)),
        "deviceGroups": [
            device_group("deviceGroup10", json!({"devices": [{"id": "device10"}]})),
            device_group("deviceGroup11", json!({"parent": {"id": "deviceGroup10"}})),
            device_group("deviceGroup12", json!({"devices": [{"id": "device11"}]})),
            device_group("deviceGroup13", json!({"parent": {"id": "deviceGroup11"}})),
        ],
        "credentialSets": [{"uniqueId": "credentialSet10", "clientUniqueId": "client10", "name": "Login"}],
        "permissionSets": [
            set(10, "MSP", &["*"]), set(11, "MSP", &MANAGER), set(12, "CLIENT", &MANAGER),
            set(13, "MSP", &["users:manage"]), set(14, "MSP", &["scripts:run"]),
            set(15, "CLIENT", &["scripts:run"]), set(16, "MSP", &["users:view"]),
            set(17, "MSP", &["roles:manage", "clients:view", "users:view", "devices:view"]),
        ],
        "roles": [
            role("role10", 10, json!({
                "users": administrators,
                "userGroups": [{"uniqueId": "userGroup10", "expiresAt": instant(6)}, {"uniqueId": "userGroup12"}],
            })),
            role("role11", 11, json!({
                "users": [{"id": "user11"}, {"id": "user12", "expiresAt": instant(8)}, {"id": "user16"}],
            })),
            in_one_client("role12", 10, json!({"users": [{"id": "user12"}]})),
            role("role13", 13, json!({"users": [{"id": "user15"}, {"id": "user17"}]})),
            in_one_client("role14", 10, json!({
                "users": [{"id": "user11"}, {"id": "user21"}, {"id": "user20", "expiresAt": instant(2)}],
                "clientsOnly": true, "allDevices": false, "allCredentials": false, "deviceGroups": [{"id": "deviceGroup10"}],
            })),
            in_one_client("role15", 10, json!({
                "users": [{"id": "user16"}, {"id": "user24"}, {"id": "user20", "expiresAt": instant(3)}],
                "clientsOnly": true, "allDevices": false, "devices": [{"id": "device10"}, {"id": "device11"}],
            })),
            role("role16", 14, json!({
                "userGroups": [{"uniqueId": "userGroup11", "expiresAt": instant(0)}],
                "excludedClients": [{"uniqueId": "client12"}],
            })),
            role("role17", 15, json!({
                "scope": "CLIENT", "users": [{"id": "user19", "expiresAt": role_has_expired.then(|| instant(0))}],
                "userGroups": [{"uniqueId": "userGroup13"}],
            })),
            role("role18", 17, json!({"users": [{"id": "user21"}]})),
            in_one_client("role19", 16, json!({"allCredentials": false, "credentialSets": [{"uniqueId": "credentialSet10"}]})),
            role("role20", 14, json!({"allDevices": false, "allCredentials": false, "excludedClients": [{"uniqueId": "client13"}]})),
            in_one_client("role21", 12, json!({"scope": "CLIENT", "users": [{"id": "user23"}]})),
            role("role22", 15, json!({
                "scope": "CLIENT",
                "users": [
                    {"id": "user19", "expiresAt": role_has_expired.then(|| instant(0))},
                    {"id": "user23", "expiresAt": instant(5)},
                ],
            })),
        ],
    })
}

pub fn directory(rng: &mut Rng) -> Value {
    let mut directory = cast(rng);
    let sizes = [
        ("users", 3),
        ("userGroups", 3),
        ("devices", 4),
        ("deviceGroups", 3),
        ("credentialSets", 1),
        ("permissionSets", 4),
        ("roles", 4),
    ];
    for (kind, size) in sizes {
        for _ in 0..size {
            let model = Model::new(&directory, 0);
            let mut generator = Generator {
                rng,
                known: model.objects.iter().collect(),
                earliest: 0,
                own_ends: Vec::new(),
            };
            let id = free_id(&model, kind);
            // Crowding the first clients makes for deep groups.
            let client = ["client10", "client10", "client10", "client11", "client11"]
                [generator.rng.usize(..5)];
            let (owner, tenant) = match kind {
                "devices" | "deviceGroups" | "credentialSets" => {
                    (json!({"clientUniqueId": client}), client)
                }
                _ if generator.chance(if kind == "users" { 15 } else { 60 }) => {
                    (json!({"tenantId": PARTNER}), PARTNER)
                }
                _ => (json!({"tenantId": client}), client),
            };
            let fields = if kind == "roles" {
                let scope = generator.scope(tenant);
                merged(
                    generator.role(tenant, scope),
                    json!({"uniqueId": id, "name": id, "scope": scope}),
                )
            } else {
                generator.plain(kind, &id, tenant)
            };
            directory[kind]
                .as_array_mut()
                .unwrap()
                .push(merged(fields, owner));
        }
    }
    directory
}
