// The pages have a scheme of their own. Unlike file:, it gives them an origin, headers, and no way to the disk.
import { protocol } from 'electron';
import { pageAt, SECURITY_HEADERS } from '../pages.ts';

const SCHEME = 'tiptoe';
export const ORIGIN = `${SCHEME}://app`;

/** Before the application is ready. */
export function declareScheme(): void {
  protocol.registerSchemesAsPrivileged([{ scheme: SCHEME, privileges: { standard: true, secure: true } }]);
}

export function servePages(): void {
  protocol.handle(SCHEME, async ({ method, url }) => {
    // Node's URL gives no origin for a scheme that it does not know.
    const page = method === 'GET' && url.startsWith(`${ORIGIN}/`) && (await pageAt(new URL(url).pathname));
    return page
      ? new Response(page.body, { headers: page.headers })
      : new Response(null, { status: 404, headers: SECURITY_HEADERS });
  });
}
