id: "276"
rulebook: rcf
timezone: Europe/Madrid
speeds:
  - { from: 44.4, to: 47, limit: 120 }
stations:
  - { name: Sant Pol de Mar, pk: 44.979 }
signals:
  - { id: "E'2", pk: 46.96, direction: decreasing }
  - { id: E2, pk: 45.327, direction: decreasing }
  - { id: S2/1, pk: 44.703, direction: decreasing, danger_point: 44.628 }
  - { id: E1, pk: 44.5, direction: increasing }
