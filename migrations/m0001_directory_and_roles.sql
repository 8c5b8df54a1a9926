-- Every primary and foreign key starts with the partner, so no row can refer across partners.
-- Secondary indexes start with the column that they are for: while a table has no statistics,
-- planners otherwise mistake any index that starts with the partner for the primary key.
--
-- {key} is text that sorts bytewise. Instants are microseconds since 1970. `name_key` and
-- `search_text` are folded in Rust.

CREATE TABLE partners (
    id {key} NOT NULL PRIMARY KEY,
    revision BIGINT NOT NULL DEFAULT 0,
    stamp BIGINT NOT NULL DEFAULT 0,
    previous_stamp BIGINT NOT NULL DEFAULT 0,
    last_client BIGINT NOT NULL DEFAULT 0,
    last_user BIGINT NOT NULL DEFAULT 0,
    last_permission_set BIGINT NOT NULL DEFAULT 0
){clustered};

-- The clients, and one row for the partner itself.
CREATE TABLE tenants (
    partner_id {key} NOT NULL REFERENCES partners (id),
    id {key} NOT NULL,
    name TEXT NOT NULL,
    name_key {key} NOT NULL,
    activated BOOLEAN NOT NULL,
    PRIMARY KEY (partner_id, id)
){clustered};

CREATE TABLE users (
    {owned},
    login_name TEXT NOT NULL,
    first_name TEXT,
    last_name TEXT,
    email TEXT,
    phone_number TEXT,
    active BOOLEAN NOT NULL,
    search_text TEXT NOT NULL,
    {owned_keys}
){clustered};
CREATE UNIQUE INDEX users_by_name ON users (name_key, partner_id);

CREATE TABLE user_groups (
    {owned},
    name TEXT NOT NULL,
    description TEXT,
    {owned_keys}
){clustered};

CREATE TABLE devices (
    {owned},
    device_type TEXT NOT NULL,
    host_name TEXT,
    ip_addresses TEXT,
    search_text TEXT NOT NULL,
    {owned_keys}
){clustered};

CREATE TABLE device_groups (
    {owned},
    name TEXT NOT NULL,
    description TEXT,
    created_at BIGINT NOT NULL,
    updated_at BIGINT NOT NULL,
    parent_id {key},
    {owned_keys},
    FOREIGN KEY (partner_id, parent_id) REFERENCES device_groups (partner_id, id)
        DEFERRABLE INITIALLY DEFERRED
){clustered};
CREATE INDEX device_groups_by_parent ON device_groups (parent_id, partner_id, id);

CREATE TABLE credential_sets (
    {owned},
    name TEXT NOT NULL,
    description TEXT,
    secure BOOLEAN NOT NULL,
    port INTEGER,
    snmp_version TEXT,
    auto_enable_mode BOOLEAN NOT NULL,
    universal BOOLEAN NOT NULL,
    sp_secure BOOLEAN NOT NULL,
    sp_port INTEGER,
    timeout_ms INTEGER,
    {owned_keys}
){clustered};

-- The id is the set's number, zero-padded to ten digits. Actions are separated by spaces.
CREATE TABLE permission_sets (
    {owned},
    name TEXT NOT NULL,
    description TEXT,
    scope TEXT NOT NULL CHECK (scope IN ('MSP', 'CLIENT')),
    actions TEXT NOT NULL,
    {owned_keys}
){clustered};

CREATE TABLE roles (
    {owned},
    name TEXT NOT NULL,
    description TEXT,
    scope TEXT NOT NULL CHECK (scope IN ('MSP', 'CLIENT')),
    default_role BOOLEAN NOT NULL,
    version INTEGER NOT NULL,
    all_clients BOOLEAN NOT NULL,
    clients_only BOOLEAN NOT NULL,
    all_devices BOOLEAN NOT NULL,
    all_credentials BOOLEAN NOT NULL,
    {owned_keys}
){clustered};
CREATE UNIQUE INDEX roles_by_name ON roles (name_key, partner_id, tenant_id);
CREATE INDEX roles_over_all_clients ON roles (partner_id, id) WHERE all_clients;

CREATE TABLE api_keys (
    {owned},
    user_id {key} NOT NULL,
    name TEXT,
    secret_hash TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    expires_at BIGINT,
    revoked_at BIGINT,
    {owned_keys},
    FOREIGN KEY (partner_id, user_id) REFERENCES users (partner_id, id)
){clustered};
CREATE INDEX api_keys_by_user ON api_keys (user_id, partner_id, id);

-- Only the partner is a foreign key: an event outlives what it describes.
CREATE TABLE audit_events (
    partner_id {key} NOT NULL REFERENCES partners (id),
    revision BIGINT NOT NULL,
    stamp BIGINT NOT NULL,
    happened_at BIGINT NOT NULL,
    actor_id {key},
    actor_tenant_id {key},
    source TEXT NOT NULL,
    operation TEXT NOT NULL,
    kind TEXT NOT NULL,
    object_id {key} NOT NULL,
    tenant_id {key} NOT NULL,
    before_json TEXT,
    after_json TEXT,
    -- Hashes of what the change touched, for caches. NULL stands for everything.
    touched TEXT,
    PRIMARY KEY (partner_id, revision)
);
CREATE INDEX audit_events_by_stamp ON audit_events (stamp, partner_id);
CREATE INDEX audit_events_by_object ON audit_events (object_id, partner_id, revision);
CREATE INDEX audit_events_by_tenant ON audit_events (tenant_id, partner_id, revision);
CREATE INDEX audit_events_by_actor ON audit_events (actor_id, partner_id, revision)
    WHERE actor_id IS NOT NULL;
