id: "240"
rulebook: rcf
timezone: Europe/Madrid
default_regime: BA
speeds:
  - { from: 92, to: 95, limit: 120 }
stations:
  - { name: Cornellà, pk: 92.497 }
signals:
  - { id: "E'1", pk: 93.711, direction: decreasing, intermediate: true, permissive: true }
  - { id: E1, pk: 92.898, direction: decreasing }
  - { id: S1/2, pk: 92.391, direction: decreasing }
