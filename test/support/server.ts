import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { BINARY } from './binary';

/** Starts the built service on a free loopback port. */
export function startServer(args = [], env = {}) {
  return startListening([BINARY, 'serve', '--port', '0', ...args], env);
}

/** Runs Node, and waits until it prints its address. */
export async function startListening(args, env) {
  const child = spawn(process.execPath, args, { env: { ...process.env, ...env } });
  let output = '';
  const exited = once(child, 'exit');
  const url = await new Promise((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (chunk) => {
        output += chunk;
        const address = /Listening on (http:[^\s"]+)/.exec(output)?.[1];
        if (address) resolve(address);
      });
    }
    void exited.then(() => reject(new Error(output)));
  });
  async function call(method, path, body, headers = {}) {
    const json = body === undefined ? {} : { 'content-type': 'application/json' };
    const response = await fetch(url + path, {
      method,
      body: JSON.stringify(body),
      headers: { ...json, ...headers },
    });
    const text = await response.text();
    return {
      status: response.status,
      headers: response.headers,
      body: /^[[{]/.test(text) ? JSON.parse(text) : text,
    };
  }
  return { url, call, stop: (signal = 'SIGTERM') => (child.kill(signal), exited) };
}
