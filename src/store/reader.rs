//! Reads one partner's data: by id through the cache, and everything else from the database.

use std::slice;
use std::sync::Arc;

use futures_util::FutureExt;
use futures_util::future::try_join_all;
use sea_orm::DbBackend;

use super::answers::Answers;
use super::batched::{
    Batches, Fetcher, Gathering, KeyHolder, KeyHolderOf, Linked, LinksOf, ObjectOf, PlacementOf,
    PolicyOf, PrincipalOf, ProvisionedOf, WithExternalId,
};
use super::cache::{Cache, Cacheable};
use super::connection::Source;
use super::head::{Head, Heads};
use super::history::{History, Recallable, cut_at};
use super::moment::Moment;
use super::queries::{
    AuditLog, Backlinks, Criterion, Entries, Filter, Lists, Names, Past, Receipts, SignIns, Window,
};
use super::read_through::{ListsByOwner, ReadThrough};
use super::search_index::SearchIndex;
use crate::access::{Policy, Principal, Resource};
use crate::model::past::Then;
use crate::model::{
    AnyId, ApiKey, Entity, Error, Id, Kind, Map, Object, PartnerId, Provisioned, Record, Relation,
    Result, Role, Set, Suspension, TenantId, Timestamp, User, Versioned,
};

/// What all readers of one database share.
pub struct SharedReads {
    heads: Heads,
    batches: Fetcher,
    search_index: SearchIndex,
}

impl SharedReads {
    pub(super) fn new(search_index: SearchIndex, is_citus: bool) -> Self {
        Self {
            heads: Heads::new(is_citus),
            batches: Fetcher::default(),
            search_index,
        }
    }
}

/// It cannot write, and does not authorize: only the service layer ever holds one. A clone reads
/// the same moment, and watches for torn reads by itself.
#[derive(Clone)]
pub struct Reader {
    source: Source,
    shared: Arc<SharedReads>,
    moment: Moment,
    gathering: Option<Arc<Gathering>>,
    then: Option<Then>,
}

impl Reader {
    pub(super) fn new(source: Source, shared: Arc<SharedReads>) -> Self {
        Self {
            source,
            shared,
            moment: Moment::default(),
            gathering: None,
            then: None,
        }
    }

    /// The same partner, through another connection or at another moment.
    pub(super) fn through(&self, source: Source, moment: Moment) -> Self {
        Self::new(source, self.shared.clone()).at(moment)
    }

    pub(super) fn at(self, moment: Moment) -> Self {
        Self { moment, ..self }
    }

    /// With the cache as of every write that was acknowledged before this call. Anyone can name a
    /// partner, so nothing is kept for one that does not exist.
    pub(super) async fn with_latest(self, cache: &Cache) -> Result<Self> {
        let Some(head) = self.fetch_head().await? else {
            return Ok(self);
        };
        let view = cache.at(head, &self.source).await?;
        Ok(self.at(Moment::of(view)))
    }

    /// A reader for many tasks that run side by side. They share their batched queries, and each
    /// answer is kept for as long as the reader, so it is not for decisions that must see one moment.
    pub fn gathering(&self, most_rows: Option<usize>) -> Self {
        Self {
            gathering: Some(Arc::new(Gathering::new(most_rows))),
            ..self.clone()
        }
    }

    /// A reader of the partner as it was. It reads by id, and through a [`Scan`](super::Scan).
    pub async fn as_of(&self, instant: Timestamp) -> Result<Self> {
        let revision = cut_at(&self.source, instant).await?.revision;
        Ok(Self {
            then: Some(Then { instant, revision }),
            ..self.clone()
        })
    }

    /// A reader that notes what it reads, so that an answer made from that can be kept.
    pub fn with_trail(&self) -> Self {
        Self {
            source: self.source.with_trail(),
            ..self.clone()
        }
    }

    /// For when an answer also depends on something else, such as the time.
    pub fn lose_trail(&self) {
        if let Some(trail) = self.source.trail() {
            trail.lose();
        }
    }

