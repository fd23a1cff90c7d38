# Example alerts for Prometheus, for a scrape job named "eppq". docs/guides/on-call.md says what to do about each.
groups:
  - name: eppq
    rules:
      - alert: EppqAbsent
        expr: up{job="eppq"} == 0 or absent(up{job="eppq"})
        for: 2m
        labels: { severity: page }
        annotations: { summary: 'The supervisor does not answer' }

      # The maximum is taken over all supervisors, so a standby raises no alert while another supervisor serves the
      # login.
      - alert: EppqLoginNotServing
        expr: max by (registry) (eppq_login_state{state="up"}) == 0
        for: 5m
        labels: { severity: page }
        annotations: { summary: '{{ $labels.registry }} serves no requests' }

      - alert: EppqOutcomeUnknown
        expr: eppq_unsettled_writes{standing="unknown"} > 0
        for: 10m
        labels: { severity: page }
        annotations: { summary: '{{ $labels.registry }} has writes with no known outcome' }

      - alert: EppqJournalUnreadable
        expr: max by (registry) (eppq_login_state{state="no-journal"}) == 1
        for: 2m
        labels: { severity: page }
        annotations: { summary: '{{ $labels.registry }} cannot use its journal, and sends no write' }

      - alert: EppqCommandsUnsent
        expr: sum by (registry) (rate(eppq_commands_total{outcome="unsent"}[5m])) > 0
        for: 10m
        labels: { severity: page }
        annotations: { summary: '{{ $labels.registry }} keeps answering "unsent"' }

      - alert: EppqChildRestarting
        expr: increase(eppq_child_restarts_total[15m]) > 2
        labels: { severity: ticket }
        annotations: { summary: 'The worker of {{ $labels.registry }} keeps restarting' }

      - alert: EppqReconnecting
        expr: increase(eppq_reconnects_total[15m]) > 10
        labels: { severity: ticket }
        annotations: { summary: '{{ $labels.registry }} keeps losing its connection to the {{ $labels.peer }}' }

      - alert: EppqSessionsShort
        expr: 0 < eppq_sessions < eppq_sessions_wanted
        for: 30m
        labels: { severity: ticket }
        annotations: { summary: '{{ $labels.registry }} has fewer sessions than it is set to have' }

      - alert: EppqSlow
        expr: histogram_quantile(0.95, sum by (registry, le) (rate(eppq_command_duration_seconds_bucket[5m]))) > 5
        for: 15m
        labels: { severity: ticket }
        annotations: { summary: 'One in twenty commands to {{ $labels.registry }} takes over 5 s' }

      - alert: EppqPollBacklog
        expr: eppq_poll_backlog > 0
        for: 30m
        labels: { severity: ticket }
        annotations: { summary: "The registry's messages for {{ $labels.registry }} are piling up" }

      - alert: EppqCertificateExpiring
        expr: eppq_client_certificate_expiry_timestamp_seconds - time() < 30 * 86400
        labels: { severity: ticket }
        annotations: { summary: 'The client certificate of {{ $labels.registry }} expires within 30 days' }
