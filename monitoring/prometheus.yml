global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files: [alerts.yml]

scrape_configs:
  - job_name: jmafeed
    # If http.token is set, add:  authorization: {credentials_file: /etc/prometheus/jmafeed.token}
    static_configs:
      # The name that compose.yaml gives the daemon. On one host it is 127.0.0.1:9747.
      - targets: ["jmafeed:9747"]
