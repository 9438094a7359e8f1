# promtool test rules monitoring/alerts.test.yml
# Each alert is looked at twice: when it must be quiet, and when it must fire.
rule_files: [alerts.yml]
evaluation_interval: 1m

tests:
  - interval: 1m
    input_series:
      - series: up{job="jmafeed"}
        values: 1 0 1 1 0x5
    alert_rule_test:
      - {alertname: JmafeedDown, eval_time: 2m}
      - alertname: JmafeedDown
        eval_time: 6m
        exp_alerts:
          - exp_labels: {severity: critical, job: jmafeed}
            exp_annotations: {summary: "The daemon does not answer."}

  - interval: 1m
    input_series:
      - series: jmafeed_source_up{source="atom"}
        values: 1 0 0 1 0x10
    alert_rule_test:
      - {alertname: JmafeedFeedUnreachable, eval_time: 6m}
      - alertname: JmafeedFeedUnreachable
        eval_time: 10m
        exp_alerts:
          - exp_labels: {severity: critical, source: atom}
            exp_annotations: {summary: "JMA's feed cannot be read."}

  - interval: 1m
    input_series:
      - series: jmafeed_source_up{source="dmdata"}
        values: 1 0 1 1 0x5
    alert_rule_test:
      - {alertname: JmafeedSubscriptionDown, eval_time: 2m}
      - alertname: JmafeedSubscriptionDown
        eval_time: 6m
        exp_alerts:
          - exp_labels: {severity: critical, source: dmdata}
            exp_annotations: {summary: "No DMDATA socket is open."}

  - interval: 1m
    input_series:
      - series: jmafeed_dmdata_socket_up{endpoint="tokyo"}
        values: 1x15
      - series: jmafeed_dmdata_socket_up{endpoint="osaka"}
        values: 1 0 0 1 0x10
    alert_rule_test:
      - {alertname: JmafeedSocketDown, eval_time: 6m}
      - alertname: JmafeedSocketDown
        eval_time: 10m
        exp_alerts:
          - exp_labels: {severity: warning, endpoint: osaka}
            exp_annotations: {summary: "The socket to osaka is down."}

  - interval: 1m
    input_series:
      - series: jmafeed_dmdata_account_problem{problem="key"}
        values: 0 0 1x5
    alert_rule_test:
      - {alertname: JmafeedAccountProblem, eval_time: 1m}
      - alertname: JmafeedAccountProblem
        eval_time: 4m
        exp_alerts:
          - exp_labels: {severity: critical, problem: key}
            exp_annotations: {summary: "DMDATA refuses the account's key."}

  - interval: 1m
    input_series:
      - series: jmafeed_dmdata_dropped_frames_total
        values: 0 0 0 9x5
    alert_rule_test:
      - {alertname: JmafeedFramesDropped, eval_time: 2m}
      - alertname: JmafeedFramesDropped
        eval_time: 4m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: "Frames were left to back-fill."}

  - interval: 1m
    input_series:
      - series: jmafeed_source_up{source="directory"}
        values: 0x70
      - series: jmafeed_source_up{source="atom"}
        values: 0x70
    alert_rule_test:
      - {alertname: JmafeedSourceDown, eval_time: 50m}
      - alertname: JmafeedSourceDown
        eval_time: 65m
        exp_alerts:
          - exp_labels: {severity: warning, source: directory}
            exp_annotations: {summary: "The source directory is failing."}

  - interval: 1m
    input_series:
      - series: jmafeed_source_retry_backlog{source="atom"}
        values: 0 2x70
    alert_rule_test:
      - {alertname: JmafeedDownloadsStuck, eval_time: 20m}
      - alertname: JmafeedDownloadsStuck
        eval_time: 65m
        exp_alerts:
          - exp_labels: {severity: warning, source: atom}
            exp_annotations: {summary: "Listed telegrams of atom do not arrive."}

  - interval: 1m
    input_series:
      - series: jmafeed_database_up
        values: 1 0 1 1 0x5
    alert_rule_test:
      - {alertname: JmafeedDatabaseDown, eval_time: 2m}
      - alertname: JmafeedDatabaseDown
        eval_time: 6m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: "The database is away."}

  - interval: 1m
    input_series:
      - series: jmafeed_spool_telegrams
        values: 900-100x9 0+5x10
    alert_rule_test:
      - {alertname: JmafeedSpoolGrowing, eval_time: 8m}
      - alertname: JmafeedSpoolGrowing
        eval_time: 19m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "The spool is not draining."}

  - interval: 1m
    input_series:
      - series: jmafeed_spool_errors_total
        values: 0 0 0 3x5
    alert_rule_test:
      - {alertname: JmafeedSpoolFailing, eval_time: 2m}
      - alertname: JmafeedSpoolFailing
        eval_time: 4m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: "Telegrams are in memory alone."}

  - interval: 1m
    input_series:
      - series: jmafeed_data_dir_free_bytes
        values: 2000000000x5 500000000x10
    alert_rule_test:
      - {alertname: JmafeedDiskLow, eval_time: 5m}
      - alertname: JmafeedDiskLow
        eval_time: 12m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "The data directory's disk has less than 1 GB free."}

  - interval: 1m
    input_series:
      - series: jmafeed_telegrams_total{source="atom",type="unknown",outcome="rejected"}
        values: 0x5 1x5
      - series: jmafeed_telegrams_total{source="atom",type="VXSE53",outcome="accepted"}
        values: 0+1x10
    alert_rule_test:
      - {alertname: JmafeedRejections, eval_time: 5m}
      - alertname: JmafeedRejections
        eval_time: 7m
        exp_alerts:
          - exp_labels: {severity: warning, source: atom}
            exp_annotations: {summary: "A telegram from atom was rejected."}

  - interval: 1m
    input_series:
      - series: jmafeed_telegram_delay_seconds_bucket{source="dmdata",le="10.0"}
        values: 0x50
      - series: jmafeed_telegram_delay_seconds_bucket{source="dmdata",le="120.0"}
        values: 0+1x50
      - series: jmafeed_telegram_delay_seconds_bucket{source="dmdata",le="+Inf"}
        values: 0+1x50
      - series: jmafeed_telegram_delay_seconds_bucket{source="atom",le="10.0"}
        values: 0x50
      - series: jmafeed_telegram_delay_seconds_bucket{source="atom",le="120.0"}
        values: 0+1x50
      - series: jmafeed_telegram_delay_seconds_bucket{source="atom",le="+Inf"}
        values: 0+1x50
    alert_rule_test:
      - {alertname: JmafeedDelay, eval_time: 30m}
      - alertname: JmafeedDelay
        eval_time: 45m
        exp_alerts:
          - exp_labels: {severity: warning, source: dmdata}
            exp_annotations: {summary: "Telegrams from dmdata arrive late."}

  - interval: 1m
    input_series:
      - series: jmafeed_restarts_total{part="worker"}
        values: 0 1x10 2+1x5
    alert_rule_test:
      - {alertname: JmafeedRestarts, eval_time: 10m}
      - alertname: JmafeedRestarts
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: warning, part: worker}
            exp_annotations: {summary: "The part worker keeps crashing."}

  - interval: 1m
    input_series:
      - series: jmafeed_consumer_lag_events{consumer="nats"}
        values: 1500-100x15 4x20
    alert_rule_test:
      - {alertname: JmafeedSinkBehind, eval_time: 14m}
      - alertname: JmafeedSinkBehind
        eval_time: 34m
        exp_alerts:
          - exp_labels: {severity: warning, consumer: nats}
            exp_annotations: {summary: "nats is not keeping up with the events."}

  - interval: 1m
    input_series:
      - series: jmafeed_experiment_overdue_seconds
        values: 0+60x80
    alert_rule_test:
      - {alertname: JmafeedExperimentOverdue, eval_time: 60m}
      - alertname: JmafeedExperimentOverdue
        eval_time: 80m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "A forecast or evaluation has waited for over an hour."}

  - interval: 1m
    input_series:
      - series: jmafeed_experiment_jobs{kind="round",state="failed"}
        values: 1x70
      - series: jmafeed_experiment_jobs{kind="round",state="waiting"}
        values: 5x70
    alert_rule_test:
      - {alertname: JmafeedExperimentFailing, eval_time: 50m}
      - alertname: JmafeedExperimentFailing
        eval_time: 65m
        exp_alerts:
          - exp_labels: {severity: warning, kind: round, state: failed}
            exp_annotations: {summary: "Jobs of kind round keep failing."}

  - interval: 1m
    input_series:
      - series: jmafeed_jmbsc_line_up{line="a"}
        values: 1 0x10
    alert_rule_test:
      - {alertname: JmafeedLineDown, eval_time: 4m}
      - alertname: JmafeedLineDown
        eval_time: 8m
        exp_alerts:
          - exp_labels: {severity: warning, line: a}
            exp_annotations: {summary: "The JMBSC line a is down."}

  - interval: 1m
    input_series:
      - series: jmafeed_jmbsc_disconnects_total{line="a",cause="bad_frame"}
        values: 0x5 1x5
    alert_rule_test:
      - {alertname: JmafeedBadFrames, eval_time: 4m}
      - alertname: JmafeedBadFrames
        eval_time: 8m
        exp_alerts:
          - exp_labels: {severity: warning, line: a, cause: bad_frame}
            exp_annotations: {summary: "A bad frame closed the JMBSC line a."}

  - interval: 1m
    input_series:
      - series: jmafeed_dmdata_cancelled{classification="eew.realtime"}
        values: 0x5 1x5
    alert_rule_test:
      - {alertname: JmafeedClassificationCancelled, eval_time: 4m}
      - alertname: JmafeedClassificationCancelled
        eval_time: 8m
        exp_alerts:
          - exp_labels: {severity: critical, classification: eew.realtime}
            exp_annotations: {summary: "The DMDATA contract for eew.realtime has ended."}

  - interval: 1m
    input_series:
      - series: jmafeed_source_retry_backlog{source="directory"}
        values: 3000-100x20
    alert_rule_test:
      - {alertname: JmafeedFolderBacklog, eval_time: 8m}
      - alertname: JmafeedFolderBacklog
        eval_time: 12m
        exp_alerts:
          - exp_labels: {severity: warning, source: directory}
            exp_annotations: {summary: "Files have been waiting in the watched folder for ten minutes."}

  - interval: 1m
    input_series:
      - series: jmafeed_source_catching_up{source="dmdata"}
        values: 1x3000
    alert_rule_test:
      - {alertname: JmafeedSourceBehind, eval_time: 47h}
      - alertname: JmafeedSourceBehind
        eval_time: 49h
        exp_alerts:
          - exp_labels: {severity: warning, source: dmdata}
            exp_annotations: {summary: "The source dmdata has been catching up for two days."}

  - interval: 1m
    input_series:
      - series: jmafeed_database_obstacle{cause="migration"}
        values: 0x5 1x5
    alert_rule_test:
      - {alertname: JmafeedDatabaseObstacle, eval_time: 4m}
      - alertname: JmafeedDatabaseObstacle
        eval_time: 8m
        exp_alerts:
          - exp_labels: {severity: critical, cause: migration}
            exp_annotations: {summary: "The database is up but cannot be used: migration."}

  - interval: 1m
    input_series:
      - series: jmafeed_log_rewound_timestamp_seconds
        values: 0x100 6000x20
    alert_rule_test:
      - {alertname: JmafeedLogRewound, eval_time: 90m}
      - alertname: JmafeedLogRewound
        eval_time: 110m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "The database came back short, and the event log was rewound."}

  - interval: 1m
    input_series:
      - series: jmafeed_crash_loop{part="worker"}
        values: 0x5 1x5
    alert_rule_test:
      - {alertname: JmafeedCrashLoop, eval_time: 4m}
      - alertname: JmafeedCrashLoop
        eval_time: 8m
        exp_alerts:
          - exp_labels: {severity: critical, part: worker}
            exp_annotations: {summary: "The part worker crashes each time that it starts."}

  - interval: 1m
    input_series:
      - series: jmafeed_clock_jumps_total
        values: 0x5 1x5
    alert_rule_test:
      - {alertname: JmafeedClockJumped, eval_time: 4m}
      - alertname: JmafeedClockJumped
        eval_time: 8m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: "The clock jumped."}

  - interval: 1m
    input_series:
      - series: jmafeed_experiment_missed_rounds
        values: 0x5 2x10
    alert_rule_test:
      - {alertname: JmafeedRoundMissed, eval_time: 8m}
      - alertname: JmafeedRoundMissed
        eval_time: 14m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "A round is due and has not been issued."}

  - interval: 1m
    input_series:
      - series: jmafeed_source_up{source="jmbsc"}
        values: 1 0 1 1 0x5
    alert_rule_test:
      - {alertname: JmafeedJmbscDown, eval_time: 2m}
      - alertname: JmafeedJmbscDown
        eval_time: 6m
        exp_alerts:
          - exp_labels: {severity: critical, source: jmbsc}
            exp_annotations: {summary: "No JMBSC line is up."}
