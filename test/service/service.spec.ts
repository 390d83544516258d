import { scratch } from '../support/binary';
import { startServer } from '../support/server';
import { serviceContract } from '../support/service-contract';

const data = scratch();
let server;
beforeAll(async () => (server = await startServer(['--data', data.folder])));
afterAll(async () => (await server.stop(), data.remove()));

serviceContract(() => [server, server]);

it('describes every route, with its answer, and exposes metrics', async () => {
  const { paths } = (await server.call('GET', '/openapi.json')).body;
  const operations = Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, about]) => ({ path, method, ...about })),
  );
  expect(operations.length).toBeGreaterThanOrEqual(20);
  for (const { path, method, summary, responses, requestBody, parameters } of operations) {
    const [status, { content }] = Object.entries(responses)[0];
    expect([
      path,
      Boolean(summary),
      status === '204' || Boolean(content),
      Boolean(requestBody),
    ]).toEqual([path, true, true, ['post', 'put'].includes(method)]);
    expect(parameters.filter((parameter) => parameter.in === 'path')).toHaveLength(
      path.split('{').length - 1,
    );
  }
  expect((await server.call('GET', '/docs')).body).toContain('swagger-ui');
  expect((await server.call('GET', '/metrics')).body).toMatch(
    /hedgeset_predicted_rows_total [1-9]/,
  );
  expect((await server.call('GET', '/metrics')).body).toContain(
    'hedgeset_alarms_total{alarm="shift"} 1',
  );
  expect((await server.call('GET', '/readyz')).status).toBe(200);
});
