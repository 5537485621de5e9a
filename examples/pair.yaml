# A WPA2 link with an interface at each end, to carry real traffic:
#   sudo iwkit sim start pair --tap
version: 1

accessPoints:
  - name: ap0
    ssid: lab
    channel: 6
    passphrase: correcthorse

stations:
  - name: sim0
    ssid: lab
    passphrase: correcthorse
