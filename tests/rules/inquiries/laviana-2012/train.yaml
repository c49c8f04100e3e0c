kind: multiple_unit
passengers: true
vehicles:
  - { kind: coach, parking_brake: true }
  - { kind: coach, parking_brake: true }
