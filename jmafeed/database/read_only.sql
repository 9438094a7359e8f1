-- name: session
-- Views are named with their schema, so the owner sees no more here than a read-only role does.
SET default_transaction_read_only = on;
SET search_path = pg_catalog;
SET timezone = 'UTC';
SET jit = off;

-- name: has_catalog
SELECT EXISTS (SELECT FROM pg_namespace WHERE nspname = 'jmafeed');
