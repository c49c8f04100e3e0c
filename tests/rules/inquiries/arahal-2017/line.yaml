id: "422"
rulebook: rcf
timezone: Europe/Madrid
speeds:
  - { from: 26, to: 42, limit: 140 }
stations:
  - { name: Arahal, pk: 27.019 }
signals:
  - { id: "E'1", pk: 28.389, direction: decreasing }
  - { id: E1, pk: 27.435, direction: decreasing }
  - { id: S1, pk: 26.756, direction: decreasing }
switches:
  - { id: A1, from: 27.270, to: 27.235 }
