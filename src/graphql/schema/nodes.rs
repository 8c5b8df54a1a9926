//! The GraphQL types of stored objects. They refer to each other, so they are declared here, and
//! their resolvers are in a file for each.

use std::sync::Arc;

use crate::access::Visible;
use crate::graphql::context::Node;
use crate::model;

/// Declares a [`Node`] for each model type of the same name.
macro_rules! nodes {
    ($($name:ident),*) => {$(
        pub struct $name(pub(super) Visible<Arc<model::$name>>);

        impl Node for $name {
            type Entity = model::$name;

            fn new(entity: Visible<Arc<Self::Entity>>) -> Self {
                Self(entity)
            }
        }
    )*};
}

nodes!(
    ApiKey,
    Client,
    CredentialSet,
    Device,
    DeviceGroup,
    Partner,
    PermissionSet,
    Role,
    User,
    UserGroup
);
