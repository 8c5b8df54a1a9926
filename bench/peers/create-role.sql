-- For pgbench: the rows that one createRole writes, with none of its reads.
\set partner random(0, :partners - 1)
\set client random(0, :clients - 1)
\set user :client * :users + random(0, :users - 10)
\set device :client * :devices + random(0, :devices - 20)
\set login :client * :credentialSets + random(0, :credentialSets - 3)
\set permission random(1, :permissionSets - 2)
\set stamp random(1, 4000000000000000000)

BEGIN;
UPDATE partners SET revision = revision + 1, previous_stamp = stamp, stamp = :stamp
    WHERE id = 'partner-' || :partner
    RETURNING id AS partner_id, revision, 'ROLE-' || gen_random_uuid() AS role_id \gset
INSERT INTO roles (partner_id, id, tenant_id, name_key, name, description, scope, default_role, version,
        all_clients, clients_only, all_devices, all_credentials, sort_key, search_text)
    VALUES (:partner_id, :role_id, :partner_id, 'sql ' || :revision, 'SQL ' || :revision, 'A new role',
        'CLIENT', false, 1, false, false, false, false,
        'sql ' || lpad(length(:revision::text)::text, 3, '0') || :revision, 'sql ' || :revision || chr(1));
INSERT INTO role_clients (partner_id, owner_id, target_id, since)
    VALUES (:partner_id, :role_id, 'client-' || :client, :revision);
INSERT INTO role_users (partner_id, owner_id, target_id, since)
    SELECT :partner_id, :role_id, 'user-' || (:user + n), :revision FROM generate_series(0, 9) n;
INSERT INTO role_devices (partner_id, owner_id, target_id, since)
    SELECT :partner_id, :role_id, 'device-' || (:device + n), :revision FROM generate_series(0, 19) n;
INSERT INTO role_credential_sets (partner_id, owner_id, target_id, since)
    SELECT :partner_id, :role_id, 'login-' || (:login + n), :revision FROM generate_series(0, 2) n;
INSERT INTO role_permission_sets (partner_id, owner_id, target_id, since)
    SELECT :partner_id, :role_id, lpad((:permission + n)::text, 10, '0'), :revision FROM generate_series(0, 2) n;
INSERT INTO audit_events (partner_id, revision, stamp, happened_at, actor_id, actor_tenant_id, source,
        operation, kind, object_id, tenant_id, after_json, entries_json)
    VALUES (:partner_id, :revision, :stamp, extract(epoch FROM now()) * 1e6, 'admin', :partner_id, :source,
        :operation, :kind, :role_id, :partner_id, :snapshot, :entries);
COMMIT;
