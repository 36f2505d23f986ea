import { spawn, type SpawnOptions } from 'node:child_process';
import { once } from 'node:events';
import { createWriteStream } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await new Promise(resolve => server.close(resolve));
  return port;
}

/** Runs one of our Python scripts, as `startProgram` does. */
export function startScript(args: string[], log: string, ready: () => Promise<boolean>, env = {}) {
  return startProgram(['.venv/bin/python', '-m', ...args], log, ready, {
    env: { ...process.env, ...env }
  });
}

/** Runs a program until `ready` holds, and gives back the way to stop it. */
export async function startProgram(
  [program, ...args]: string[],
  log: string,
  ready: () => Promise<boolean>,
  options: SpawnOptions
): Promise<() => Promise<void>> {
  const child = spawn(program, args, { ...options, stdio: ['ignore', 'pipe', 'pipe'] });
  const file = createWriteStream(log);
  child.stdout.pipe(file);
  child.stderr.pipe(file);
  const exited = once(child, 'exit');
  const kill = () => child.kill();
  process.once('exit', kill);
  child.once('exit', () => process.off('exit', kill));
  while (!(await ready().catch(() => false))) {
    if (child.exitCode !== null) {
      throw new Error(`${args.slice(0, 2).join(' ')} did not start; see ${log}`);
    }
    await sleep(250);
  }
  return async () => {
    child.kill();
    await exited;
  };
}
