import { refuseRemote } from './foreigners';

const from = (remoteAddress) => () => refuseRemote({ socket: { remoteAddress } });

it('serves only this machine when mounted without keys', () => {
  for (const address of ['127.0.0.1', '::1', '::ffff:127.0.0.1'])
    expect(from(address)).not.toThrow();
  for (const address of ['192.0.2.1', '::ffff:192.0.2.1', undefined])
    expect(from(address)).toThrow('only this machine');
});
