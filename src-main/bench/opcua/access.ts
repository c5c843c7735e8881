// Which servers the user trusts, and their passwords. A password lives only in the environment, which the bench's process
// inherits; a trusted certificate is a file named after its fingerprint.
import { createHash, X509Certificate } from 'node:crypto';
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { PASSWORD_VARIABLE, type OpcUaSettings } from '../../../shared/settings/bench/signals.ts';
import { certificateInWords, type Need } from '../../../shared/api/commissioning.ts';
import { InputError } from '../../../shared/basics/errors.ts';
import { writeWhole } from '../../files/disk.ts';
import { defaultHome } from '../../paths.ts';
import type { Endpoint } from './messages.ts';

/** The strongest first. The two older ones rest on SHA-1. */
const POLICIES = [
  'Aes256_Sha256_RsaPss',
  'Basic256Sha256',
  'Aes128_Sha256_RsaOaep',
  'Basic256',
  'Basic128Rsa15',
  'None',
];

type Login = Pick<OpcUaSettings, 'address' | 'user' | 'passwordVariable'>;

export const keyFolder = (): string => resolve(defaultHome(), 'opcua');
export const ownCertificate = (): string => join(keyFolder(), 'own', 'certs', 'client_certificate.pem');

const trustFile = (fingerprint: string) =>
  join(keyFolder(), 'servers', `${fingerprint.replaceAll(':', '')}.der`);

/** Of a chain, the first. */
const certificateOf = ({ certificate }: Endpoint) => new X509Certificate(Buffer.from(certificate, 'base64'));

export const trust = (endpoint: Endpoint): Promise<void> =>
  writeWhole(trustFile(certificateOf(endpoint).fingerprint256), certificateOf(endpoint).raw);

const typedVariable = ({ address, user }: Login) =>
  `${PASSWORD_VARIABLE}_${createHash('sha256').update(`${address} ${user}`).digest('hex').slice(0, 16).toUpperCase()}`;

/** Passwords that a server has turned down. Trying one again and again would lock its user out. */
const refused = new Set<string>();

export function passwordOf(login: Login): string | undefined {
  const password =
    process.env[typedVariable(login)] ?? process.env[login.passwordVariable ?? PASSWORD_VARIABLE];
  return refused.has(typedVariable(login)) ? undefined : password;
}

export function givePassword(login: Login, password: string): void {
  process.env[typedVariable(login)] = password;
  refused.delete(typedVariable(login));
}

export const noteRefusal = (login: Login): void => void refused.add(typedVariable(login));

export function chooseEndpoint({ address, security, user }: OpcUaSettings, offered: Endpoint[]): Endpoint {
  const rank = ({ policy }: Endpoint) => POLICIES.indexOf(policy.split('#')[1]);
  const usable = offered.filter((one) => rank(one) >= 0).sort((a, b) => rank(a) - rank(b));
  const secured = usable.filter((one) => one.security === security);
  const modes = [...new Set(usable.map((one) => `"${one.security}"`))].join(', ');
  if (secured.length === 0)
    throw new InputError(
      `bench.security: the server at ${address} does not offer "${security}". It offers ${modes || 'no policy that is supported'}.`,
    );
  const chosen = secured.find((one) => (user === undefined ? one.anonymous : one.password));
  if (chosen) return chosen;
  throw new InputError(
    `bench.user: the server at ${address} ${user === undefined ? 'needs a user name' : 'takes no user name and password'}.`,
  );
}

/** The certificate comes first: no password is asked for on behalf of a stranger. */
export function needOf(settings: OpcUaSettings, endpoint: Endpoint): Need | undefined {
  const { address, user } = settings;
  if (
    endpoint.security !== 'none' ||
    (user !== undefined && endpoint.password === 'encrypted' && endpoint.certificate)
  ) {
    const { fingerprint256: fingerprint, subject, validTo } = certificateOf(endpoint);
    if (!existsSync(trustFile(fingerprint)))
      return {
        kind: 'certificate',
        address,
        fingerprint,
        subject: subject.replace(/\p{Cc}+/gu, ', '),
        validTo,
      };
  }
  return user !== undefined && passwordOf(settings) === undefined
    ? { kind: 'password', address, user }
    : undefined;
}

export function needInWords(settings: OpcUaSettings, need: Need): string {
  if (need.kind === 'certificate')
    return `bench.address: ${certificateInWords(need)} If that is your server's, trust it in Set-up or with "tiptoe trust".`;
  const state = refused.has(typedVariable(settings)) ? 'has refused the password' : 'needs the password';
  return `bench.user: the server at ${need.address} ${state} of ${need.user}. Type it when Tiptoe asks, or set ${settings.passwordVariable ?? PASSWORD_VARIABLE}.`;
}
