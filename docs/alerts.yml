# Prometheus rules for Organic for Spring Boot. Add this file to rule_files.
# Every instance reports the same outbox gauges, so those are taken with max, and counters with sum.
groups:
  - name: organic
    rules:
      - alert: OrganicDeadLetters
        expr: max by (job, reaction) (organic_outbox_dead_letters) > 0
        for: 1m
        labels: {severity: page}
        annotations:
          summary: "{{ $labels.reaction }} has {{ $value }} dead letters, and their keys are held back."
      - alert: OrganicReactionLate
        expr: >
          max by (job, reaction) (organic_outbox_lag_seconds) > 300
          unless max by (job, reaction) (organic_outbox_paused) == 1
          unless max by (job, reaction) (organic_outbox_dead_letters) > 0
        for: 5m
        labels: {severity: page}
        annotations:
          summary: "{{ $labels.reaction }} is {{ $value | humanizeDuration }} late."
      # The default ten attempts last about nine minutes.
      - alert: OrganicReactionRetrying
        expr: max by (job, reaction) (organic_outbox_retrying) > 0
        for: 2m
        labels: {severity: ticket}
        annotations:
          summary: "{{ $labels.reaction }} has {{ $value }} calls that keep failing."
      - alert: OrganicReactionLeftPaused
        expr: max by (job, reaction) (organic_outbox_paused) == 1
        for: 1h
        labels: {severity: ticket}
        annotations:
          summary: "{{ $labels.reaction }} has been paused for an hour."
      # A gauge is NaN while its table cannot be read, and only NaN differs from itself.
      - alert: OrganicOutboxUnreadable
        expr: organic_outbox_pending != organic_outbox_pending
        for: 5m
        labels: {severity: page}
        annotations:
          summary: "{{ $labels.instance }} cannot read the outbox."
      - alert: OrganicReactionFailing
        expr: >
          sum by (job, reaction) (rate(organic_reaction_failures_total[5m]))
          > 0.05 * sum by (job, reaction) (rate(organic_reaction_calls_total[5m]))
        for: 10m
        labels: {severity: ticket}
        annotations:
          summary: "More than one call in twenty of {{ $labels.reaction }} fails."
      - alert: OrganicSynapseLate
        expr: max by (job, channel) (organic_synapse_lag_seconds) > 300
        for: 5m
        labels: {severity: page}
        annotations:
          summary: "Events of {{ $labels.channel }} are handled {{ $value | humanizeDuration }} late."
      - alert: OrganicSynapseDeadLetters
        expr: sum by (job, channel) (increase(organic_synapse_dead_total[15m])) > 0
        labels: {severity: page}
        annotations:
          summary: "Events of {{ $labels.channel }} were given up. They are listed in /actuator/synapse."
