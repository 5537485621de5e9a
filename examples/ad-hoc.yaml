# Three stations with no access point. They find each other and form one encrypted cell.
version: 1

stations:
  - name: sim{n}
    count: 3
    mode: ad-hoc
    ssid: campfire
    channel: 6
    passphrase: correcthorse
