# For `promtool test rules`: every alert fires for the login "sick", and none for "well" or its standby.
rule_files: [../../../config/alerts.yml]
tests:
  - interval: 1m
    input_series:
      - { series: 'up{job="eppq"}', values: 0x40 }
      - { series: 'eppq_login_state{registry="well",state="up",instance="a"}', values: 1x40 }
      - { series: 'eppq_login_state{registry="well",state="up",instance="b"}', values: 0x40 }
      - { series: 'eppq_unsettled_writes{registry="well",standing="open",instance="a"}', values: 3x40 }
      - { series: 'eppq_unsettled_writes{registry="well",standing="unknown",instance="a"}', values: 0x40 }
      - { series: 'eppq_sessions{registry="well",instance="b"}', values: 0x40 }
      - { series: 'eppq_sessions_wanted{registry="well",instance="b"}', values: 2x40 }
      - { series: 'eppq_client_certificate_expiry_timestamp_seconds{registry="well"}', values: 9000000x40 }
      - { series: 'eppq_login_state{registry="sick",state="up"}', values: 0x40 }
      - { series: 'eppq_login_state{registry="no-journal",state="no-journal"}', values: 1x40 }
      - { series: 'eppq_unsettled_writes{registry="sick",standing="unknown"}', values: 1x40 }
      - { series: 'eppq_commands_total{registry="sick",outcome="unsent"}', values: 0+1x40 }
      - { series: 'eppq_child_restarts_total{registry="sick"}', values: 0+1x40 }
      - { series: 'eppq_reconnects_total{registry="sick",peer="broker"}', values: 0+2x40 }
      - { series: 'eppq_sessions{registry="sick"}', values: 1x40 }
      - { series: 'eppq_sessions_wanted{registry="sick"}', values: 2x40 }
      - { series: 'eppq_command_duration_seconds_bucket{registry="sick",le="10"}', values: 0x40 }
      - { series: 'eppq_command_duration_seconds_bucket{registry="sick",le="+Inf"}', values: 0+9x40 }
      - { series: 'eppq_poll_backlog{registry="sick"}', values: 7x40 }
      - { series: 'eppq_client_certificate_expiry_timestamp_seconds{registry="sick"}', values: 86400x40 }
    promql_expr_test:
      - expr: count by (registry) (ALERTS{alertstate="firing"})
        eval_time: 40m
        exp_samples:
          - { labels: '{}', value: 1 }
          - { labels: '{registry="no-journal"}', value: 1 }
          - { labels: '{registry="sick"}', value: 9 }
