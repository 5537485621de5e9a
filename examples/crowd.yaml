# A conference hall: 300 access points, and 50 stations that join them.
version: 1

accessPoints:
  - { ssid: 'north-{n}', count: 30, channel: 1, signalDbm: -55 }
  - { ssid: 'middle-{n}', count: 30, channel: 6, signalDbm: -65 }
  - { ssid: 'south-{n}', count: 30, channel: 11, signalDbm: -75 }
  - { ssid: 'booth-{n}', count: 50, channel: 36, signalDbm: -50, passphrase: correcthorse }
  - { ssid: 'press-{n}', count: 40, channel: 40, signalDbm: -60, passphrase: correcthorse }
  - { ssid: 'staff-{n}', count: 40, channel: 44, signalDbm: -62, security: wpa3, passphrase: correcthorse }
  - { ssid: 'guest-{n}', count: 40, channel: 149, signalDbm: -70 }
  - { ssid: 'hotel-{n}', count: 40, channel: 157, signalDbm: -78 }

stations:
  - { name: 'sim{n}', count: 50, ssid: 'booth-{n}', passphrase: correcthorse }
