//! The partner that `serve --demo` starts with.

use serde_json::Value;

pub const PATH: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/src/cli/sample_directory.json");

pub const PARTNER: &str = "msp_6";
pub const LAB: &str = "client_8";
pub const CORP: &str = "client_9";

/// The only user who holds a role at first: a full administrator.
pub const ADMIN: &str = "USR0000000001";
pub const NETWORK_LEAD: &str = "USR0000000011";
pub const DISPATCHER: &str = "USR0000000013";
pub const LAB_OPERATOR: &str = "USR0000000014";
pub const LAB_ADMIN: &str = "USR0000000029";
pub const CORP_OPERATOR: &str = "USR0000000031";

pub const PARTNER_STAFF: &str = "USRGRP-5dd6cb59-b4cf-083a-29f6-7f6fc2688fd3";
pub const LAB_STAFF: &str = "USRGRP-ab5afe06-0cca-9b8f-6053-357531f7d9ff";

pub const LAB_SWITCH: &str = "49429c1c-aba5-4c1a-92c5-dd66211a5b73";
pub const LAB_DESKTOP: &str = "ad0a218d-7512-435c-9b58-614470ee8658";
pub const LAB_SERVER: &str = "2912ca9f-5c62-451f-82a8-8c08ca9c9447";
pub const CORP_ROUTER: &str = "ec9ac14c-c566-41da-8b61-1452357b6506";

/// Holds the desktops, and is the parent of `LAB_WINDOWS_SERVERS`, which holds `LAB_SERVER`.
pub const LAB_WINDOWS: &str = "DGP-876f73a7-c0e4-409c-a757-5c64205ff97a";
pub const LAB_WINDOWS_SERVERS: &str = "DGP-7f2a0a45-21b2-45f9-a5d1-cb71ea990a9d";

pub const LAB_SSH: &str = "GxGJJk65Vr6mGUTx8uGBgMNx";
pub const CORP_SSH: &str = "y9rxRm4sMP6u5sWRKMqUu6cz";

pub const ADMIN_ROLE: &str = "ROLE-00000000-0000-4000-8000-000000000001";

pub fn directory() -> Value {
    serde_json::from_str(&std::fs::read_to_string(PATH).unwrap()).unwrap()
}

/// The four documented kinds of role, each with `tenantId`, `request` and `expected`.
pub fn documented_roles() -> Vec<Value> {
    serde_json::from_str(include_str!("../../fixtures/create-role.json")).unwrap()
}
