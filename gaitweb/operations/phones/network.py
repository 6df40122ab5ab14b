"""This computer's addresses, read from its interfaces. Nothing is sent anywhere."""

import socket
from ipaddress import IPv4Address, IPv4Network

import psutil

PRIVATE = [IPv4Network(block) for block in ("10.0.0.0/8", "172.16.0.0/12", "192.168.0.0/16")]
# Containers, virtual machines and VPNs, where no phone is.
VIRTUAL = (
    *("docker", "br-", "veth", "cni", "podman", "lxc", "lxd", "incus"),
    *("virbr", "vmnet", "vboxnet", "bridge"),
    *("tun", "tap", "utun", "wg", "zt", "tailscale", "ppp"),
)
WIRELESS = "wl"


def local_addresses() -> list[IPv4Address]:
    """Those that a phone may reach and the internet cannot, Wi-Fi first."""
    states = psutil.net_if_stats()
    found = [
        (not name.startswith(WIRELESS), name, IPv4Address(each.address))
        for name, addresses in psutil.net_if_addrs().items()
        if name in states and states[name].isup and not name.startswith(VIRTUAL)
        for each in addresses
        if each.family == socket.AF_INET and not each.ptp
    ]
    return [address for *_, address in sorted(found) if any(address in net for net in PRIVATE)]
