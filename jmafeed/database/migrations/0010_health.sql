-- What went wrong without a failure: a log that lost its end, and rounds that nobody issued.

CREATE TABLE rewinds (
    kept_seq bigint PRIMARY KEY,
    lost_seq bigint NOT NULL,
    noticed_at timestamptz NOT NULL DEFAULT now()
);

CREATE VIEW jmafeed.rewinds AS SELECT kept_seq, lost_seq, noticed_at FROM rewinds;
COMMENT ON VIEW jmafeed.rewinds IS 'Each time that the event log lost its end. A reader that had passed kept_seq before noticed_at should go back to it.';
COMMENT ON COLUMN jmafeed.rewinds.kept_seq IS 'The last event that survived. Later positions were given to new events.';
COMMENT ON COLUMN jmafeed.rewinds.lost_seq IS 'The last event that is known to have been lost.';
COMMENT ON COLUMN jmafeed.rewinds.noticed_at IS 'When jmafeed noticed.';

-- A round falls due a few minutes before it begins. One that waits for more catalog has no due_at.
-- After 30 days it is left out, or an experiment that was turned off would complain for years.
CREATE VIEW jmafeed.missed_rounds AS
SELECT subject, min(due_at) AS due_at, max(problem) AS problem
FROM job_requests
WHERE kind = 'round' AND due_at > now() - interval '30 days'
  AND (due_at < now() - interval '10 minutes' OR problem IS NOT NULL)
GROUP BY subject;
COMMENT ON VIEW jmafeed.missed_rounds IS 'Rounds whose forecast has failed, or has been due for ten minutes and is not issued.';
COMMENT ON COLUMN jmafeed.missed_rounds.subject IS 'The model, region, class and round.';
COMMENT ON COLUMN jmafeed.missed_rounds.due_at IS 'When it fell due, or after a failure when it is tried again.';
COMMENT ON COLUMN jmafeed.missed_rounds.problem IS 'Why the last attempt failed. NULL if no worker has finished one.';

CALL grant_like('jmafeed.rewinds', 'jmafeed.events');
CALL grant_like('jmafeed.missed_rounds', 'jmafeed.forecasts');
