-- name: last_telegram_id
SELECT coalesce(max(id), 0) FROM telegrams;

-- name: agrees
-- Whether a telegram after id $1 was both issued and received within $3 of the time $2.
SELECT EXISTS (
    SELECT FROM telegrams
    WHERE id > $1
      AND issued_at BETWEEN $2::timestamptz - $3::interval AND $2::timestamptz + $3::interval
      AND received_at BETWEEN $2::timestamptz - $3::interval AND $2::timestamptz + $3::interval);
