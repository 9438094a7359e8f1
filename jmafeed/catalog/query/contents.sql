-- name: first_arrival
SELECT source, reference FROM jmafeed.telegrams ORDER BY id LIMIT 1;
