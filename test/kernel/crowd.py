#!/usr/bin/python3
"""Makes a simulated monitor interface on channel 6 look like many access points: crowd.py IFACE COUNT.

The first cells carry awkward names. Each beacon has about 300 bytes of elements, as a current
access point's does. It runs until it is ended.
"""
import os
import socket
import struct
import sys
import time

NAMES = [b"", bytes(8), "Café".encode(), "咖啡馆".encode(), b"\xff\xfeA", rb"\x41", b'a"b', b" pad ",
         b"Cell 02 - Address: 1", b"two\nlines\x1b[31m", b"x" * 32, b"=1+1"]


def element(kind, body):
    return bytes([kind, len(body)]) + body


def beacon(n):
    bssid = b"\x02\xcc\0\0" + struct.pack(">H", n)
    name = NAMES[n] if n < len(NAMES) else b"net-%d" % n
    radiotap = struct.pack("<BBHI", 0, 0, 8, 0)
    header = b"\x80\0\0\0" + b"\xff" * 6 + bssid * 2 + b"\0\0"
    return (radiotap + header + struct.pack("<QHH", 0, 100, 1) + element(0, name)
            + element(1, b"\x82\x84\x8b\x96") + element(3, b"\x06") + element(221, b"\x02\0\0" + bytes(247)))


interface, count = sys.argv[1], int(sys.argv[2])
if "hwsim" not in os.path.realpath(f"/sys/class/net/{interface}"):
    sys.exit(f"{interface} is not a simulated radio")
radio = socket.socket(socket.AF_PACKET, socket.SOCK_RAW)
radio.bind((interface, 0))
beacons = [beacon(n) for n in range(count)]
while True:
    for frame in beacons:
        radio.send(frame)
    time.sleep(0.01)
