# The networks that a Wi-Fi program gets wrong, for testing one.
version: 1

stations:
  - name: sim0

accessPoints:
  # Joins that fail, each in its own way.
  - { ssid: full, channel: 1, maxStations: 0 }
  - { ssid: members-only, channel: 1, deny: [sim0] }
  - { ssid: far-away, channel: 6, signalDbm: -89, passphrase: correcthorse }
  - { ssid: lossy, channel: 11, lossPercent: 40, passphrase: correcthorse }

  # Security of other times.
  - { ssid: shared-key, channel: 1, key: 0102030405, authentication: shared-key }
  - { ssid: tkip, channel: 6, security: wpa, passphrase: correcthorse }
  - { ssid: transition, channel: 44, security: wpa2+wpa3, passphrase: correcthorse }

  # Names that break parsers and tables.
  - { ssid: secret, channel: 11, hidden: true }
  - { ssid: 'Café 📶', channel: 36 }
  - { ssid: ' a"b ', channel: 40 }
  - { ssid: 'Cell 02 - Address: 1', channel: 48 }
  - { ssid: '\xFF\xFE\x0A\x1B[31m', channel: 149 }
