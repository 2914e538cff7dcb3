"""Both SDKs behind the real HAProxy, which routes by the header that they send."""

import os
import sys

import node
import sdks
import tarry
from harness import ENVIRONMENT, TARRY, Client, State, Test, write_files

sys.path.append("deploy")
from cluster import Cluster  # noqa: E402

# Of the servers and of HAProxy, which inherit it.
os.environ.update(ENVIRONMENT)
NAMES = [f"counter-{number}" for number in range(8)]
SCRIPT = """import {connect} from 'tarry';
const [address, ...names] = process.argv.slice(2);
const server = await connect(address);
for (const name of names) {
  await server.session(name).putFile('f', name);
  console.log(await server.session(name).call('add!', () => 1));
}
await server.close();
"""


class ProxyTest(Test):
    def test_sessions_stay_on_their_node_until_it_stops(self) -> None:
        folder = sdks.node_project()
        (folder / "main.mjs").write_text(SCRIPT)
        cluster = self.enterContext(Cluster(TARRY, write_files({}) / "state", ["--workers", "1"],
                                            log=self.enterContext((folder / "log").open("a"))))
        client = Client(cluster.address)
        for name in NAMES:
            client.headers = [("tarry-session", name)]
            client.evaluate(name, "(define n 0) (define (add! f) (set! n (+ n (f))) n)",
                            create_session=True)

        def places() -> list[list[str]]:
            return [[one.name for one in Client(each.address).call("ListSessions").sessions
                     if one.state == State.STATE_IDLE] for each in cluster.nodes]

        server = self.enterContext(tarry.connect(cluster.address))

        def count(start: int) -> None:
            for name in NAMES:
                server.session(name).put_file("f", name)
                self.assertEqual(server.session(name).call("add!", lambda: 1), start + 1)
            result = node.run(folder / "main.mjs", cluster.address, *NAMES)
            self.assertEqual((result.stderr, result.stdout), ("", f"{start + 2}\n" * len(NAMES)))

        before = places()
        self.assertLess(max(map(len, before)), len(NAMES))
        count(0)
        self.assertEqual(places(), before)
        self.assertEqual(cluster.nodes[before.index(max(before, key=len))].stop(), 0)
        count(2)
