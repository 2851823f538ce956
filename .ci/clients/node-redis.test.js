import assert from 'node:assert/strict';
import { after, afterEach, before, beforeEach, describe, it } from 'node:test';
import { createClient, WatchError } from 'redis';
import { startServer } from './server.js';

describe('node-redis', { timeout: 300_000 }, () => {
  const errors = [];
  let server;
  let redis;
  let other;

  before(async () => {
    server = await startServer();
  });

  beforeEach(async () => {
    [redis, other] = await Promise.all([connect(), connect()]);
    await redis.flushAll();
  });

  afterEach(async () => {
    await Promise.all([redis.close(), other.close()]);
    assert.deepEqual(errors.splice(0), []);
  });

  after(() => server?.stop());

  function connect() {
    const { host, port } = server.connection;
    return createClient({ url: `redis://${host}:${port}` })
      .on('error', (error) => errors.push(error))
      .connect();
  }

  it('names itself in its handshake', async () => {
    assert.match(await redis.sendCommand(['CLIENT', 'INFO']), /lib-name=node-redis/);
  });

  it('reads every type back', async () => {
    await Promise.all([
      redis.set('text', 'grüße', { expiration: { type: 'EX', value: 1000 } }),
      redis.hSet('hash', { a: '1', b: '2' }),
      redis.rPush('list', ['a', 'b']),
      redis.sAdd('set', 'a'),
      redis.zAdd('ranks', { value: 'a', score: 1.5 }),
    ]);

    assert.equal(await redis.get('text'), 'grüße');
    assert.ok((await redis.ttl('text')) > 0);
    assert.deepEqual({ ...(await redis.hGetAll('hash')) }, { a: '1', b: '2' });
    assert.deepEqual(await redis.lRange('list', 0, -1), ['a', 'b']);
    assert.deepEqual(await redis.sMembers('set'), ['a']);
    assert.deepEqual(await redis.zRangeWithScores('ranks', 0, -1), [{ value: 'a', score: 1.5 }]);
  });

  it('drops a transaction whose watched key has changed', async () => {
    await redis.watch('count');
    await other.set('count', '10');

    await assert.rejects(redis.multi().incr('count').exec(), WatchError);
    assert.deepEqual(await redis.multi().incr('count').get('count').exec(), [11, '11']);
  });

  it('waits for an entry of a stream as one of a group', async () => {
    await redis.xGroupCreate('jobs', 'workers', '$', { MKSTREAM: true });
    const waiting = other.xReadGroup('workers', 'one', { key: 'jobs', id: '>' }, { BLOCK: 0 });

    const id = await redis.xAdd('jobs', '*', { task: 'paint' });

    const [{ messages }] = await waiting;
    assert.deepEqual(messages.map((entry) => [entry.id, entry.message.task]), [[id, 'paint']]);
    assert.equal(await other.xAck('jobs', 'workers', id), 1);
  });

  it('scans every key', async () => {
    const keys = Array.from({ length: 1000 }, (_, index) => `key:${index}`);
    await Promise.all(keys.map((key) => redis.set(key, '1')));

    const found = [];
    for await (const page of redis.scanIterator()) {
      found.push(...page);
    }

    assert.deepEqual(new Set(found), new Set(keys));
  });

  it('hears a message', async () => {
    let hear;
    const heard = new Promise((resolve) => (hear = resolve));
    await other.subscribe('news', hear);

    assert.equal(await redis.publish('news', 'hello'), 1);
    assert.equal(await heard, 'hello');
  });
});
