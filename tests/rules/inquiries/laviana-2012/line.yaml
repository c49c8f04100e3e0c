id: "61"
rulebook: rcf
timezone: Europe/Madrid
speeds:
  - { from: 35.6, to: 49.8, limit: 80 }
stations:
  - { name: La Felguera, pk: 35.6 }
  - { name: Sama, pk: 37.234 }
  - { name: El Entrego, pk: 41.094 }
  - { name: Sotrondio, pk: 44.773 }
  - { name: Laviana, pk: 49.7 }
gradients:
  - { from: 49.6, to: 49.8, permille: 2 }
