import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';

const HOST = '127.0.0.1';
const LAUNCHER = fileURLToPath(new URL('../../bin/aevum-server', import.meta.url));

/** Starts a server in an empty folder with any further flags, and returns its address and a function that stops it. */
export async function startServer(...flags) {
  const port = await freePort();
  const folder = await mkdtemp(join(tmpdir(), 'aevum-clients-'));
  const child = spawn(LAUNCHER, ['--bind', HOST, '--port', String(port), '--dir', folder, ...flags], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const closed = once(child, 'close');
  const stop = async () => {
    child.kill();
    await closed;
    await rm(folder, { recursive: true });
  };

  const log = [];
  for await (const line of createInterface({ input: child.stdout })) {
    if (line.includes('Ready to accept connections')) {
      return { connection: { host: HOST, port }, stop };
    }
    log.push(line);
  }
  await stop();
  throw new Error(`The server did not start:\n${log.join('\n')}`);
}

async function freePort() {
  const listener = createServer().listen(0, HOST);
  await once(listener, 'listening');
  const { port } = listener.address();
  await once(listener.close(), 'close');
  return port;
}
