/// Relates an entity to the one that it belongs to, in both directions.
macro_rules! belongs_to {
    ($parent:ty, $relation:expr) => {
        impl sea_orm::Related<$parent> for Entity {
            fn to() -> sea_orm::RelationDef {
                sea_orm::RelationTrait::def(&$relation)
            }
        }

        impl sea_orm::Related<Entity> for $parent {
            fn to() -> sea_orm::RelationDef {
                sea_orm::RelationTrait::def(&$relation).rev()
            }
        }
    };
}
pub(super) use belongs_to;
