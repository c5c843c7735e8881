// The built renderer, as both hosts serve it.
import { readFile } from 'node:fs/promises';
import { extname } from 'node:path';
import { packageFile } from '../paths.ts';

const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.woff2': 'font/woff2',
};

export const SECURITY_HEADERS = {
  'Content-Security-Policy':
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; font-src 'self'; connect-src 'self'; " +
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  'X-Content-Type-Options': 'nosniff',
  'Referrer-Policy': 'no-referrer',
  'Cache-Control': 'no-store',
};

/** The file at a URL's path, or nothing. Only plain names are looked up, so no path leads out of the folder. */
export async function pageAt(
  pathname: string,
): Promise<{ body: Buffer; headers: Record<string, string> } | undefined> {
  const name = pathname === '/' ? '/index.html' : pathname;
  const type = TYPES[extname(name)];
  if (!type || !/^(\/assets)?\/\w[\w.-]*$/.test(name)) return undefined;
  const body = await readFile(packageFile(`dist/renderer${name}`)).catch(() => undefined);
  return body && { body, headers: { ...SECURITY_HEADERS, 'Content-Type': type } };
}
