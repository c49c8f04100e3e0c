id: "082"
rulebook: rcf
timezone: Europe/Madrid
speeds:
  - { from: 0, to: 84.23, limit: 220 }
  - { from: 84.23, to: 85, limit: 80 }
signals:
  - { id: "E'7", pk: 80.619, direction: increasing }
  - { id: E7, pk: 84.176, direction: increasing }
neutral_sections:
  - { from: 8.909, to: 9.585 }
  - { from: 78.646, to: 79.056 }
