"""Calls the shop through the client that openapi-python-client has made. Usage: check.py URL"""

import sys
from types import ModuleType
from typing import Any

from shop_client import AuthenticatedClient, Client
from shop_client.api.shop import shop_cancel, shop_orders, shop_place, shop_products, shop_track
from shop_client.models import Carrier, Fault, Order, Outage, PageOrder, PageProduct

URL = sys.argv[1]
anonymous = Client(URL, raise_on_unexpected_status=True)
statuses: list[int] = []


def caller(token: str) -> AuthenticatedClient:
    return AuthenticatedClient(URL, token=token, prefix="Token", raise_on_unexpected_status=True)


def expect(status: int, kind: type, operation: ModuleType, client: object = anonymous, **arguments: object) -> Any:
    """Checks that the reply has this status and is parsed into this class, and returns it."""
    reply = operation.sync_detailed(client=client, **arguments)
    if reply.status_code != status or not isinstance(reply.parsed, kind):
        sys.exit(f"{operation.__name__}: expected {status} as {kind.__name__}, but got {reply}")
    statuses.append(status)
    return reply.parsed


tea = Order(product="tea", count=2)

assert len(expect(200, PageProduct, shop_products).items) == 1
assert len(expect(200, PageProduct, shop_products, caller("guest")).items) == 2
assert expect(200, PageOrder, shop_orders, caller("guest")).items[0].product == "tea"
assert expect(200, str, shop_track, carrier=Carrier.FINE) == "on its way"
assert expect(201, Order, shop_place, body=tea) == tea
expect(204, type(None), shop_cancel, caller("clerk"), id=1)

expect(401, Fault, shop_orders)
expect(403, Fault, shop_cancel, caller("guest"), id=1)
expect(404, Fault, shop_cancel, caller("clerk"), id=100)
expect(404, Fault, shop_place, body=tea, branch="closed")
expect(406, Fault, shop_products, Client(URL, headers={"Accept": "image/png"}))
assert expect(409, Fault, shop_place, body=Order(product="cake", count=1)).message == "it is sold out"
expect(413, Fault, shop_place, body=Order(product="t" * 5000, count=1))
assert expect(422, Fault, shop_place, body=Order(product="", count=0)).fields == ["count", "product"]
assert expect(422, Fault, shop_products, limit=-1).code == 400
expect(423, Fault, shop_place, body=tea, branch="locked")
expect(429, Fault, shop_place, body=tea, x_account="spent")
expect(500, Fault, shop_track, carrier=Carrier.BROKEN)
assert expect(502, Outage, shop_track, carrier=Carrier.DOWN).carrier == "the post"
expect(503, Fault, shop_track, carrier=Carrier.SLOW)

print(f"Python: parsed {len(statuses)} replies, of {len(set(statuses))} statuses")
