"""Calls the vault at a contract's URL with zeep, and prints a line for each port."""

import sys

from zeep import Client
from zeep.exceptions import Fault
from zeep.wsse.username import UsernameToken

if __name__ == "__main__":
    token = UsernameToken("maija", sys.argv[2], use_digest=True) if sys.argv[2:] else None
    client, data = Client(sys.argv[1], wsse=token), bytes(range(256)) * 4
    for port in ("Old", "New"):
        vault = client.bind("Bank", port)
        reply = vault.Store("ä&", data)
        vault.Forget("a")
        same = sum(a == b for a, b in zip(reply.Reversed, reversed(data), strict=True))
        try:
            vault.Store("", bytes(5001))
        except Fault as full:
            print(reply.Receipt, same, full.detail.findtext("{urn:t}Full/{urn:t}Room"))
