-- The same roles as one would model them for PostGraphile: one partner, single-column keys.

CREATE TABLE roles (
    id text COLLATE "C" PRIMARY KEY,
    tenant_id text COLLATE "C" NOT NULL,
    name text NOT NULL,
    description text
);
CREATE INDEX ON roles (tenant_id, id);

CREATE TABLE users (id text COLLATE "C" PRIMARY KEY, login_name text NOT NULL, email text);
CREATE TABLE devices (id text COLLATE "C" PRIMARY KEY, type text NOT NULL, host_name text);
CREATE TABLE credential_sets (id text COLLATE "C" PRIMARY KEY, name text NOT NULL, port integer);
CREATE TABLE permissions (id integer PRIMARY KEY, name text NOT NULL, actions text[] NOT NULL);

-- Each relation is a link table, and a function that the planner inlines and that PostGraphile
-- shows as a list on the role.
SELECT format($sql$
    CREATE TABLE role_%1$s (
        role_id text COLLATE "C" REFERENCES roles,
        target_id %2$s REFERENCES %1$s,
        PRIMARY KEY (role_id, target_id)
    );
    CREATE INDEX ON role_%1$s (target_id);
    CREATE FUNCTION roles_%1$s(role roles) RETURNS SETOF %1$s LANGUAGE sql STABLE AS $$
        SELECT target.* FROM role_%1$s link JOIN %1$s target ON target.id = link.target_id
        WHERE link.role_id = role.id
    $$;
    COMMENT ON FUNCTION roles_%1$s IS '@simpleCollections only';
$sql$, name, key)
FROM (VALUES
    ('users', 'text COLLATE "C"'),
    ('devices', 'text COLLATE "C"'),
    ('credential_sets', 'text COLLATE "C"'),
    ('permissions', 'integer')
) AS relations (name, key)
\gexec
