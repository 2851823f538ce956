import assert from 'node:assert/strict';
import { once } from 'node:events';
import { after, afterEach, before, beforeEach, describe, it } from 'node:test';
import Redis from 'ioredis';
import { startServer } from './server.js';

describe('ioredis', { timeout: 300_000 }, () => {
  const errors = [];
  let server;
  let redis;
  let other;

  before(async () => {
    server = await startServer();
  });

  beforeEach(async () => {
    [redis, other] = [new Redis(server.connection), new Redis(server.connection)];
    [redis, other].forEach((client) => client.on('error', (error) => errors.push(error)));
    await redis.flushall();
  });

  afterEach(async () => {
    await Promise.all([redis.quit(), other.quit()]);
    assert.deepEqual(errors.splice(0), []);
  });

  after(() => server?.stop());

  it('keeps text and every byte', async () => {
    const bytes = Buffer.from(Array.from({ length: 1 << 20 }, (_, index) => index % 256));
    await redis.mset({ text: 'grüße\r\n', bytes });

    assert.deepEqual(await redis.mget('text', 'missing'), ['grüße\r\n', null]);
    assert.ok(bytes.equals(await redis.getBuffer('bytes')));
  });

  it('gives each command of a pipeline its own reply or error', async () => {
    const replies = await redis.pipeline().hset('hash', { a: 1 }).incr('hash').hgetall('hash').exec();

    assert.deepEqual(replies[0], [null, 1]);
    assert.match(replies[1][0].message, /^WRONGTYPE/);
    assert.deepEqual(replies[2], [null, { a: '1' }]);
  });

  it('drops a transaction whose watched key has changed', async () => {
    await redis.watch('count');
    await other.set('count', 10);

    assert.equal(await redis.multi().incr('count').exec(), null);
    assert.deepEqual(await redis.multi().incr('count').exec(), [[null, 11]]);
  });

  it('loads a script again once the server has forgotten it', async () => {
    redis.defineCommand('add', { numberOfKeys: 1, lua: 'return redis.call("incrby", KEYS[1], ARGV[1])' });

    assert.equal(await redis.add('sum', 2), 2);
    await other.script('FLUSH');
    assert.equal(await redis.add('sum', 3), 5);
  });

  it('scans every key as a stream', async () => {
    const keys = Array.from({ length: 1000 }, (_, index) => `key:${index}`);
    await redis.mset(keys.flatMap((key) => [key, 1]));

    const pages = await redis.scanStream({ match: 'key:*' }).toArray();

    assert.deepEqual(new Set(pages.flat()), new Set(keys));
  });

  it('hears a message by its pattern', async () => {
    await other.psubscribe('news.*');
    const heard = once(other, 'pmessage');

    assert.equal(await redis.publish('news.local', 'hello'), 1);
    assert.deepEqual(await heard, ['news.*', 'news.local', 'hello']);
  });

  it('comes back to its database after it is disconnected', async () => {
    await redis.select(3);
    await redis.set('key', 'kept');
    const id = await redis.client('ID');
    const ready = once(redis, 'ready');

    assert.equal(await other.client('KILL', 'ID', id), 1);
    await ready;
    assert.equal(await redis.get('key'), 'kept');
  });
});
