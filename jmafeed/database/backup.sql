-- name: has_catalog
SELECT to_regclass('jmafeed.events') IS NOT NULL;

-- name: holds_data
SELECT EXISTS (SELECT FROM jmafeed.events) OR EXISTS (SELECT FROM jmafeed.telegrams)
    OR EXISTS (SELECT FROM jmafeed.stations);

-- name: dependent_views
SELECT string_agg(DISTINCT reader.oid::regclass::text, ', ')
FROM pg_depend d
JOIN pg_rewrite r ON r.oid = d.objid AND d.classid = 'pg_rewrite'::regclass
JOIN pg_class reader ON reader.oid = r.ev_class
CROSS JOIN pg_identify_object(d.refclassid, d.refobjid, 0) used
WHERE used.schema IN ('jmafeed', 'jmafeed_private')
  AND reader.relnamespace::regnamespace::text NOT IN ('jmafeed', 'jmafeed_private');

-- name: before_restore
-- Notes how far the ids had got, and who could read, and then drops the catalog.
SET client_min_messages = warning;
SET lock_timeout = '10s';
CREATE TEMPORARY TABLE used_ids AS
SELECT format('%I.%I', schemaname, sequencename) AS sequence, last_value FROM pg_sequences
WHERE schemaname = 'jmafeed_private' AND last_value IS NOT NULL;
CREATE TEMPORARY TABLE grants AS
SELECT relation, format(command, privilege_type,
    CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END) AS command
FROM (
    SELECT NULL AS relation, 'GRANT %s ON SCHEMA jmafeed TO %s' AS command, nspacl AS acl
    FROM pg_namespace WHERE nspname = 'jmafeed'
    UNION ALL
    SELECT format('jmafeed.%I', relname), format('GRANT %%s ON jmafeed.%I TO %%s', relname), relacl
    FROM pg_class WHERE relnamespace = to_regnamespace('jmafeed')
    UNION ALL
    SELECT NULL, 'ALTER DEFAULT PRIVILEGES IN SCHEMA jmafeed GRANT %s ON TABLES TO %s', defaclacl
    FROM pg_default_acl WHERE defaclnamespace = to_regnamespace('jmafeed') AND defaclobjtype = 'r'
) objects
CROSS JOIN aclexplode(acl)
WHERE grantee <> grantor;
DROP SCHEMA IF EXISTS jmafeed, jmafeed_private CASCADE;

-- name: after_restore
-- The ids go on from the replaced catalog's, so that none is given to a second thing.
DO $$
DECLARE
    version integer := (SELECT max(m.version) FROM jmafeed_private.migrations m);
    grant_again text;
BEGIN
    IF version > current_setting('jmafeed.newest_schema')::integer THEN
        RAISE 'the backup is at schema version %, newer than this program: upgrade jmafeed', version;
    END IF;
    PERFORM setval(u.sequence, u.last_value)
    FROM pg_temp.used_ids u
    JOIN pg_sequences s ON format('%I.%I', s.schemaname, s.sequencename) = u.sequence
    WHERE u.last_value > coalesce(s.last_value, 0);
    FOR grant_again IN SELECT command FROM pg_temp.grants
                       WHERE relation IS NULL OR to_regclass(relation) IS NOT NULL LOOP
        EXECUTE grant_again;
    END LOOP;
END $$;
