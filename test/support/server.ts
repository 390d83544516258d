import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { BINARY } from './binary';

/** The tests' own settings only, whatever the shell has set. */
const cleanEnv = () =>
  Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(HEDGESET_|DATABASE_URL)/.test(name)),
  );

/** Runs Node, and waits until it prints something that matches. */
export async function startProcess(args, env, ready) {
  const child = spawn(process.execPath, args, { env: { ...cleanEnv(), ...env } });
  let output = '';
  const exited = once(child, 'exit');
  const match = await new Promise((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (chunk) => ready.test((output += chunk)) && resolve(ready.exec(output)));
    }
    void exited.then(() => reject(new Error(output)));
  });
  return {
    match,
    pid: child.pid,
    output: () => output,
    stop: (signal = 'SIGTERM') => (child.kill(signal), exited),
  };
}

export async function startListening(args, env) {
  const started = await startProcess(args, env, /Listening on (http:\S+)\n/);
  const url = started.match[1];

  /** A string or buffer is sent as it is, a FormData as a form, and anything else as JSON. */
  async function call(method, path, body, headers = {}) {
    const form = body instanceof FormData ? new Response(body) : undefined;
    const isRaw = typeof body === 'string' || ArrayBuffer.isView(body);
    const content = form
      ? Buffer.from(await form.arrayBuffer())
      : isRaw
        ? body
        : JSON.stringify(body);
    const described =
      body === undefined
        ? {}
        : {
            'content-type': form?.headers.get('content-type') ?? 'application/json',
            'content-length': Buffer.byteLength(content),
          };
    // Unlike fetch, this lets a test set Host and Origin.
    const sent = request(url + path, {
      method,
      headers: { ...described, ...headers },
      agent: false,
    }).end(content);
    const [response] = await once(sent, 'response');
    sent.on('error', () => {});
    const reply = await text(response);
    const isJson = /^application\/(problem\+)?json/.test(response.headers['content-type']);
    return {
      status: response.statusCode,
      headers: response.headers,
      body: isJson ? JSON.parse(reply) : reply,
    };
  }
  return { ...started, url, call };
}

/** Starts the built service on a free loopback port. */
export function startServer(args = [], env = {}) {
  return startListening([BINARY, 'serve', '--port', '0', ...args], env);
}

/** One server with these settings for the enclosing block of tests. */
export function serverIn(folder, env) {
  const server = {};
  beforeAll(async () => Object.assign(server, await startServer(['--data', folder], env)));
  afterAll(() => server.stop());
  return server;
}

export async function until(read, isDone = Boolean, seconds = 90) {
  for (const deadline = Date.now() + 1000 * seconds; ; await sleep(40)) {
    const value = await read();
    if (isDone(value)) return value;
    if (Date.now() > deadline) throw new Error(`Gave up waiting, at ${JSON.stringify(value)}`);
  }
}

export function jobWhen(
  server,
  id,
  isDone = ({ status }) => ['succeeded', 'failed', 'cancelled'].includes(status),
) {
  return until(async () => (await server.call('GET', `/v1/jobs/${id}`)).body, isDone);
}

export async function startCalibration(server, name, body) {
  const { status, body: job } = await server.call('POST', `/v1/models/${name}/calibrations`, body);
  if (status !== 202) throw new Error(JSON.stringify(job));
  return job.id;
}

export const calibrateOn = async (server, name, body) =>
  jobWhen(server, await startCalibration(server, name, body));

export function formOf(files, fields = {}) {
  const form = new FormData();
  for (const [name, value] of Object.entries(fields)) form.append(name, value);
  for (const [name, content] of Object.entries(files))
    form.append(name, new Blob([content]), 'file');
  return form;
}
