//! The rules for the three kinds of role.

use super::Known;
use super::references::check_list;
use crate::access::Policy;
use crate::model::{Fault, Kind, Object, Relation, Role, Scope, TenantId, limits};
use crate::service::Edits;

pub fn check(partner: &TenantId, role: &Role, edits: &mut Edits, known: &Known) {
    let of_client = role.tenant != *partner;
    if of_client {
        // A client's role always names that client, which therefore needs no look-up.
        edits.remove(Relation::Clients, [role.tenant.cast()]);
        check_client_flags(role, edits);
    } else {
        check_partner_flags(role, edits);
    }
    if role.clients_only && role.scope == Scope::Client {
        edits.violations.add(
            "clientsOnly",
            Fault::WrongScope,
            "is only for roles with the scope MSP",
        );
    }
    supersedes(edits, role.all_devices, "allDevices", Relation::Devices);
    supersedes(
        edits,
        role.all_devices,
        "allDevices",
        Relation::DeviceGroups,
    );
    supersedes(
        edits,
        role.all_credentials,
        "allCredentials",
        Relation::CredentialSets,
    );

    let mut policy = Policy::new(partner, role, &edits.links, Vec::new());
    if of_client {
        // A wrong scope is reported once, not again for every holder.
        policy.scope = Scope::Client;
    }
    for relation in Kind::Role.relations() {
        if edits.links.len(relation) > limits::REFERENCES_PER_LIST {
            let message = format!("holds at most {} references", limits::REFERENCES_PER_LIST);
            edits
                .violations
                .add(relation.field(), Fault::TooLarge, message);
        }
        check_list(edits, relation, known, |target| {
            misfit(partner, role, &policy, relation, target)
        });
    }
    if of_client {
        edits
            .links
            .insert(Relation::Clients, role.tenant.cast(), None);
    }
}

fn check_client_flags(role: &Role, edits: &mut Edits) {
    const PARTNER_ONLY: &str = "is only for a partner's roles";
    if role.scope == Scope::Msp {
        edits
            .violations
            .add("scope", Fault::WrongScope, format!("MSP {PARTNER_ONLY}"));
    }
    if role.all_clients {
        edits
            .violations
            .add("allClients", Fault::WrongScope, PARTNER_ONLY);
    }
    if !edits.links.take(Relation::ExcludedClients).is_empty() {
        edits
            .violations
            .add("excludedClients", Fault::WrongScope, PARTNER_ONLY);
    }
}

fn check_partner_flags(role: &Role, edits: &mut Edits) {
    supersedes(edits, role.all_clients, "allClients", Relation::Clients);
    if !role.all_clients && !edits.links.get(Relation::ExcludedClients).is_empty() {
        edits.violations.add(
            "excludedClients",
            Fault::Contradictory,
            "needs allClients to be true",
        );
    }
}

fn supersedes(edits: &mut Edits, set: bool, flag: &str, list: Relation) {
    if set && !edits.links.get(list).is_empty() {
        let message = format!("must be empty when {flag} is true");
        edits
            .violations
            .add(list.field(), Fault::Contradictory, message);
    }
}

fn misfit(
    partner: &TenantId,
    role: &Role,
    policy: &Policy,
    relation: Relation,
    target: &Object,
) -> Option<(Fault, &'static str)> {
    let owner = target.owner();
    let wrong_tenant = |fits: bool, why| (!fits).then_some((Fault::WrongTenant, why));
    match (relation, target) {
        (Relation::Clients, _) => wrong_tenant(
            role.tenant == *partner,
            "is not the client that owns this role",
        ),
        (Relation::ExcludedClients, _) => None,
        (Relation::Users | Relation::UserGroups, _) => {
            let why = match policy.scope {
                Scope::Msp => "must belong to the partner to hold a role with the scope MSP",
                Scope::Client => "must belong to one of the role's clients to hold it",
            };
            wrong_tenant(policy.is_for(partner, owner), why)
        }
        (_, Object::PermissionSet(set)) => {
            let usable = *owner == role.tenant || owner == partner;
            let wrong_scope = (Fault::WrongScope, "has another scope than the role");
            wrong_tenant(
                usable,
                "belongs to neither the role's tenant nor its partner",
            )
            .or((set.scope != role.scope).then_some(wrong_scope))
        }
        _ => wrong_tenant(
            policy.tenants.contains(owner),
            "does not belong to one of the role's clients",
        ),
    }
}
