import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, chownSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { scratch } from './binary';

const DEBIAN_FOLDER = '/usr/lib/postgresql';

async function freePort() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  return port;
}

/** A PostgreSQL of the suite's own, on loopback. */
export async function startPostgres() {
  const version = existsSync(DEBIAN_FOLDER) ? readdirSync(DEBIAN_FOLDER).sort().at(-1) : undefined;
  const { folder, path, remove } = scratch();
  // It refuses to run as root.
  const idOf = (flag) => Number(execFileSync('id', [flag, 'postgres']));
  const user = process.getuid() === 0 ? { uid: idOf('-u'), gid: idOf('-g') } : {};
  if (user.uid) chownSync(folder, user.uid, user.gid);
  const run = (name, ...args) =>
    execFileSync(
      version ? join(DEBIAN_FOLDER, version, 'bin', name) : name,
      ['-D', path('data'), ...args],
      { ...user, cwd: folder, stdio: 'ignore' },
    );

  const port = await freePort();
  run('initdb', '-U', 'hedgeset', '-A', 'trust', '-E', 'UTF8', '--no-locale', '--no-sync');
  const start = () =>
    run('pg_ctl', '-w', '-l', path('log'), '-o', `-p ${port} -h 127.0.0.1 -k ${folder}`, 'start');
  const crash = () => run('pg_ctl', '-w', '-m', 'immediate', 'stop');
  /** Signals the server and each of its backends. */
  const signal = (name) => {
    const pid = parseInt(readFileSync(path('data/postmaster.pid'), 'utf8'));
    process.kill(pid, name);
    const children = readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').match(/\d+/g);
    for (const child of children) process.kill(Number(child), name);
  };
  start();
  return {
    signal,
    /** Turns TLS on, with a self-signed certificate. Returns the certificate's path. */
    useTls() {
      const files = ['-keyout', path('data/server.key'), '-out', path('data/server.crt')];
      const request = 'req -x509 -nodes -newkey rsa:2048 -days 2 -subj /CN=localhost'.split(' ');
      execFileSync('openssl', [...request, ...files], { ...user, cwd: folder, stdio: 'ignore' });
      appendFileSync(path('data/postgresql.conf'), 'ssl = on\n');
      crash();
      start();
      return files[3];
    },
    url: `postgres://hedgeset@127.0.0.1:${port}/postgres`,
    socketUrl: `postgres://hedgeset@/postgres?host=${folder}&port=${port}`,
    /** Shuts down in order, which removes the Unix socket. */
    shutDown: () => run('pg_ctl', '-w', '-m', 'fast', 'stop'),
    start,
    crash,
    stop: () => (crash(), remove()),
  };
}
