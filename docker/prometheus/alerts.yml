groups:
  - name: periscope
    rules:
      - alert: DeadlinesMissed
        expr: rate(periscope_deadline_misses_total[2m]) > 0.01 * rate(periscope_scans_total[2m])
        for: 2m
        annotations:
          summary: More than 1% of reports take longer than the guard time.
      - alert: CpisDropped
        expr: rate(periscope_cpis_dropped_total[2m]) > 0
        annotations:
          summary: The ring is full, and CPIs are dropped.
      - alert: SurfaceLost
        expr: periscope_controller_up == 0 and periscope_connected == 1
        for: 30s
        annotations:
          summary: The surface's controller does not answer.
      - alert: SiteChanged
        expr: periscope_site_matches == 0 and periscope_connected == 1
        for: 30s
        annotations:
          summary: The surface does not switch, or the site no longer matches its calibration.
      - alert: SensorBlind
        expr: periscope_sensor_state{state=~"silent|refused|stalled"} == 1
        for: 10s
        annotations:
          summary: The radio is connected, but sends nothing or only CPIs that are refused, or its stages are stuck.
      - alert: SensorDisconnected
        expr: periscope_connected == 0
        for: 1m
        annotations:
          summary: A radio that was connected has not come back.
      - alert: ServiceDown
        expr: up{job="periscope"} == 0
        for: 30s
        annotations:
          summary: The service does not answer.
      - alert: NotFused
        expr: periscope_fusion_in_step == 0
        for: 1m
        annotations:
          summary: A sensor of the network is missing from the fused picture, or its clock is wrong.
      - alert: ReportsLost
        expr: rate(periscope_faults_total{kind=~"output_failed|output_behind"}[2m]) > 0
        for: 1m
        annotations:
          summary: An output does not take the reports.
      - alert: GoalOutOfReach
        expr: periscope_goal_out_of_reach == 1 and periscope_connected == 1
        for: 1m
        annotations:
          summary: No allowed share of the power finds the goal's target.
