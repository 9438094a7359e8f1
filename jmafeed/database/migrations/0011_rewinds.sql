-- The times that the event log was found to have lost its end, as after a failover or a restore.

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
