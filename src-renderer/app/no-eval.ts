// The content security policy forbids eval. Zod must know before the first schema is built, or it tries.
import * as z from 'zod';

z.config({ jitless: true });
