// One connection to an OPC UA server, through node-opcua. It runs in the library's thread, and decides nothing.
import { hostname } from 'node:os';
import type { OPCUACertificateManager } from 'node-opcua-certificate-manager';
import type * as Ua from 'node-opcua-client';
import { takingTurns } from '../../../shared/basics/turns.ts';
import type { Argument, Endpoint, Services } from './messages.ts';
import { Nodes, type Library } from './nodes.ts';

const SESSION_TIMEOUT_MS = 20_000;
const NAME = 'Tiptoe';
const SECURITY = [undefined, 'none', 'sign', 'encrypt'] as const;

/** A manager watches its folder, so one serves all connections. The first makes Tiptoe's own key and certificate. */
const managers = new Map<string, OPCUACertificateManager>();
const inTurn = takingTurns();

export class Session implements Services {
  private client?: Ua.OPCUAClient;
  private nodes?: Nodes;
  private identity = '';

  constructor(
    private readonly ua: Library,
    private readonly onLost: (reason: string) => void,
  ) {}

  async endpoints({ address, folder }: Argument<'endpoints'>): Promise<Endpoint[]> {
    const client = await this.reach(address, folder, {});
    const endpoints = await client.getEndpoints().finally(() => client.disconnect());
    const { Anonymous, UserName } = this.ua.UserTokenType;
    return endpoints.flatMap(
      ({ securityMode, securityPolicyUri, serverCertificate, userIdentityTokens, server }) => {
        const security = SECURITY[securityMode];
        const token = userIdentityTokens?.find(({ tokenType }) => tokenType === UserName);
        const sealed =
          security === 'encrypt' || !(token?.securityPolicyUri || securityPolicyUri)?.endsWith('#None');
        if (!security) return [];
        return {
          server: server.applicationName.text ?? '',
          security,
          policy: securityPolicyUri ?? '',
          certificate: serverCertificate?.toString('base64') ?? '',
          anonymous: userIdentityTokens?.some(({ tokenType }) => tokenType === Anonymous) ?? false,
          password: token && (sealed ? ('encrypted' as const) : ('plain' as const)),
        };
      },
    );
  }

  /** The channel is sealed to the certificate that is given, and no other is fetched. */
  async connect({ address, folder, endpoint, user, password = '' }: Argument<'connect'>): Promise<null> {
    const { ua } = this;
    const client = await this.reach(address, folder, {
      securityMode: SECURITY.indexOf(endpoint.security),
      securityPolicy: endpoint.policy,
      serverCertificate: endpoint.certificate ? Buffer.from(endpoint.certificate, 'base64') : undefined,
    });
    const session = await client.createSession(
      user === undefined
        ? { type: ua.UserTokenType.Anonymous }
        : { type: ua.UserTokenType.UserName, userName: user, password },
    );
    this.nodes = new Nodes(ua, session, await session.readNamespaceArray());
    client.on('close', () => this.onLost('the server closed the connection'));
    const sealing = { none: 'no security', sign: 'signed', encrypt: 'signed and encrypted' }[
      endpoint.security
    ];
    this.identity = `${endpoint.server}, ${sealing}${user === undefined ? '' : `, as ${user}`}`;
    return null;
  }

  async describe(nodes: string[]) {
    return { identity: this.identity, nodes: await this.nodes!.describe(nodes) };
  }

  read(nodes: string[]) {
    return this.nodes!.read(nodes);
  }

  write(writes: Argument<'write'>) {
    return this.nodes!.write(writes);
  }

  browse(node: string) {
    return this.nodes!.browse(node);
  }

  async close(): Promise<null> {
    const { client } = this;
    this.client = undefined;
    await client?.disconnect().catch(() => {});
    return null;
  }

  private async reach(
    address: string,
    folder: string,
    options: Ua.OPCUAClientOptions,
  ): Promise<Ua.OPCUAClient> {
    const { ua } = this;
    if (!managers.has(folder)) managers.set(folder, new ua.OPCUACertificateManager({ rootFolder: folder }));
    const manager = managers.get(folder)!;
    // A client that disconnects would otherwise take the manager with it.
    manager.referenceCounter++;
    const client = (this.client = ua.OPCUAClient.create({
      applicationName: NAME,
      applicationUri: ua.makeApplicationUrn(hostname(), NAME),
      clientCertificateManager: manager,
      // Servers often announce a host name that only they can resolve.
      endpointMustExist: false,
      // The run decides what follows a lost connection.
      connectionStrategy: { maxRetry: 0 },
      keepSessionAlive: true,
      requestedSessionTimeout: SESSION_TIMEOUT_MS,
      ...options,
    }));
    await inTurn(() => manager.initialize().then(() => client.createDefaultCertificate()));
    await client.connect(address);
    return client;
  }
}
