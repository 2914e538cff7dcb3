"""Scores orders by a rule that a user wrote, with the Python SDK. It starts its own server.

    pip install client/python
    python3 examples/python/orders.py '(* (hash-table-ref order "total") (rate "EUR"))'
"""

import sys

import tarry

ORDERS = [{"customer": "Café Noir", "total": 120}, {"customer": "Ink & Co", "total": 30}]
RATES = {"EUR": 2, "USD": 1}


def main(rule: str) -> int:
    with tarry.connect() as server, server.session() as session:
        # The rule is not trusted. It sees only what it is given, within these limits.
        sandbox = session.options(timeout=1, memory=32 << 20, file_name="rule")
        try:
            for order in ORDERS:
                print(order["customer"], sandbox.eval(rule, order=order, rate=RATES.__getitem__))
        except tarry.EvaluationError as error:
            print(error, file=sys.stderr)
            return 1
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]) if len(sys.argv) == 2 else __doc__)
