// Whether text that is not Unicode can only have been Windows-1252. The same bytes are other letters in other code pages.

const LETTER = '[A-Za-z\\xc0-\\xff]';
const VOWEL = '[aeiouyáéíóúý]';

/** Each character with the company that it keeps in western European words. Its twins in other code pages keep other company. */
const WESTERN = new RegExp(
  [
    // The same in central Europe. Cyrillic, Greek and Asian text has no ASCII letters around them.
    `(?<=[A-Za-z][\\xc0-\\xff]?)[äöüßáéíóúâîôëç]|[äöüßáéíóúâîôëç](?=[\\xc0-\\xff]?[A-Za-z])`,
    `[°µ§±·×€©®«»–—…‰„“”‘’\\xa0](?![\\x80-\\xff])|[„“«](?=${LETTER})`,
    `(?<=(?<!${LETTER})[cdkmµ]?[ms]|\\d)[²³]`,
    `º(?=[CFK]|\\W)`,
    `(?<=^|\\s)[àèØ](?=\\s|\\d)`,
    // Czech, Polish and Hungarian have consonants here, so a vowel stands beside them.
    `(?<=[b-df-hj-np-tv-xz]|[iu]|(?<!${LETTER}))[êøåï](?!${VOWEL})(?=${LETTER})`,
    `(?<=[b-df-hj-np-tv-xz]|[iu])è(?!${VOWEL})`,
    `(?<=[b-df-hj-np-tv-xz])æ(?=[b-df-hj-np-tv-xz])`,
    `(?<=${LETTER})[àòìùå](?!${LETTER})`,
    `(?<=${VOWEL})ñ(?=${VOWEL})|ã(?=[oe])|õ(?=e)|œ(?=[ui])|(?<=o)û|(?<=[ao])ï`,
  ].join('|'),
  'giu',
);

/** The place of the first character that was more likely another, or -1. */
export const firstForeign = (text: string): number =>
  // DOS has its degree sign where Windows has ø.
  text
    .replace(/ø(?=[A-Z])/g, '\x80')
    .replace(WESTERN, '_')
    .search(/[\x80-\uffff]/);
