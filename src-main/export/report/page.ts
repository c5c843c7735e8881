import type { Origin } from '../../../shared/formats/stamp.ts';
import { onScreen } from '../../../shared/wording/on-screen.ts';
import { traceFacts } from '../../../shared/wording/origin.ts';
import { withoutRemedy } from '../../../shared/wording/reading.ts';
import { stampNow } from '../../version.ts';
import { Markup, markup } from './markup.ts';

const STYLE = new Markup(`
@page { size: A4; margin: 16mm; }
body { max-width: 700px; margin: 24px auto; color: #1b232c; background: #fff; font: 13px/1.45 system-ui, sans-serif; overflow-wrap: anywhere; }
h1 { margin: 0; font-size: 22px; }
h2 { margin: 22px 0 6px; border-bottom: 1px solid #999; font-size: 15px; break-after: avoid; }
h3 { margin: 14px 0 0; font-size: 14px; break-after: avoid; }
table { width: 100%; margin: 6px 0; border-collapse: collapse; }
th, td { padding: 3px 12px 3px 0; border-bottom: 1px solid #e3e6ea; text-align: left; vertical-align: top; }
th { font-weight: 600; overflow-wrap: normal; }
tr, svg { break-inside: avoid; }
svg { max-width: 100%; height: auto; }
.notes { white-space: pre-wrap; }
.origin th { width: 25%; overflow-wrap: anywhere; }
.warning { padding-left: 8px; border-left: 3px solid #8a5500; }
@media print { body { margin: 0; } }
`);

export const table = (heads: string[], rows: string[][]): Markup =>
  markup`<table>${heads.length > 0 && markup`<thead><tr>${heads.map((head) => markup`<th>${head}</th>`)}</tr></thead>`}${rows.map(
    ([first, ...rest]) => markup`<tr><th>${first}</th>${rest.map((cell) => markup`<td>${cell}</td>`)}</tr>`,
  )}</table>`;

export const warnings = (texts: string[]): Markup[] =>
  texts.map((text) => markup`<p class="warning"><b>Warning:</b> ${onScreen(withoutRemedy(text))}</p>`);

export const originTable = ({ made, meta }: Origin): Markup =>
  markup`<div class="notes origin">${table([], traceFacts({ made, meta, exported: stampNow() }))}</div>`;

/** One file that loads nothing and runs nothing. */
export const page = (title: string, kind: string, body: Markup): string =>
  markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${title}</title><style>${STYLE}</style></head>
<body><h1>${title}</h1><p>Tiptoe ${kind} report</p>
${body}
</body></html>
`.text;
