id: "240"
rulebook: rcf
timezone: Europe/Madrid
speeds:
  - { from: 60, to: 66, limit: 100 }
stations:
  - { name: Sant Sadurní d'Anoia, pk: 60.057 }
signals:
  - { id: S2/2, pk: 60.129, direction: increasing, track: "2" }
  - { id: "626", pk: 62.309, direction: increasing, track: "2", intermediate: true }
  - { id: "642", pk: 64.073, direction: increasing, track: "2", intermediate: true }
