import assert from 'node:assert/strict';
import { after, afterEach, before, describe, it } from 'node:test';
import { FlowProducer, Queue, QueueEvents, Worker } from 'bullmq';
import { startServer } from './server.js';

describe('BullMQ', { timeout: 300_000 }, () => {
  const opened = [];
  const errors = [];
  let server;

  before(async () => {
    server = await startServer();
  });

  afterEach(async () => {
    await Promise.all(opened.splice(0).map((client) => client.close()));
    assert.deepEqual(errors.splice(0), []);
  });

  after(() => server?.stop());

  async function open(Client, ...parameters) {
    const client = new Client(...parameters, { connection: server.connection });
    opened.push(client);
    client.on('error', (error) => errors.push(error));
    await client.waitUntilReady();
    return client;
  }

  /** The listener starts from the first event, so that it cannot miss one while it connects. */
  async function openQueue(name) {
    const events = new QueueEvents(name, { connection: server.connection, lastEventId: '0' });
    opened.push(events);
    events.on('error', (error) => errors.push(error));
    return { queue: await open(Queue, name), events };
  }

  it('carries data to a worker and its result back', async () => {
    const { queue, events } = await openQueue('echo');
    const data = { text: 'grüße "/\n', numbers: [1, -2.5, 1700000000125], nothing: null };
    await open(Worker, 'echo', async (job) => job.data);

    const job = await queue.add('echo', data);

    assert.deepEqual(await job.waitUntilFinished(events), data);
    assert.equal(await job.getState(), 'completed');
  });

  it('holds a delayed job until it is due or promoted', async () => {
    const { queue, events } = await openQueue('delays');
    await open(Worker, 'delays', async () => Date.now());

    const distant = await queue.add('distant', {}, { delay: 3_600_000 });
    const soon = await queue.add('soon', {}, { delay: 300 });

    assert.ok((await soon.waitUntilFinished(events)) >= soon.timestamp + 300);
    assert.equal(await distant.getState(), 'delayed');
    await distant.promote();
    await distant.waitUntilFinished(events);
    assert.deepEqual(await queue.getJobCounts('completed', 'delayed'), { completed: 2, delayed: 0 });
  });

  it('retries a job after a growing pause', async () => {
    const { queue, events } = await openQueue('retries');
    const starts = [];
    await open(Worker, 'retries', async () => {
      if (starts.push(Date.now()) < 3) {
        throw new Error('not yet');
      }
      return 'done';
    });

    const job = await queue.add('flaky', {}, { attempts: 5, backoff: { type: 'exponential', delay: 100 } });

    assert.equal(await job.waitUntilFinished(events), 'done');
    assert.equal((await queue.getJob(job.id)).attemptsMade, 3);
    assert.ok(starts[1] - starts[0] >= 100 && starts[2] - starts[1] >= 200, `started at ${starts}`);
  });

  it('fails a job that has used up its attempts', async () => {
    const { queue, events } = await openQueue('failures');
    await open(Worker, 'failures', async () => {
      throw new Error('never');
    });

    const job = await queue.add('hopeless', {}, { attempts: 2 });

    await assert.rejects(job.waitUntilFinished(events), /never/);
    const failed = await queue.getFailed();
    assert.deepEqual(failed.map((each) => [each.id, each.attemptsMade]), [[job.id, 2]]);
  });

  it('runs jobs in the order of their priority', async () => {
    const { queue, events } = await openQueue('priorities');
    const jobs = await queue.addBulk([3, 1, 2].map((priority) => ({ name: `p${priority}`, opts: { priority } })));
    const names = [];
    await open(Worker, 'priorities', async (job) => names.push(job.name));

    await Promise.all(jobs.map((job) => job.waitUntilFinished(events)));

    assert.deepEqual(names, ['p1', 'p2', 'p3']);
  });

  it('runs a parent after its children', async () => {
    const { events } = await openQueue('sums');
    const flows = await open(FlowProducer);
    await open(Worker, 'sums', async (job) =>
      Object.values(await job.getChildrenValues()).reduce((sum, value) => sum + value, job.data.value),
    );
    const node = (value, children) => ({ name: 'sum', queueName: 'sums', data: { value }, children });

    const { job } = await flows.add(node(1, [node(20), node(300)]));

    assert.equal(await job.waitUntilFinished(events), 321);
  });
});
