-- name: session
SELECT pg_backend_pid();
