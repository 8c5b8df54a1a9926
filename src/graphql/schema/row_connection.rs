//! Connections of items that are worked out, and are no stored objects.

/// Declares the connection and the edge for `$node`, which is made from a reference to an `$item`.
macro_rules! row_connection {
    ($(#[$($doc:tt)*])* $connection:ident of $edge:ident to $node:ident from $item:ty) => {
        struct $edge<'a>(&'a $crate::model::paging::Edge<$item>);

        impl JsonObject for $edge<'_> {}

        /// One item of a list.
        #[Object]
        impl $edge<'_> {
            /// Its place in the list, for `after` or `before`. It stays good if the item goes.
            fn cursor(&self) -> String {
                self.0.position.cursor()
            }

            /// The item.
            async fn node(&self, ctx: &Context<'_>) -> Result<Single<$node<'_>>> {
                Api(ctx).charge_for(1, 0).await?;
                Ok(Single($node(&self.0.item)))
            }
        }

        struct $connection($crate::model::paging::Slice<$item>);

        $(#[$($doc)*])*
        #[Object]
        impl $connection {
            /// The items on this page.
            async fn nodes(&self, ctx: &Context<'_>) -> Result<List<$node<'_>>> {
                Api(ctx).charge_for(self.0.edges.len(), 0).await?;
                Ok(self.0.items().map($node).collect())
            }

            /// The same items, each with its cursor.
            async fn edges(&self, ctx: &Context<'_>) -> Result<List<$edge<'_>>> {
                let cursors = self.0.edges.iter().map(|it| 2 * it.position.id.as_str().len());
                Api(ctx).charge_for(self.0.edges.len(), cursors.sum()).await?;
                Ok(self.0.edges.iter().map($edge).collect())
            }

            /// Where this page starts and ends.
            fn page_info(&self) -> $crate::graphql::schema::connection::PageInfo {
                (&self.0).into()
            }

            /// How many items are on all pages together. Counting goes through them all.
            fn total_count(&self) -> u64 {
                self.0.total.unwrap_or_default()
            }

            /// Whether the caller's rights may leave anything out. It never tells whether they do.
            fn restricted(&self) -> bool {
                self.0.restricted
            }
        }
    };
}

pub(super) use row_connection;
