-- name: exists
SELECT EXISTS (SELECT FROM pg_tables WHERE schemaname = 'jmafeed_private' AND tablename = 'migrations');

-- name: applied
SELECT version FROM jmafeed_private.migrations;

-- name: prepare
SET LOCAL lock_timeout = 0;
SELECT pg_advisory_xact_lock(hashtext('jmafeed'), hashtext('migrations'));
-- Readers queue behind a migration that waits for a lock, so it must give up soon.
SET LOCAL lock_timeout = '100ms';
CREATE SCHEMA IF NOT EXISTS jmafeed_private;
CREATE TABLE IF NOT EXISTS jmafeed_private.migrations (
    version integer PRIMARY KEY,
    name text NOT NULL,
    applied_at timestamptz NOT NULL DEFAULT now()
);

-- name: record
-- $1 the migration's number; $2 its file name.
INSERT INTO jmafeed_private.migrations (version, name) VALUES ($1, $2);

-- name: session
-- Compiling a query costs more than running any of ours. The keep-alives make the server drop a
-- client that has vanished, and free its locks, within a minute.
-- Raising the derivation makes catalog/write/rederive.py go over what was stored before.
SET jmafeed.derivation = 1;
SET search_path = jmafeed_private;
SET timezone = 'UTC';
SET jit = off;
SET default_transaction_isolation = 'read committed';
SET tcp_keepalives_idle = 20;
SET tcp_keepalives_interval = 10;
SET tcp_keepalives_count = 3;

-- name: is_outdated
SELECT coalesce((SELECT min(derivation) FROM reports) < session_derivation(), false)
    OR EXISTS (SELECT FROM bulletins WHERE derivation < session_derivation() AND retired_at IS NULL)
    OR EXISTS (SELECT FROM unsettled_dossiers);

-- name: writer_session
-- Writers look rows up by index and keep their plans. A plan made while a table was small must not
-- go on scanning it once it has grown.
SET enable_seqscan = off;
SET plan_cache_mode = force_generic_plan;

-- name: live_session
-- A live telegram goes to the spool sooner than wait behind an import, and a daemon that freezes
-- in mid-transaction must not keep its locks from the other.
SET lock_timeout = '250ms';
SET idle_in_transaction_session_timeout = '10s';

-- name: is_read_only
SELECT current_setting('transaction_read_only')::boolean;
