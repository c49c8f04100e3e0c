id: "102"
rulebook: rcf
timezone: Europe/Madrid
default_regime: BA
speeds:
  - { from: 0, to: 3, limit: 60 }
signals:
  - { id: EB1, pk: 1.607, direction: decreasing }
  - { id: EB5, pk: 1.026, direction: decreasing }
