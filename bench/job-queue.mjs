// The job queue of `bench/run apps`: a BullMQ producer and worker for the server on the given port.
// Each input line is "JOBS PER_SECOND", where a rate of 0 means full speed. Once those jobs are complete,
// it prints the p99 of the time from adding a job to its completion, in milliseconds.
import { createRequire } from 'node:module';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';

const { Queue, Worker } = createRequire(new URL('../.ci/clients/package.json', import.meta.url))('bullmq');

const IN_FLIGHT = 32;
const connection = { host: '127.0.0.1', port: Number(process.argv[2]) };
const queue = new Queue('mail', { connection, defaultJobOptions: { removeOnComplete: 1000 } });
const worker = new Worker('mail', async (job) => job.data.to, { connection, concurrency: IN_FLIGHT });
const waiting = new Map();

worker.on('completed', (job) => waiting.get(job.data.number)());
for (const [source, event] of [[queue, 'error'], [worker, 'error'], [worker, 'failed']]) {
  source.on(event, (...causes) => {
    console.error(...causes);
    process.exit(1);
  });
}

async function timeJob(number) {
  const start = performance.now();
  const completed = new Promise((resolve) => waiting.set(number, resolve));
  await queue.add('welcome', { number, to: `user${number}@example.com`, subject: 'Welcome aboard' });
  await completed;
  waiting.delete(number);
  return performance.now() - start;
}

async function atFullSpeed(jobs) {
  const millis = [];
  let next = 0;
  await Promise.all(Array.from({ length: IN_FLIGHT }, async () => {
    while (next < jobs) millis.push(await timeJob(next++));
  }));
  return millis;
}

async function atRate(jobs, perSecond) {
  const start = performance.now();
  const timings = [];
  for (let number = 0; number < jobs; number++) {
    const early = start + (number * 1000) / perSecond - performance.now();
    if (early > 0) await sleep(early);
    timings.push(timeJob(number));
  }
  return Promise.all(timings);
}

for await (const line of createInterface({ input: process.stdin })) {
  const [jobs, perSecond] = line.split(' ').map(Number);
  const millis = await (perSecond > 0 ? atRate(jobs, perSecond) : atFullSpeed(jobs));
  console.log(millis.sort((a, b) => a - b)[Math.ceil(0.99 * jobs) - 1]);
}
process.exit(0);
