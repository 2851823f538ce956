"""Debian's python3-redis, with its default settings, against bin/aevum-server."""

import socket
import subprocess
import tempfile
import unittest
from pathlib import Path

import redis
import redis.asyncio

HOST = "127.0.0.1"
LAUNCHER = Path(__file__).resolve().parents[2] / "bin" / "aevum-server"
PATIENCE_SECONDS = 60


def free_port() -> int:
    with socket.create_server((HOST, 0)) as listener:
        return listener.getsockname()[1]


PORT = free_port()


def start_server(port: int, *flags: str) -> None:
    folder = unittest.enterModuleContext(tempfile.TemporaryDirectory())
    command = [str(LAUNCHER), "--bind", HOST, "--port", str(port), "--dir", folder, *flags]
    server = unittest.enterModuleContext(subprocess.Popen(command, stdout=subprocess.PIPE, text=True))
    unittest.addModuleCleanup(server.terminate)
    if not any("Ready to accept connections" in line for line in server.stdout or ()):
        raise RuntimeError("The server did not start")


def setUpModule() -> None:
    start_server(PORT)


class BlockingClientTest(unittest.TestCase):
    def setUp(self) -> None:
        self.redis = redis.Redis(HOST, PORT)
        self.addCleanup(self.redis.connection_pool.disconnect)
        self.redis.flushall()

    def test_every_type_is_read_back(self) -> None:
        self.redis.set("bytes", bytes(range(256)))
        self.redis.hset("hash", mapping={"a": 1})
        self.redis.rpush("list", "a", "b")
        self.redis.sadd("set", "a", "b")
        self.redis.zadd("ranks", {"a": 1.5})
        entry = self.redis.xadd("stream", {"a": 1})

        self.assertEqual(self.redis.get("bytes"), bytes(range(256)))
        self.assertEqual(self.redis.hgetall("hash"), {b"a": b"1"})
        self.assertEqual(self.redis.lrange("list", 0, -1), [b"a", b"b"])
        self.assertEqual(self.redis.smembers("set"), {b"a", b"b"})
        self.assertEqual(self.redis.zrange("ranks", 0, -1, withscores=True), [(b"a", 1.5)])
        self.assertEqual(self.redis.xrange("stream"), [(entry, {b"a": b"1"})])

    def test_the_servers_reports_are_parsed(self) -> None:
        self.redis.set("key", 1, ex=1000)
        self.redis.client_setname("reader")

        self.assertEqual(self.redis.info()["db0"]["expires"], 1)
        self.assertIn("reader", [client["name"] for client in self.redis.client_list()])
        self.assertEqual(self.redis.client_info()["name"], "reader")
        self.assertEqual(self.redis.config_get("port"), {"port": str(PORT)})
        self.assertEqual(self.redis.command()["get"]["arity"], 2)

    def test_a_transaction_is_dropped_when_its_watched_key_changes(self) -> None:
        with self.redis.pipeline() as transaction:
            transaction.watch("count")
            self.redis.set("count", 10)
            transaction.multi()
            self.assertRaises(redis.WatchError, transaction.incr("count").execute)

        self.assertEqual(self.redis.pipeline().incr("count").get("count").execute(), [11, b"11"])

    def test_a_lock_has_one_owner_at_a_time(self) -> None:
        with self.redis.lock("lock", timeout=PATIENCE_SECONDS) as lock:
            self.assertTrue(lock.extend(PATIENCE_SECONDS))
            self.assertFalse(self.redis.lock("lock").acquire(blocking=False))

        self.assertTrue(self.redis.lock("lock").acquire(blocking=False))

    def test_a_scan_finds_every_key(self) -> None:
        keys = {b"key:%d" % index for index in range(1000)}
        self.redis.mset(dict.fromkeys(keys, 1))

        self.assertEqual(set(self.redis.scan_iter()), keys)

    def test_a_subscriber_hears_a_message(self) -> None:
        with self.redis.pubsub() as subscriber:
            subscriber.subscribe("news")
            self.assertEqual(subscriber.get_message(timeout=PATIENCE_SECONDS)["type"], "subscribe")

            self.assertEqual(self.redis.publish("news", "hello"), 1)
            self.assertEqual(subscriber.get_message(timeout=PATIENCE_SECONDS)["data"], b"hello")


class AsyncioClientTest(unittest.IsolatedAsyncioTestCase):
    async def test_a_pushed_job_is_popped(self) -> None:
        async with redis.asyncio.Redis(host=HOST, port=PORT) as client:
            await client.rpush("jobs", "paint")

            self.assertEqual(await client.blpop("jobs", PATIENCE_SECONDS), (b"jobs", b"paint"))


class ClusterClientTest(unittest.TestCase):
    def test_commands_pipelines_and_scripts_are_routed(self) -> None:
        port = free_port()
        start_server(port, "--cluster-enabled", "yes")
        with redis.RedisCluster(HOST, port) as cluster:
            cluster.mset_nonatomic({"a": 1, "b": 2})

            self.assertEqual(cluster.pipeline().incr("a").get("b").execute(), [2, b"2"])
            self.assertEqual(cluster.eval("return redis.call('get', KEYS[1])", 1, "a"), b"2")
            self.assertEqual(cluster.cluster_countkeysinslot(cluster.keyslot("a")), 1)
            self.assertEqual(list(cluster.cluster_nodes()), [f"{HOST}:{port}"])


if __name__ == "__main__":
    unittest.main()
