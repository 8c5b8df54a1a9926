//! The fields that each kind of sheet can fill, and what the common exports call them.

use super::options::SheetKind;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Field {
    Id,
    /// A login, a host name or a client's name. For a member it may be an id too.
    Name,
    /// These two stand in for an empty login, in this order.
    AccountName,
    CommonName,
    Tenant,
    FirstName,
    LastName,
    Email,
    Phone,
    Active,
    /// The same switch, asked the other way round.
    Inactive,
    Type,
    Addresses,
    GroupId,
    Group,
    /// Whether a member is a user, or something else such as a nested group.
    MemberType,
}

pub struct Spelling {
    pub field: Field,
    /// Its name in `--column` and in messages.
    pub name: &'static str,
    /// Best first. Those in one string are equally good, so a file with two of them is ambiguous.
    headers: &'static [&'static str],
}

impl Spelling {
    /// Lower is better.
    pub fn rank(&self, word: &str) -> Option<usize> {
        let has_word = |equals: &&str| equals.split(' ').any(|it| it == word);
        self.headers.iter().position(has_word)
    }
}

pub fn spellings(kind: SheetKind) -> &'static [Spelling] {
    match kind {
        SheetKind::Users => USERS,
        SheetKind::Devices => DEVICES,
        SheetKind::Clients => CLIENTS,
        SheetKind::UserGroupMembers => USER_GROUP_MEMBERS,
        SheetKind::DeviceGroupMembers => DEVICE_GROUP_MEMBERS,
    }
}

const fn spelled(field: Field, name: &'static str, headers: &'static [&'static str]) -> Spelling {
    Spelling {
        field,
        name,
        headers,
    }
}

const TENANT: Spelling = spelled(
    Field::Tenant,
    "tenant",
    &[
        "tenantid clientuniqueid clientid",
        "tenant tenantname client clientname customer customername",
    ],
);
pub const INACTIVE: Spelling = spelled(
    Field::Inactive,
    "inactive",
    &[
        "inactive disabled accountdisabled deactivated suspended blocked blocksignin blockcredential \
         isinactive isdisabled issuspended isblocked signinblocked blockedsignin",
    ],
);
const ACTIVE_HEADERS: &[&str] = &[
    "active isactive activated enabled isenabled accountenabled",
    "status accountstatus userstatus",
];
pub const ACTIVE: Spelling = spelled(Field::Active, "active", ACTIVE_HEADERS);
const ACCOUNT_NAME: Spelling = spelled(Field::AccountName, "accountName", &["samaccountname"]);
const COMMON_NAME: Spelling = spelled(Field::CommonName, "commonName", &["cn"]);
const MEMBER_TYPE: Spelling = spelled(
    Field::MemberType,
    "memberType",
    &["membertype", "objecttype", "objectclass", "odatatype"],
);
const EMAIL_HEADERS: &[&str] = &["email emailaddress mail primaryemail", "workemail"];

const USERS: &[Spelling] = &[
    spelled(Field::Id, "id", &["id", "objectid userid objectguid"]),
    spelled(
        Field::Name,
        "loginName",
        &[
            "loginname login",
            "userprincipalname upn",
            "username",
            "samaccountname",
        ],
    ),
    ACCOUNT_NAME,
    COMMON_NAME,
    TENANT,
    spelled(Field::FirstName, "firstName", &["firstname givenname"]),
    spelled(
        Field::LastName,
        "lastName",
        &["lastname surname familyname"],
    ),
    spelled(Field::Email, "email", EMAIL_HEADERS),
    spelled(
        Field::Phone,
        "phoneNumber",
        &[
            "phonenumber phone",
            "workphone officephone businessphone telephonenumber telephone",
            "mobilephone mobile",
        ],
    ),
    ACTIVE,
    INACTIVE,
];

const DEVICES: &[Spelling] = &[
    spelled(
        Field::Id,
        "id",
        &["id", "deviceid deviceuid", "objectid objectguid", "vmuuid"],
    ),
    spelled(
        Field::Name,
        "hostName",
        &[
            "hostname devicehostname generalinfohostname",
            "devicename computername",
            "name",
            "dnshostname fqdn",
            "vm vmname",
            "dnsname",
        ],
    ),
    TENANT,
    spelled(Field::Type, "type", &["type devicetype"]),
    spelled(
        Field::Addresses,
        "ipAddresses",
        &[
            "ipaddresses ipaddress ip generalinfoipaddresses",
            "intipaddress internalipaddress primaryip",
            "ipv4address primaryipv4",
            "primaryipaddress",
        ],
    ),
];

const CLIENTS: &[Spelling] = &[
    spelled(
        Field::Id,
        "uniqueId",
        &["uniqueid clientuniqueid", "id clientid tenantid customerid"],
    ),
    spelled(
        Field::Name,
        "name",
        &[
            "name clientname client",
            "tenant tenantname customer customername company companyname organization",
        ],
    ),
    spelled(Field::Active, "activated", ACTIVE_HEADERS),
    INACTIVE,
];

const USER_GROUP_MEMBERS: &[Spelling] = &[
    spelled(
        Field::GroupId,
        "groupId",
        &["groupid usergroupid groupuniqueid"],
    ),
    spelled(Field::Group, "group", &["group groupname usergroup"]),
    spelled(Field::Id, "memberId", &["memberid userid"]),
    spelled(
        Field::Name,
        "member",
        &[
            "member user loginname login",
            "userprincipalname upn memberobjectidorupn",
            "username",
            "samaccountname",
            "memberemail email emailaddress mail",
        ],
    ),
    ACCOUNT_NAME,
    COMMON_NAME,
    MEMBER_TYPE,
    TENANT,
];

const DEVICE_GROUP_MEMBERS: &[Spelling] = &[
    spelled(Field::GroupId, "groupId", &["groupid devicegroupid"]),
    spelled(Field::Group, "group", &["group groupname devicegroup"]),
    spelled(Field::Id, "memberId", &["memberid deviceid deviceuid"]),
    spelled(
        Field::Name,
        "member",
        &[
            "member device hostname devicehostname",
            "devicename computername",
        ],
    ),
    MEMBER_TYPE,
    TENANT,
];
