# The networks in the pictures of docs/images.
version: 1
country: US
accessPoints:
  - { ssid: home, channel: 1, signalDbm: -44, security: wpa2, passphrase: correcthorse }
  - { ssid: office, channel: 36, signalDbm: -53, security: wpa3, passphrase: correcthorse }
  - { ssid: Café Zoë, channel: 6, signalDbm: -61 }
  - { ssid: upstairs, channel: 149, signalDbm: -69, security: wpa2+wpa3, passphrase: correcthorse }
  - {
      ssid: printer,
      channel: 6,
      signalDbm: -73,
      security: wpa2,
      passphrase: correcthorse,
      hidden: true,
      beaconIntervalTu: 15,
    }
  - { ssid: garage, channel: 3, signalDbm: -77, security: wpa2, passphrase: correcthorse }
  - { ssid: legacy, channel: 11, signalDbm: -82, security: wep, key: '0102030405', generation: b }
stations:
  - { name: sim0 }
