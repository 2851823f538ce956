import assert from 'node:assert/strict';
import { after, before, describe, it } from 'node:test';
import Redis from 'ioredis';
import { createCluster } from 'redis';
import { startServer } from './server.js';

describe('cluster clients', { timeout: 300_000 }, () => {
  let server;

  before(async () => {
    server = await startServer('--cluster-enabled', 'yes');
  });

  after(() => server?.stop());

  it('ioredis finds the node, and meets the rules of slots', async (test) => {
    const cluster = new Redis.Cluster([server.connection]);
    test.after(() => cluster.disconnect());

    await cluster.mset('{io}a', 1, '{io}b', 2);

    assert.deepEqual(await cluster.multi().incr('{io}a').get('{io}b').exec(), [[null, 2], [null, '2']]);
    await assert.rejects(cluster.mget('a', 'b'), /CROSSSLOT/);
  });

  it('node-redis finds the node, and hears a sharded message', async (test) => {
    const { host, port } = server.connection;
    const cluster = await createCluster({ rootNodes: [{ url: `redis://${host}:${port}` }] }).connect();
    test.after(() => cluster.destroy());

    await cluster.mSet({ '{node}a': '1', '{node}b': '2' });

    assert.deepEqual(await cluster.multi().incr('{node}a').get('{node}b').exec(), [2, '2']);
    await assert.rejects(cluster.rename('a', 'b'), /CROSSSLOT/);

    let hear;
    const heard = new Promise((resolve) => (hear = resolve));
    await cluster.sSubscribe('orders', hear);
    await cluster.sPublish('orders', 'a hat');
    assert.equal(await heard, 'a hat');
  });
});
