id: "210"
rulebook: rcf
timezone: Europe/Madrid
default_regime: BA
speeds:
  - { from: 84, to: 95, limit: 100 }
switches:
  - { id: "11", from: 93.346, to: 93.372 }
