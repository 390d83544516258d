import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { InputError, Model } from 'hedgeset';
import OpenAI from 'openai';

const LARGEST_BODY = 100_000;
const SAMPLES = 5;

function setting(name: string): string {
  const value = process.env[name];
  if (value) return value;
  console.error(`Set ${name} in the environment.`);
  return process.exit(2);
}

export interface Context {
  readonly client: OpenAI;
  readonly llm: string;
  readonly model: Model;
}

/** Always as many answers, as the calibration rows had. Some servers ignore `n`, and are asked again. */
export async function sample(ask: (n: number) => Promise<string[]>): Promise<string[]> {
  const first = await ask(SAMPLES);
  const more = await Promise.all(Array.from({ length: SAMPLES - first.length }, () => ask(1)));
  return [...first, ...more.flat()].slice(0, SAMPLES);
}

/** Serves POST / on loopback: takes `{ [field]: text }` and replies with what `answer` returns. */
export function serveEndpoint(
  field: string,
  answer: (text: string, context: Context) => Promise<object>,
): void {
  const context: Context = {
    client: new OpenAI({
      baseURL: setting('OPENAI_BASE_URL'),
      apiKey: setting('OPENAI_API_KEY'),
      timeout: Number(process.env.LLM_TIMEOUT_MS ?? 30_000),
      maxRetries: 2,
    }),
    llm: setting('LLM_MODEL'),
    model: Model.fromJSON(JSON.parse(readFileSync(setting('HEDGESET_MODEL'), 'utf8'))),
  };

  async function reply(request: AsyncIterable<string>): Promise<[status: number, body: object]> {
    let body = '';
    for await (const chunk of request) if (body.length <= LARGEST_BODY) body += chunk;
    if (body.length > LARGEST_BODY) return [413, { error: 'The request is too large.' }];
    const text = (JSON.parse(body) as Record<string, unknown> | null)?.[field];
    if (typeof text !== 'string') return [400, { error: `Send {"${field}": "..."}.` }];
    return [200, await answer(text, context)];
  }

  const server = createServer((request, response) => {
    void reply(request.setEncoding('utf8'))
      .catch((error: Error): [number, object] => {
        const isUpstream = error instanceof OpenAI.OpenAIError || error instanceof InputError;
        return [
          isUpstream ? 502 : error instanceof SyntaxError ? 400 : 500,
          { error: error.message },
        ];
      })
      .then(([status, body]) =>
        response
          .writeHead(status, { 'content-type': 'application/json' })
          .end(JSON.stringify(body)),
      );
  });
  server.listen(Number(process.env.PORT ?? 8081), '127.0.0.1', () => {
    console.log(`Listening on http://127.0.0.1:${(server.address() as AddressInfo).port}`);
  });
}
