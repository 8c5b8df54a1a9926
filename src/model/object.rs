use std::sync::Arc;

use serde::{Deserialize, Deserializer};
use serde_json::Value;

use super::{
    AnyId, ApiKey, Client, CredentialSet, Device, DeviceGroup, Id, Kind, Partner, PermissionSet,
    Role, Scope, TenantId, User, UserGroup,
};

/// One of the types that an [`Object`] can hold.
pub trait Entity: Clone + Send + Sync + Into<Object> + 'static {
    const KIND: Kind;

    fn of(object: &Object) -> Option<&Arc<Self>>;

    fn of_mut(object: &mut Object) -> Option<&mut Self>;

    fn wrap(entity: Arc<Self>) -> Object;
}

macro_rules! objects {
    ($($kind:ident owned by $owner:ident,)*) => {
        /// A stored object of any kind. Cloning it is cheap.
        #[derive(Clone, Debug, PartialEq)]
        pub enum Object {
            $($kind(Arc<$kind>),)*
        }

        impl Object {
            /// An object with every other field at its default.
            pub fn blank(kind: Kind, id: &AnyId, owner: &TenantId) -> Self {
                let mut object = match kind {
                    $(Kind::$kind => Self::from($kind::default()),)*
                };
                object.place(id, owner);
                object
            }

            /// Reads the fields other than id and owner.
            pub fn deserialize_fields<'de, D: Deserializer<'de>>(
                kind: Kind,
                fields: D,
            ) -> Result<Self, D::Error> {
                match kind {
                    $(Kind::$kind => $kind::deserialize(fields).map(Self::from),)*
                }
            }

            /// The fields other than id and owner.
            pub fn fields(&self) -> serde_json::Result<Value> {
                match self {
                    $(Self::$kind(it) => serde_json::to_value(it),)*
                }
            }

            /// Sets id and owner. A tenant owns itself, so there `owner` is not used.
            pub fn place(&mut self, id: &AnyId, owner: &TenantId) {
                match self {
                    $(Self::$kind(it) => {
                        let it = Arc::make_mut(it);
                        it.$owner = owner.clone();
                        it.id = id.cast();
                    })*
                }
            }

            pub fn kind(&self) -> Kind {
                match self {
                    $(Self::$kind(_) => Kind::$kind,)*
                }
            }

            pub fn id_text(&self) -> &str {
                match self {
                    $(Self::$kind(it) => it.id.as_str(),)*
                }
            }

            pub fn id(&self) -> AnyId {
                match self {
                    $(Self::$kind(it) => it.id.cast(),)*
                }
            }

            /// The tenant that the object belongs to.
            pub fn owner(&self) -> &TenantId {
                match self {
                    $(Self::$kind(it) => &it.$owner,)*
                }
            }
        }

        $(
            impl From<$kind> for Object {
                fn from(entity: $kind) -> Self {
                    Self::$kind(Arc::new(entity))
                }
            }

            impl Entity for $kind {
                const KIND: Kind = Kind::$kind;

                fn of(object: &Object) -> Option<&Arc<Self>> {
                    match object {
                        Object::$kind(it) => Some(it),
                        _ => None,
                    }
                }

                fn wrap(entity: Arc<Self>) -> Object {
                    Object::$kind(entity)
                }

                fn of_mut(object: &mut Object) -> Option<&mut Self> {
                    match object {
                        Object::$kind(it) => Some(Arc::make_mut(it)),
                        _ => None,
                    }
                }
            }
        )*
    };
}

objects! {
    Partner owned by id,
    Client owned by id,
    User owned by tenant,
    UserGroup owned by tenant,
    Device owned by tenant,
    DeviceGroup owned by tenant,
    CredentialSet owned by tenant,
    PermissionSet owned by tenant,
    Role owned by tenant,
    ApiKey owned by tenant,
}

impl Object {
    pub fn typed_id<T>(&self) -> Id<T> {
        self.id().cast()
    }

    /// Roles and permission sets have one.
    pub fn scope(&self) -> Option<Scope> {
        match self {
            Self::Role(it) => Some(it.scope),
            Self::PermissionSet(it) => Some(it.scope),
            _ => None,
        }
    }

    pub fn set_scope(&mut self, scope: Scope) {
        match self {
            Self::Role(it) => Arc::make_mut(it).scope = scope,
            Self::PermissionSet(it) => Arc::make_mut(it).scope = scope,
            _ => {}
        }
    }

    /// What people call the object: a name, a login name or a host name.
    pub fn name(&self) -> &str {
        match self {
            Self::Partner(it) => &it.name,
            Self::Client(it) => &it.name,
            Self::User(it) => &it.login_name,
            Self::UserGroup(it) => &it.name,
            Self::Device(it) => it.general_info.host_name.as_deref().unwrap_or_default(),
            Self::DeviceGroup(it) => &it.name,
            Self::CredentialSet(it) => &it.name,
            Self::PermissionSet(it) => &it.name,
            Self::Role(it) => &it.name,
            Self::ApiKey(it) => it.name.as_deref().unwrap_or_default(),
        }
    }

    /// Roughly how many bytes of text the object holds, for bounding caches and answers.
    pub fn text_size(&self) -> usize {
        let size = |text: &Option<String>| text.as_ref().map_or(0, String::len);
        let rest = match self {
            Self::Partner(_) | Self::Client(_) | Self::ApiKey(_) => 0,
            Self::User(it) => {
                size(&it.first_name)
                    + size(&it.last_name)
                    + size(&it.email)
                    + size(&it.phone_number)
            }
            Self::UserGroup(it) => size(&it.description),
            Self::Device(it) => it.device_type.len() + size(&it.general_info.ip_addresses),
            Self::DeviceGroup(it) => size(&it.description),
            Self::CredentialSet(it) => size(&it.description) + size(&it.snmp_version),
            Self::PermissionSet(it) => {
                let actions = it.actions.iter().map(|action| action.as_str().len() + 32);
                size(&it.description) + actions.sum::<usize>()
            }
            Self::Role(it) => size(&it.description),
        };
        self.id_text().len() + self.owner().as_str().len() + self.name().len() + rest
    }
}
