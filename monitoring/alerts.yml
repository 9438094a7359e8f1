# What to do for each alert is in docs/how-to/monitor.md.
groups:
  - name: jmafeed
    rules:
      - alert: JmafeedDown
        expr: up{job="jmafeed"} == 0
        for: 1m
        labels: {severity: critical}
        annotations: {summary: "The daemon does not answer."}

      - alert: JmafeedFeedUnreachable
        expr: jmafeed_source_up{source="atom"} == 0
        for: 5m
        labels: {severity: critical}
        annotations: {summary: "JMA's feed cannot be read."}

      - alert: JmafeedSubscriptionDown
        expr: jmafeed_source_up{source="dmdata"} == 0
        for: 1m
        labels: {severity: critical}
        annotations: {summary: "No DMDATA socket is open."}

      - alert: JmafeedJmbscDown
        expr: jmafeed_source_up{source="jmbsc"} == 0
        for: 1m
        labels: {severity: critical}
        annotations: {summary: "No JMBSC line is up."}

      - alert: JmafeedSocketDown
        expr: jmafeed_dmdata_socket_up == 0
        for: 5m
        labels: {severity: warning}
        annotations: {summary: "The socket to {{ $labels.endpoint }} is down."}

      - alert: JmafeedLineDown
        expr: jmafeed_jmbsc_line_up == 0
        for: 5m
        labels: {severity: warning}
        annotations: {summary: "The JMBSC line {{ $labels.line }} is down."}

      - alert: JmafeedBadFrames
        expr: increase(jmafeed_jmbsc_disconnects_total{cause="bad_frame"}[15m]) > 0
        labels: {severity: warning}
        annotations: {summary: "A bad frame closed the JMBSC line {{ $labels.line }}."}

      - alert: JmafeedAccountProblem
        expr: jmafeed_dmdata_account_problem == 1
        for: 1m
        labels: {severity: critical}
        annotations: {summary: "DMDATA refuses the account's {{ $labels.problem }}."}

      - alert: JmafeedClassificationCancelled
        expr: jmafeed_dmdata_cancelled == 1
        for: 1m
        labels: {severity: critical}
        annotations: {summary: "The DMDATA contract for {{ $labels.classification }} has ended."}

      - alert: JmafeedFramesDropped
        expr: increase(jmafeed_dmdata_dropped_frames_total[15m]) > 0
        labels: {severity: critical}
        annotations: {summary: "Frames were left to back-fill."}

      - alert: JmafeedSourceDown
        expr: jmafeed_source_up{source!~"atom|dmdata|jmbsc"} == 0
        for: 1h
        labels: {severity: warning}
        annotations: {summary: "The source {{ $labels.source }} is failing."}

      - alert: JmafeedDownloadsStuck
        expr: jmafeed_source_retry_backlog{source=~"atom|dmdata"} > 0
        for: 30m
        labels: {severity: warning}
        annotations: {summary: "Listed telegrams of {{ $labels.source }} do not arrive."}

      - alert: JmafeedFolderBacklog
        expr: jmafeed_source_retry_backlog{source="directory"} > 0
        for: 10m
        labels: {severity: warning}
        annotations: {summary: "Files have been waiting in the watched folder for ten minutes."}

      - alert: JmafeedSourceBehind
        expr: jmafeed_source_catching_up == 1
        for: 2d
        labels: {severity: warning}
        annotations: {summary: "The source {{ $labels.source }} has been catching up for two days."}

      - alert: JmafeedDatabaseDown
        expr: jmafeed_database_up == 0
        for: 1m
        labels: {severity: critical}
        annotations: {summary: "The database is away."}

      - alert: JmafeedDatabaseObstacle
        expr: jmafeed_database_obstacle == 1
        for: 1m
        labels: {severity: critical}
        annotations: {summary: "The database is up but cannot be used: {{ $labels.cause }}."}

      - alert: JmafeedLogRewound
        expr: time() - jmafeed_log_rewound_timestamp_seconds < 3600
        labels: {severity: warning}
        annotations: {summary: "The database came back short, and the event log was rewound."}

      - alert: JmafeedSpoolGrowing
        expr: jmafeed_spool_telegrams > 0 and delta(jmafeed_spool_telegrams[2m]) >= 0
        for: 5m
        labels: {severity: warning}
        annotations: {summary: "The spool is not draining."}

      - alert: JmafeedSpoolFailing
        expr: increase(jmafeed_spool_errors_total[5m]) > 0
        labels: {severity: critical}
        annotations: {summary: "Telegrams are in memory alone."}

      - alert: JmafeedDiskLow
        expr: jmafeed_data_dir_free_bytes < 1e9
        for: 5m
        labels: {severity: warning}
        annotations: {summary: "The data directory's disk has less than 1 GB free."}

      - alert: JmafeedRejections
        expr: >-
          sum without (type, outcome) (increase(jmafeed_telegrams_total{outcome="rejected"}[30m])) > 0
        labels: {severity: warning}
        annotations: {summary: "A telegram from {{ $labels.source }} was rejected."}

      - alert: JmafeedDelay
        # Longer than the window, so that one catch-up after a restart does not fire it.
        expr: >-
          histogram_quantile(0.5, rate(jmafeed_telegram_delay_seconds_bucket{source="dmdata"}[30m])) > 10
          or histogram_quantile(0.5, rate(jmafeed_telegram_delay_seconds_bucket{source="atom"}[30m])) > 300
        for: 35m
        labels: {severity: warning}
        annotations: {summary: "Telegrams from {{ $labels.source }} arrive late."}

      - alert: JmafeedRestarts
        expr: increase(jmafeed_restarts_total[30m]) > 2
        labels: {severity: warning}
        annotations: {summary: "The part {{ $labels.part }} keeps crashing."}

      - alert: JmafeedCrashLoop
        expr: jmafeed_crash_loop == 1
        labels: {severity: critical}
        annotations: {summary: "The part {{ $labels.part }} crashes each time that it starts."}

      - alert: JmafeedClockJumped
        expr: jmafeed_clock_jump_seconds != 0 or increase(jmafeed_clock_jumps_total[15m]) > 0
        labels: {severity: critical}
        annotations: {summary: "The clock jumped."}

      - alert: JmafeedSinkBehind
        expr: jmafeed_consumer_lag_events > 0 and delta(jmafeed_consumer_lag_events[5m]) >= 0
        for: 10m
        labels: {severity: warning}
        annotations: {summary: "{{ $labels.consumer }} is not keeping up with the events."}

      - alert: JmafeedRoundMissed
        expr: jmafeed_experiment_missed_rounds > 0
        for: 5m
        labels: {severity: warning}
        annotations: {summary: "A round is due and has not been issued."}

      - alert: JmafeedExperimentOverdue
        expr: jmafeed_experiment_overdue_seconds > 3600
        for: 15m
        labels: {severity: warning}
        annotations: {summary: "A forecast or evaluation has waited for over an hour."}

      - alert: JmafeedExperimentFailing
        expr: jmafeed_experiment_jobs{state="failed"} > 0
        for: 1h
        labels: {severity: warning}
        annotations: {summary: "Jobs of kind {{ $labels.kind }} keep failing."}