    /// None without a cache, and once a write has overtaken this reader.
    pub fn answers(&self) -> Option<Answers<'_>> {
        Some(Answers {
            view: self.moment.unbroken_view()?,
            trail: self.source.trail(),
        })
    }

    pub(crate) fn then(&self) -> Option<Then> {
        self.then
    }

    pub fn today(&self) -> Self {
        Self {
            then: None,
            ..self.clone()
        }
    }

    pub(super) fn history(&self) -> Option<History<'_>> {
        self.then.map(|then| History {
            source: &self.source,
            revision: then.revision,
        })
    }

    pub fn partner(&self) -> &PartnerId {
        self.source.partner()
    }

    pub fn partner_tenant(&self) -> TenantId {
        self.partner().cast()
    }

    /// Whether a write landed between two of the statements so far. A decision made from them could
    /// combine states that never existed together, and must be made again on a snapshot.
    pub fn is_torn(&self) -> bool {
        self.moment.is_torn()
    }

    /// The partner's latest audit event.
    pub async fn head(&self) -> Result<Head> {
        self.lose_trail();
        let head = match self.moment.view() {
            Some(view) => Some(view.head()),
            None => self.fetch_head().await?,
        };
        head.ok_or_else(|| Error::not_found(Kind::Partner, &self.partner().cast()))
    }

    pub async fn versioned<T>(&self, kind: Kind, ids: &[Id<T>]) -> Result<Map<Id<T>, Versioned>> {
        self.batch(ObjectOf(kind), ids).await
    }

    pub async fn objects<T>(&self, kind: Kind, ids: &[Id<T>]) -> Result<Map<Id<T>, Object>> {
        let found = self.versioned(kind, ids).await?.into_iter();
        Ok(found.map(|(id, it)| (id, it.object)).collect())
    }

    pub async fn object(&self, kind: Kind, id: &AnyId) -> Result<Option<Object>> {
        Ok(self.objects(kind, slice::from_ref(id)).await?.remove(id))
    }

    pub async fn get<T: Entity>(&self, id: &Id<T>) -> Result<Option<Arc<T>>> {
        let object = self.object(T::KIND, &id.cast()).await?;
        Ok(object.as_ref().and_then(T::of).cloned())
    }

    /// Each list is in id order.
    pub async fn linked(&self, relation: Relation, owners: &[AnyId]) -> Result<ListsByOwner> {
        self.batch(Linked(relation), owners).await
    }

    /// The same for several relations, in their order.
    pub async fn linked_by_each(
        &self,
        wanted: &[(Relation, Vec<AnyId>)],
    ) -> Result<Vec<ListsByOwner>> {
        if self.then.is_none() {
            return self.read_through().lists(wanted).await;
        }
        let each = wanted
            .iter()
            .map(|(relation, owners)| self.linked(*relation, owners).boxed());
        try_join_all(Vec::from_iter(each)).await
    }

    pub async fn records(&self, kind: Kind, ids: &[AnyId]) -> Result<Map<AnyId, Record>> {
        let objects = self.objects(kind, ids).await?.into_values().collect();
        let records = self.with_links(kind, objects).await?.into_iter();
        Ok(records.map(|it| (it.object.id(), it)).collect())
    }

    pub async fn with_links(&self, kind: Kind, objects: Vec<Object>) -> Result<Vec<Record>> {
        let mut links = Map::default();
        if kind.relations().next().is_some() {
            let ids: Vec<_> = objects.iter().map(Object::id).collect();
            links = self.batch(LinksOf(kind), &ids).await?;
        }
        let record = |object: Object| Record {
            links: links.remove(&object.id()).unwrap_or_default(),
            object,
        };
        self.with_provisioned(kind, objects.into_iter().map(record).collect())
            .await
    }

    /// Adds what a directory has said of users or user groups.
    pub async fn with_provisioned(
        &self,
        kind: Kind,
        mut records: Vec<Record>,
    ) -> Result<Vec<Record>> {
        if Provisioned::KINDS.contains(&kind) && self.then.is_none() {
            let ids = Vec::from_iter(records.iter().map(|it| it.object.id()));
            let mut found = self.batches().ask(ProvisionedOf(kind), &ids).await?;
            for record in &mut records {
                let provisioned = found.remove(&record.object.id());
                record
                    .links
                    .set_provisioned(provisioned.unwrap_or_default());
            }
        }
        Ok(records)
    }

    /// Of those of `users` who are suspended.
    pub async fn suspensions(&self, users: &[AnyId]) -> Result<Map<AnyId, Suspension>> {
        if let Some(history) = self.history() {
            return history.suspensions(users).boxed().await;
        }
        let found = self.batches().ask(ProvisionedOf(Kind::User), users).await?;
        let suspended = |(id, it): (AnyId, Provisioned)| Some((id, it.suspension?));
        Ok(found.into_iter().filter_map(suspended).collect())
    }

    /// The keys that these users have issued, and that name them as their issuer.
    pub async fn keys_issued_by(&self, users: &[Id<User>]) -> Result<Vec<Arc<ApiKey>>> {
        let ids = self.backlinks().keys_issued_by(users).await?;
        let found = self.objects(Kind::ApiKey, &ids).await?;
        let keys = ids.iter().filter_map(|id| ApiKey::of(found.get(id)?));
        Ok(keys.filter(|it| it.issuer().is_some()).cloned().collect())
    }

    /// The users or user groups of any tenant that have exactly this external id.
    pub async fn with_external_id(&self, kind: Kind, external_id: &str) -> Result<Vec<AnyId>> {
        let key = AnyId::from(external_id);
        let mut found = self
            .batches()
            .ask(WithExternalId(kind), slice::from_ref(&key))
            .await?;
        Ok(found.remove(&key).unwrap_or_default())
    }

    /// Whether [`Reader::key_holder`] is quicker than asking for its three parts. The cache keeps those
    /// apart, and SQLite takes longer over the one large statement than over three.
    pub fn prefers_key_holder(&self) -> bool {
        self.moment.view().is_none() && self.source.backend() == DbBackend::Postgres
    }

    /// In one statement, past the cache. None if it is not a user's key with this hash, or is
    /// revoked. The caller must still check each expiry.
    pub async fn key_holder(
        &self,
        key: &Id<ApiKey>,
        hash: &str,
        now: Timestamp,
    ) -> Result<Option<KeyHolder>> {
        debug_assert!(self.then.is_none(), "this would be today's");
        let question = KeyHolderOf::question(key, hash, now);
        let asked = Set::from_iter([question.clone()]);
        let (stamp, mut found) = self.batches().dated(KeyHolderOf, &asked).await?;
        stamp.inspect(|it| _ = self.moment.saw_stamp(*it));
        Ok(found.remove(&question))
    }

    pub async fn principals(&self, users: &[Id<User>]) -> Result<Map<Id<User>, Arc<Principal>>> {
        self.batch(PrincipalOf, users).await
    }

    pub async fn policies(&self, roles: &[Id<Role>]) -> Result<Map<Id<Role>, Arc<Policy>>> {
        self.batch(PolicyOf, roles).await
    }

    /// Objects as the decision sees them: devices and device groups come with their groups.
    pub async fn resources(&self, kind: Kind, ids: &[AnyId]) -> Result<Map<AnyId, Arc<Resource>>> {
        if matches!(kind, Kind::Device | Kind::DeviceGroup) {
            return self.batch(PlacementOf(kind), ids).await;
        }
        let objects = self.objects(kind, ids).await?.into_iter();
        let resources = objects.map(|(id, object)| (id, Arc::new(Resource::of(&object))));
        Ok(resources.collect())
    }

    pub async fn list(
        &self,
        kind: Kind,
        criteria: &[Criterion],
        window: &Window,
    ) -> Result<Vec<Object>> {
        let filter = Filter::new(kind, criteria.to_vec());
        let found = self.lists().window(&filter, window).await?;
        Ok(found.into_iter().map(|it| it.object).collect())
    }

    pub fn lists(&self) -> Lists<'_> {
        debug_assert!(self.then.is_none(), "these would be today's");
        Lists {
            source: &self.source,
            moment: &self.moment,
            search_index: &self.shared.search_index,
        }
    }

    pub fn backlinks(&self) -> Backlinks<'_> {
        debug_assert!(self.then.is_none(), "these would be today's");
        Backlinks(self.batches())
    }

    pub fn entries(&self) -> Entries<'_> {
        Entries(&self.source)
    }

    pub fn names(&self) -> Names<'_> {
        Names(&self.source)
    }

    pub fn receipts(&self) -> Receipts<'_> {
        Receipts(&self.source)
    }

    pub fn sign_ins(&self) -> SignIns<'_> {
        SignIns(&self.source)
    }

    pub fn audit_log(&self) -> AuditLog<'_> {
        AuditLog(&self.source)
    }

    pub fn past(&self) -> Past<'_> {
        Past(self.batches())
    }

    fn batches(&self) -> Batches<'_> {
        Batches {
            source: &self.source,
            fetcher: &self.shared.batches,
            gathering: self.gathering.as_deref(),
        }
    }

    fn read_through(&self) -> ReadThrough<'_> {
        ReadThrough {
            moment: &self.moment,
            batches: self.batches(),
        }
    }

    async fn fetch_head(&self) -> Result<Option<Head>> {
        self.shared.heads.fetch(&self.source).await
    }

    /// The answer for each of `ids` that has one, from the cache or else in one statement.
    async fn batch<Q: Cacheable + Recallable, T>(
        &self,
        query: Q,
        ids: &[Id<T>],
    ) -> Result<Map<Id<T>, Q::Value>> {
        if let Some(history) = self.history() {
            let ids = Vec::from_iter(Set::from_iter(ids.iter().map(Id::cast)));
            let found = query.recall(history, &ids).boxed().await?.into_iter();
            return Ok(found.map(|(id, value)| (id.cast(), value)).collect());
        }
        self.read_through().ask(query, ids).await
    }
}
