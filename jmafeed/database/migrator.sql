-- name: open_transactions
-- The oldest first. Only a privileged role is told when another role's transaction began.
SELECT held.transaction, held.pid,
       coalesce('pid ' || held.pid, 'a two-phase commit') || coalesce(
           ' (' || nullif(concat_ws(', ', 'role ' || a.usename, nullif(a.application_name, ''),
               'since ' || to_char(a.xact_start, 'YYYY-MM-DD"T"HH24:MI:SS"Z"')), '') || ')', '')
           AS description
FROM (
    SELECT DISTINCT l.virtualtransaction AS transaction, l.pid
    FROM pg_locks l
    JOIN pg_class c ON c.oid = l.relation
    JOIN pg_namespace n ON n.oid = c.relnamespace
    WHERE l.granted AND l.pid IS DISTINCT FROM pg_backend_pid()
      AND l.database = (SELECT oid FROM pg_database WHERE datname = current_database())
      AND n.nspname IN ('jmafeed', 'jmafeed_private')
) held
LEFT JOIN pg_stat_activity a USING (pid)
ORDER BY a.xact_start, held.pid;
