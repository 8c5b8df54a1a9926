//! Declares a type's resolvers once, for async-graphql and for the JSON writer.

/// Takes the place of `#[Object]`, and also implements [`JsonObject`](super::JsonObject).
///
/// A plain `fn` is a stored field, which the writer calls directly. It takes no arguments, and
/// returns a [`Stored`](super::Stored) type. An `async fn` is resolved by async-graphql.
/// Name a field by its resolver, as in `fn r#type`, and not with `#[graphql(name)]`.
macro_rules! object_with_stored_fields {
    ($(#[$($doc:tt)*])* impl $type:ident $(<$life:lifetime>)? { $($resolvers:tt)* }) => {
        $(#[$($doc)*])*
        #[async_graphql::Object]
        impl $type $(<$life>)? { $($resolvers)* }

        impl $crate::graphql::fast_path::JsonObject for $type $(<$life>)? {
            object_with_stored_fields!(@methods $($resolvers)*);
        }
    };

    // `$words` is `fn name` or `async fn name`.
    (@methods $($(#[$attribute:meta])* $($words:ident)+ ($($inputs:tt)*) -> $output:ty $body:block)*) => {
        fn is_stored(name: &str) -> bool {
            $(object_with_stored_fields!(@is name, $($words)+))||*
        }

        fn append_stored(&self, json: &mut Vec<u8>, ctx: &async_graphql::Context<'_>) -> bool {
            let name = $crate::graphql::fast_path::current_field(ctx).name.node.as_str();
            $(object_with_stored_fields!(@append self, json, ctx, name, $($words)+);)*
            false
        }
    };

    (@is $name:ident, async fn $resolver:ident) => { false };
    (@is $name:ident, fn $resolver:ident) => {{
        use $crate::graphql::fast_path::FieldName;
        const BUFFER: &FieldName = &FieldName::of(stringify!($resolver));
        const NAME: &str = BUFFER.as_str();
        $name == NAME
    }};

    (@append $self:ident, $json:ident, $ctx:ident, $name:ident, async fn $resolver:ident) => {};
    (@append $self:ident, $json:ident, $ctx:ident, $name:ident, fn $resolver:ident) => {
        if object_with_stored_fields!(@is $name, fn $resolver) {
            use $crate::graphql::fast_path::Stored as _;
            $self.$resolver($ctx).append_to($json, $ctx);
            return true;
        }
    };
}
pub(in crate::graphql) use object_with_stored_fields;

/// A resolver's name in GraphQL, worked out at compile time.
pub struct FieldName {
    bytes: [u8; 64],
    length: usize,
}

impl FieldName {
    /// `tenant_id` becomes `tenantId`, and `r#type` becomes `type`.
    pub const fn of(resolver: &str) -> Self {
        let mut rest = match resolver.as_bytes() {
            [b'r', b'#', rest @ ..] | rest => rest,
        };
        let (mut bytes, mut length) = ([0; 64], 0);
        loop {
            (bytes[length], rest) = match rest {
                [b'_', initial, rest @ ..] => (initial.to_ascii_uppercase(), rest),
                [letter, rest @ ..] => (*letter, rest),
                [] => return Self { bytes, length },
            };
            length += 1;
        }
    }

    pub const fn as_str(&self) -> &str {
        match str::from_utf8(self.bytes.split_at(self.length).0) {
            Ok(name) => name,
            Err(_) => "",
        }
    }
}

#[cfg(test)]
mod tests {
    use super::FieldName;

    #[test]
    fn a_field_is_named_after_its_resolver() {
        for (resolver, field) in [
            ("id", "id"),
            ("client_unique_id", "clientUniqueId"),
            ("r#type", "type"),
        ] {
            assert_eq!(FieldName::of(resolver).as_str(), field);
        }
    }
}
