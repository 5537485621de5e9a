# A station, its access point, and a third radio that overhears them:
#   iwkit capture mon0 -o air.pcapng
version: 1

accessPoints:
  - ssid: home
    channel: 1
    passphrase: correcthorse

stations:
  - name: sim0

  - name: mon0
    mode: monitor
    channel: 1
