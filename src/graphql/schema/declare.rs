//! Declares once what every connection field takes, and what every stored object has.
//!
//! Both macros take a type's ordinary resolvers, and then, under `#[connections]`, those that return
//! a connection. There, the parameter of type `ListArguments` stands for all the arguments of a list.

/// For the fields of `Query`.
macro_rules! query_fields {
    (
        #[Object] impl $type:ident { $($resolvers:tt)* }
        #[connections] impl $same:ident { $($connections:tt)* }
    ) => {
        $crate::graphql::schema::declare::with_list_arguments!(
            query_fields, [] $type { $($resolvers)* } $($connections)*
        );
    };
    (impl $type:ident { $($resolvers:tt)* }) => {
        #[async_graphql::Object]
        impl $type { $($resolvers)* }
    };
}

/// For the type of a stored object. It gains `nodeId`, `version` and `viewerCan`.
macro_rules! node_fields {
    (
        $(#[$($doc:tt)*])* impl $type:ident { $($resolvers:tt)* }
        $(#[connections] impl $same:ident { $($connections:tt)* })?
    ) => {
        use $crate::graphql::fast_path::object_with_stored_fields;

        $crate::graphql::schema::declare::with_list_arguments!(
            object_with_stored_fields, [$(#[$($doc)*])*] $type {
                /// Unique among all objects of any kind. `node(nodeId:)` finds it again.
                fn node_id(&self, ctx: &async_graphql::Context<'_>) -> $crate::model::AnyId {
                    $crate::graphql::schema::node_id::of_object(ctx, &self.0.upcast())
                }

                /// Starts at 1, and rises with every change to it or to a list of its own. A past state has 0.
                fn version(&self) -> i32 {
                    self.0.version()
                }

                $($resolvers)*

                /// What the caller may do to it.
                async fn viewer_can(&self) -> $crate::graphql::schema::viewer_can::ViewerCan {
                    $crate::graphql::schema::viewer_can::ViewerCan::of(&self.0.upcast())
                }
            }
            $($($connections)*)?
        );
    };
}

macro_rules! with_list_arguments {
    (
        $declare:ident, [$($doc:tt)*] $type:ident { $($resolvers:tt)* }
        $(
            $(#[$($field_doc:tt)*])*
            async fn $field:ident(
                &$self:ident,
                $ctx:ident: &Context<'_>,
                $list:ident: ListArguments
                $(, #[$($argument_doc:tt)*] $argument:ident: $argument_type:ty)* $(,)?
            ) -> Result<$connection:ty> { $($body:tt)* }
        )*
    ) => {
        $declare!($($doc)* impl $type {
            $($resolvers)*
            $(
                $(#[$($field_doc)*])*
                #[allow(clippy::too_many_arguments, reason = "each is an argument in GraphQL")]
                async fn $field(
                    &$self,
                    $ctx: &async_graphql::Context<'_>,
                    $(#[$($argument_doc)*] $argument: $argument_type,)*
                    #[graphql(desc = "A part of the name, whatever its letter case and accents, or a whole id. Users are also found by their names in any order or by e-mail address, and devices by IP address.")]
                    search: Option<String>,
                    #[graphql(desc = "By id, ascending, by default.")]
                    order_by: Option<$crate::graphql::schema::arguments::ListOrder>,
                    #[graphql(desc = "How many items from the start: 100 by default, at most 1,000.")]
                    first: Option<i32>,
                    #[graphql(desc = "Only items after this cursor, such as a page's `endCursor`.")]
                    after: Option<String>,
                    #[graphql(desc = "How many items from the end: at most 1,000.")]
                    last: Option<i32>,
                    #[graphql(desc = "Only items before this cursor, such as a page's `startCursor`.")]
                    before: Option<String>,
                ) -> Result<$connection> {
                    use $crate::graphql::schema::arguments::{ListArguments, PageArguments};
                    let page = PageArguments { first, after, last, before };
                    // Boxed, as every field of a type reserves room for the largest one's future.
                    futures_util::FutureExt::boxed(async move {
                        let $list = ListArguments::read($ctx, <$connection>::KIND, search, order_by, page)?;
                        $($body)*
                    })
                    .await
                }
            )*
        });
    };
}

pub(super) use {node_fields, query_fields, with_list_arguments};
