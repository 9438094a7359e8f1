-- What `jmafeed.open_catalog()` reads besides the catalog, for a role that sees only this schema.

CREATE VIEW jmafeed.consumers AS
SELECT name, seq, greatest(0, (SELECT coalesce(max(seq), 0) FROM events) - seq) AS lag
FROM consumers;
COMMENT ON VIEW jmafeed.consumers IS 'How far each sink, and the experiment, has read the event log.';
COMMENT ON COLUMN jmafeed.consumers.name IS 'The name of the sink, or experiment.';
COMMENT ON COLUMN jmafeed.consumers.seq IS 'The last event that it has handled.';
COMMENT ON COLUMN jmafeed.consumers.lag IS 'How many events it is behind.';

CREATE VIEW jmafeed.job_problems AS
SELECT DISTINCT ON (kind, subject) kind, subject, problem
FROM job_requests WHERE problem IS NOT NULL ORDER BY kind, subject, id DESC;
COMMENT ON VIEW jmafeed.job_problems IS 'The experiment''s jobs that have failed or wait for more catalog.';
COMMENT ON COLUMN jmafeed.job_problems.kind IS 'What the job does.';
COMMENT ON COLUMN jmafeed.job_problems.subject IS 'The round, model or forecast that it works on.';
COMMENT ON COLUMN jmafeed.job_problems.problem IS 'Why its newest attempt did not finish.';

CREATE VIEW jmafeed.blobs AS SELECT sha256, deflated FROM blobs;
COMMENT ON VIEW jmafeed.blobs IS 'The packed grids, rates and parameters of forecasts. jmafeed unpacks them.';
COMMENT ON COLUMN jmafeed.blobs.sha256 IS 'The digest of the content before compression.';
COMMENT ON COLUMN jmafeed.blobs.deflated IS 'The content, compressed with zlib.';

CREATE VIEW jmafeed.forecast_blobs AS
SELECT f.id AS forecast_id, f.grid, f.rates, p.parameters
FROM forecasts f
LEFT JOIN fits p ON p.id = f.fit_id;
COMMENT ON VIEW jmafeed.forecast_blobs IS 'Which blobs make up each forecast.';
COMMENT ON COLUMN jmafeed.forecast_blobs.forecast_id IS 'The id in forecasts.';
COMMENT ON COLUMN jmafeed.forecast_blobs.grid IS 'The sha256 in blobs of its cells and magnitude bins.';
COMMENT ON COLUMN jmafeed.forecast_blobs.rates IS 'The sha256 in blobs of its rates.';
COMMENT ON COLUMN jmafeed.forecast_blobs.parameters IS 'The sha256 in blobs of its fitted parameters. NULL for a submission.';

CALL grant_like('jmafeed.consumers', 'jmafeed.events');
CALL grant_like('jmafeed.job_problems', 'jmafeed.forecasts');
CALL grant_like('jmafeed.blobs', 'jmafeed.forecasts');
CALL grant_like('jmafeed.forecast_blobs', 'jmafeed.forecasts');
