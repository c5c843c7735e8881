// An OPC UA server from node-opcua, which a clone of Tiptoe has among its development packages.
import { OPCUACertificateManager } from 'node-opcua-certificate-manager';
import { DataType, DataValue, StatusCodes, Variant } from 'node-opcua-client';
import { OPCUAServer } from 'node-opcua-server';
import { join } from 'node:path';

const HOST = '127.0.0.1';

/**
 * `variables` are { type, get, set } by name, below one object. `get` may give { status } or { value, at }, and `set` the
 * name of a status. `users` are passwords by name. The server's own key is kept in `folder`.
 */
export async function opcUaServer({ port, folder, object, variables, users, trusting = true }) {
  const keys = (name) =>
    new OPCUACertificateManager({
      rootFolder: join(folder, name),
      automaticallyAcceptUnknownCertificate: trusting,
    });
  const server = new OPCUAServer({
    host: HOST,
    hostname: HOST,
    port,
    serverInfo: { applicationName: { text: `${object} player` } },
    serverCertificateManager: keys('server'),
    userCertificateManager: keys('users'),
    userManager: { isValidUser: (name, password) => Object.hasOwn(users, name) && users[name] === password },
  });
  await server.initialize();
  const { addressSpace } = server.engine;
  const namespace = addressSpace.getOwnNamespace();
  const parent = namespace.addObject({ organizedBy: addressSpace.rootFolder.objects, browseName: object });
  for (const [name, { type, get, set }] of Object.entries(variables)) {
    const timestamped_get = () => {
      const got = get();
      const {
        value = 0,
        status = 'Good',
        at = new Date(),
      } = typeof got === 'object' && !Array.isArray(got) ? got : { value: got };
      const variant = new Variant({ dataType: DataType[type], arrayType: 0, value });
      return new DataValue({ value: variant, statusCode: StatusCodes[status], sourceTimestamp: at });
    };
    const timestamped_set = (written, done) =>
      done(null, StatusCodes[set(written.value.value)] ?? StatusCodes.Good);
    const accessLevel = set ? 'CurrentRead | CurrentWrite' : 'CurrentRead';
    namespace.addVariable({
      componentOf: parent,
      browseName: name,
      nodeId: `s=${object}.${name}`,
      dataType: type,
      accessLevel,
      userAccessLevel: accessLevel,
      minimumSamplingInterval: 10,
      value: { timestamped_get, ...(set && { timestamped_set }) },
    });
  }
  await server.start();
  return {
    address: `opc.tcp://${HOST}:${server.endpoints[0].port}`,
    server,
    close: () => server.shutdown(0),
  };
}
