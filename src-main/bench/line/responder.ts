import { FrameReader } from './frame-reader.ts';
import { encodeFrame, type Frame } from './frame.ts';

/** The bench's side of one connection. Give the result every chunk that arrives. */
export function createResponder(
  answer: (request: string) => string,
  write: (bytes: Buffer) => void,
): (bytes: Uint8Array) => void {
  const reader = new FrameReader();
  let last: { request: Frame; reply: Buffer } | undefined;
  return (bytes) => {
    for (const request of reader.push(bytes)) {
      if (!request) continue;
      // A repeat means that the reply was lost, not the request: it must not be carried out again.
      if (last?.request.seq !== request.seq || last.request.body !== request.body)
        last = { request, reply: encodeFrame({ seq: request.seq, body: answer(request.body) }) };
      write(last.reply);
    }
  };
}
