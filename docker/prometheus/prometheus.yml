global:
  scrape_interval: 5s
  evaluation_interval: 5s

rule_files: [alerts.yml]

scrape_configs:
  - job_name: periscope
    authorization:
      credentials_file: /run/secrets/token
    static_configs:
      - targets: ["periscope:7411"]
