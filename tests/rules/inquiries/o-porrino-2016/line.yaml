id: "810"
rulebook: rcf
timezone: Europe/Madrid
speeds:
  - { from: 152.12, to: 160.5, limit: 160 }
  - { from: 151, to: 152.12, limit: 120 }
signals:
  - { id: 1S/1, pk: 159.577, direction: decreasing }
  - { id: "1582", pk: 158.323, direction: decreasing, intermediate: true }
  - { id: "1558", pk: 155.820, direction: decreasing, intermediate: true }
  - { id: "1532", pk: 153.258, direction: decreasing }
  - { id: 2S, pk: 151.972, direction: decreasing }
switches:
  - { id: "2", from: 151.955, to: 151.915 }
