# One network with two access points. Walk from the hall to the garden, and sim0 follows:
#   iwkit sim set hall --signal -85; iwkit sim set garden --signal -50
version: 1
country: DE

accessPoints:
  - &house
    name: hall
    ssid: house
    channel: 1
    passphrase: correcthorse
    signalDbm: -45

  - <<: *house
    name: garden
    channel: 13
    signalDbm: -80

stations:
  - name: sim0
    ssid: house
    passphrase: correcthorse
