-- Each model's gain over all its rounds. forecast/evaluation/pooling.py computes the same for a
-- backtest, which has no database, and a test holds the two equal.

CREATE VIEW jmafeed.scoreboard AS
WITH rounds AS (
    SELECT e.region, e.approximate_region, e.class, e.model, e.kind, e.retrospective,
           e.provisional, e.observed, e.expected, e.tests, a.id IS NOT NULL AS compared,
           -- The round's log-likelihood less the reference's. With no earthquake, a log-likelihood
           -- is minus the expected number. NULL if a zero rate met an earthquake.
           CASE WHEN a.id = e.forecast_id THEN 0
                WHEN e.observed = 0 THEN a.expected * e.elapsed_share - e.expected
                ELSE e.information_gain * e.observed END AS log_likelihood_ratio
    FROM jmafeed.evaluations e
    -- The uniform model's own rounds are compared with themselves.
    LEFT JOIN forecasts a ON a.id = CASE WHEN e.kind = 'round' AND e.model = 'uniform'
                                         THEN e.forecast_id ELSE e.against_id END
    -- Updates overlap, so they would count an earthquake many times.
    WHERE e.latest AND e.kind <> 'update'
)
SELECT region, approximate_region, class, model, kind, retrospective,
       count(*) AS rounds,
       sum(observed) AS observed,
       sum(expected) AS expected,
       -- A round whose gain is infinite must not drop out of either mean.
       CASE WHEN count(log_likelihood_ratio) = count(*) FILTER (WHERE compared)
            THEN sum(log_likelihood_ratio) / nullif(sum(observed) FILTER (WHERE compared), 0)
       END AS information_gain,
       CASE WHEN count(log_likelihood_ratio) = count(*) FILTER (WHERE compared)
            THEN avg(log_likelihood_ratio / nullif(observed, 0))
       END AS mean_round_gain,
       count(*) FILTER (WHERE compared) AS compared_rounds,
       count(*) FILTER (WHERE provisional) AS provisional_rounds,
       count(*) FILTER (WHERE jsonb_path_exists(tests - '{NB,T,W}'::text[],
                                                '$.*.passed ? (@ == false)'))
           AS rejected_rounds,
       count(*) FILTER (WHERE tests #> '{N,passed}' = 'false') AS n_rejected_rounds,
       count(*) FILTER (WHERE tests #> '{NB,passed}' = 'false') AS nb_rejected_rounds
FROM rounds
GROUP BY region, approximate_region, class, model, kind, retrospective;

COMMENT ON VIEW jmafeed.scoreboard IS 'Each model''s totals and gain over the latest evaluations of its rounds. Next-24-hours updates overlap, and are left out.';
COMMENT ON COLUMN jmafeed.scoreboard.model IS 'The model''s name.';
COMMENT ON COLUMN jmafeed.scoreboard.kind IS 'round for a model that the worker runs, or submission.';
COMMENT ON COLUMN jmafeed.scoreboard.approximate_region IS 'Whether the cells follow jmafeed''s own outline and not an official list.';
COMMENT ON COLUMN jmafeed.scoreboard.retrospective IS 'Whether these forecasts were made after their windows began. Such forecasts are no test of skill, so they have their own row.';
COMMENT ON COLUMN jmafeed.scoreboard.rounds IS 'The number of rounds scored, including those with no earthquake and those still running.';
COMMENT ON COLUMN jmafeed.scoreboard.observed IS 'The number of earthquakes observed in those rounds.';
COMMENT ON COLUMN jmafeed.scoreboard.expected IS 'The number of earthquakes expected in the elapsed part of those rounds.';
COMMENT ON COLUMN jmafeed.scoreboard.information_gain IS 'The gain per earthquake over the uniform model: the difference in log-likelihood, summed over the compared rounds, divided by their earthquakes. Rounds with no earthquake count. NULL if there was no earthquake, or one fell in a zero-rate bin.';
COMMENT ON COLUMN jmafeed.scoreboard.mean_round_gain IS 'The mean of the rounds'' own gains per earthquake. A round with no earthquake has none and is left out, so rank models by information_gain.';
COMMENT ON COLUMN jmafeed.scoreboard.compared_rounds IS 'How many of the rounds the uniform model also forecast. Both gains are taken over these.';
COMMENT ON COLUMN jmafeed.scoreboard.provisional_rounds IS 'How many of the rounds are still running, or not yet wholly covered by a bulletin.';
COMMENT ON COLUMN jmafeed.scoreboard.rejected_rounds IS 'How many of the rounds failed the N, L, CL, M or S test.';
COMMENT ON COLUMN jmafeed.scoreboard.n_rejected_rounds IS 'How many of the rounds failed the Poisson N test.';
COMMENT ON COLUMN jmafeed.scoreboard.nb_rejected_rounds IS 'How many of the rounds failed the negative-binomial N test. Evaluations stored by 0.1.0 lack it.';

DO $$
DECLARE
    view_name text;
BEGIN
    -- The program holds the lists of classes and regions, so these comments give only examples.
    FOREACH view_name IN ARRAY ARRAY['forecasts', 'evaluations', 'scoreboard'] LOOP
        EXECUTE format('COMMENT ON COLUMN jmafeed.%I.class IS %L', view_name,
            'The test class, such as 1day. NULL for a submission that fits none.');
        EXECUTE format('COMMENT ON COLUMN jmafeed.%I.region IS %L', view_name,
            'The testing region, such as kanto; custom for a submission with other cells.');
    END LOOP;
END $$;

-- Lets whoever may read old_view read new_view, so that no role needs a new grant after an upgrade.
-- Each migration calls it for each public view that it adds.
CREATE PROCEDURE grant_like(new_view regclass, old_view regclass) LANGUAGE plpgsql AS $$
DECLARE
    reader text;
BEGIN
    FOR reader IN
        SELECT CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END
        FROM pg_class, aclexplode(relacl)
        WHERE oid = old_view AND privilege_type = 'SELECT'
    LOOP
        EXECUTE format('GRANT SELECT ON %s TO %s', new_view, reader);
    END LOOP;
END $$;

CALL grant_like('jmafeed.scoreboard', 'jmafeed.evaluations');
