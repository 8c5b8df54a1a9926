//! The kinds of case that the writes aim at, and that the default seeds must meet.

/// An outcome, and how the caller held what the rule demands.
type Sides = &'static [(&'static str, &'static str)];

const UNTIL_THE_END: Sides = &[
    ("allowed", ", held ForAWhile"),
    ("allowed", ", held JustLongEnough"),
    ("refused", ", held TooBriefly"),
    ("refused", ", held Not"),
];
const NOW: Sides = &[("allowed", ", held ForAWhile"), ("refused", ", held Not")];
const FOR_GOOD: Sides = &[
    ("allowed", ", held ForGood"),
    ("refused", ", held TooBriefly"),
    ("refused", ", held Not"),
];
/// For a variant of a rule whose span is tried elsewhere.
const HELD_OR_NOT: Sides = &[("allowed", ", held ForGood"), ("refused", ", held Not")];
const WAIVED: Sides = &[("allowed", ", held Not")];
const BOTH: Sides = &[("allowed", ""), ("refused", "")];
const ALLOWED: Sides = &[("allowed", "")];
const REFUSED: Sides = &[("refused", "")];

/// Each rule as `demands` and `verdict` name it, with a mutation that can meet it.
#[rustfmt::skip]
const RULES: &[(&str, &str, Sides)] = &[
    ("give an assignment", "addToRole", UNTIL_THE_END),
    ("extend an assignment", "addToRole", UNTIL_THE_END),
    ("renew an assignment", "addToRole", UNTIL_THE_END),
    ("shorten an assignment", "addToRole", NOW),
    ("end an assignment", "removeFromRole", NOW),
    ("lend what is held directly", "addToRole", ALLOWED),
    ("lend what is held through a group", "addToRole", ALLOWED),
    ("pass on a role", "addToRole", BOTH),
    ("end what was passed on", "removeFromRole", ALLOWED),
    ("create a role with expiring holders", "createRole", UNTIL_THE_END),
    ("create a role with a lasting holder", "createRole", FOR_GOOD),
    ("create a role without holders", "createRole", FOR_GOOD),
    ("create a default role, held ForGood", "createRole", ALLOWED),
    ("create a default role, held TooBriefly", "createRole", REFUSED),
    ("change a role's fields, as it was", "updateRole", HELD_OR_NOT),
    ("change a role's fields, as it will be", "updateRole", HELD_OR_NOT),
    ("change a role's fields, held TooBriefly", "updateRole", REFUSED),
    ("change a role's lists, held TooBriefly", "updateRole", REFUSED),
    ("delete a role", "deleteRole", FOR_GOOD),
    ("roles, lacking only the partner", "updateRole", REFUSED),
    ("roles, lacking only future clients", "updateRole", REFUSED),
    ("roles, lacking only all devices", "updateRole", REFUSED),
    ("roles, lacking only all credential sets", "updateRole", REFUSED),
    ("roles, lacking only a whole device group", "addToRole", REFUSED),
    ("add actions", "updatePermissionSet", FOR_GOOD),
    ("remove actions", "updatePermissionSet", FOR_GOOD),
    ("add what a wildcard covers", "updatePermissionSet", WAIVED),
    ("add members", "addUsersToGroup", FOR_GOOD),
    ("add members (expired)", "addUsersToGroup", HELD_OR_NOT),
    ("remove members", "removeUsersFromGroup", FOR_GOOD),
    ("leave a group, held ForAWhile", "removeUsersFromGroup", ALLOWED),
    ("leave a group (expired), held Not", "removeUsersFromGroup", ALLOWED),
    ("leave a group with others, held TooBriefly", "removeUsersFromGroup", REFUSED),
    ("rename a user group", "updateUserGroup", FOR_GOOD),
    ("describe a user group", "updateUserGroup", WAIVED),
    ("delete a user group", "deleteUserGroup", FOR_GOOD),
    ("put devices in a group", "addDevicesToGroup", FOR_GOOD),
    ("put devices below a group", "addDevicesToGroup", HELD_OR_NOT),
    ("put devices further below", "addDevicesToGroup", HELD_OR_NOT),
    ("create a group under a parent", "createDeviceGroup", FOR_GOOD),
    ("rename a device group", "updateDeviceGroup", FOR_GOOD),
    ("rename a group below", "updateDeviceGroup", HELD_OR_NOT),
    ("deviceGroups, lacking only all devices", "updateDeviceGroup", REFUSED),
    ("describe a device group", "updateDeviceGroup", WAIVED),
    ("take devices out", "removeDevicesFromGroup", WAIVED),
    ("move a group in", "moveDeviceGroup", FOR_GOOD),
    ("move a group further below", "moveDeviceGroup", HELD_OR_NOT),
    ("move a group out", "moveDeviceGroup", WAIVED),
    ("deviceGroups, lacking only a whole device group", "moveDeviceGroup", REFUSED),
    ("delete a device group", "deleteDeviceGroup", FOR_GOOD),
    ("change a user", "updateUser", HELD_OR_NOT),
    ("change a login", "updateUser", FOR_GOOD),
    ("change a login (expired)", "updateUser", HELD_OR_NOT),
    ("change a login (expired) (through a group)", "updateUser", HELD_OR_NOT),
    ("change one's own login", "updateUser", BOTH),
    ("change one's own user, held ForAWhile", "updateUser", ALLOWED),
    ("switch off a user", "updateUser", WAIVED),
    ("switch off and change a user", "updateUser", HELD_OR_NOT),
    ("switch off a full administrator", "updateUser", BOTH),
    ("reactivate a user", "updateUser", HELD_OR_NOT),
    ("suspend a user", "suspendUser", WAIVED),
    ("suspend a full administrator", "suspendUser", BOTH),
    ("switch off a user who is suspended", "updateUser", WAIVED),
    ("reactivate a suspended user", "updateUser", HELD_OR_NOT),
    ("resume a user", "resumeUser", FOR_GOOD),
    ("move a user", "moveUser", FOR_GOOD),
    ("move one's own user, held ForAWhile", "moveUser", ALLOWED),
    ("move a device", "moveDevice", FOR_GOOD),
    ("move a device within a role's clients", "moveDevice", WAIVED),
    ("delete a user", "deleteUser", FOR_GOOD),
    ("revoke a key", "revokeApiKey", WAIVED),
    ("revoke one's own key", "revokeApiKey", ALLOWED),
    ("revoke one's own key with no right", "revokeApiKey", ALLOWED),
    ("revoke a full administrator's key", "revokeApiKey", BOTH),
    ("activate a client", "updateClient", HELD_OR_NOT),
    ("deactivate a client", "updateClient", FOR_GOOD),
    ("deactivate a client (expired)", "updateClient", HELD_OR_NOT),
    ("take another tenant's name", "updateClient", BOTH),
    ("rename one's own client", "updateClient", ALLOWED),
    ("users, beyond their client", "updateUser", WAIVED),
    ("userGroups, beyond their client", "deleteUserGroup", WAIVED),
    ("clients, beyond their client", "updateClient", WAIVED),
    ("delete an excluded client", "deleteClient", FOR_GOOD),
    ("clients, lacking only clients", "deleteClient", REFUSED),
    ("lock-out through roles", "updateRole", REFUSED),
    ("lock-out through permissionSets", "updatePermissionSet", REFUSED),
    ("lock-out through users", "updateUser", REFUSED),
    ("lock-out through suspendUser", "suspendUser", REFUSED),
    ("lock-out through moveUser", "moveUser", REFUSED),
    ("lock-out through userGroups", "removeUsersFromGroup", REFUSED),
    ("no right to createClient", "createClient", REFUSED),
    ("no right to createDevice", "createDevice", REFUSED),
    ("no right to updateUser", "updateUser", REFUSED),
    ("no right to suspendUser", "suspendUser", REFUSED),
    ("no right to resumeUser", "resumeUser", REFUSED),
    ("no right to moveUser", "moveUser", REFUSED),
    ("no right to moveUser, in one's own reach", "moveUser", REFUSED),
    ("no right to moveDevice", "moveDevice", REFUSED),
    ("no right to moveDevice, in one's own reach", "moveDevice", REFUSED),
    ("no right to updateDevice", "updateDevice", REFUSED),
    ("no right to updateDeviceGroup, in one's own reach", "updateDeviceGroup", REFUSED),
    ("no right to updateRole, in one's own reach", "updateRole", REFUSED),
    ("no right to revokeApiKey", "revokeApiKey", REFUSED),
    ("no right to issueApiKey, in one's own reach", "issueApiKey", REFUSED),
    ("no right to issueApiKey, for oneself", "issueApiKey", REFUSED),
];

/// Aimed at, but not worth several more seeds: it is met without the group, and as a refusal.
pub const TOO_RARE: &str = "allowed: change a login (expired) (through a group), held ForGood";

/// Its name in the tally, and a mutation that can meet it.
pub type Case = (String, &'static str);

pub fn required() -> Vec<Case> {
    let mut cases = Vec::new();
    for &(rule, mutation, sides) in RULES {
        for (outcome, held) in sides {
            cases.push((format!("{outcome}: {rule}{held}"), mutation));
        }
    }
    cases
}
