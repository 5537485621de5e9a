# What `iwkit sim start` runs: one station, and a network of each generation of security.
version: 1
country: US

stations:
  - name: sim0

accessPoints:
  - ssid: home
    channel: 1
    passphrase: correcthorse
    signalDbm: -46

  - ssid: cafe
    channel: 6
    signalDbm: -67

  - ssid: legacy
    channel: 11
    key: 0102030405
    generation: b
    signalDbm: -75

  - ssid: office
    channel: 36
    security: wpa3
    passphrase: correcthorse
    signalDbm: -58
