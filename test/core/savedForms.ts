const WINDOWS_1252 = { '–': 0x96, '‘': 0x91, '’': 0x92, '“': 0x93, '”': 0x94 };

const latin = (text: string) =>
  Uint8Array.from(text, char => WINDOWS_1252[char] ?? char.charCodeAt(0));

function curled(text: string) {
  let [doubles, singles] = [0, 0];
  return text.replace(/"/g, () => '“”'[doubles++ % 2]).replace(/'/g, () => '‘’'[singles++ % 2]);
}

const dashed = (text: string) => text.replace(/--/g, '–').replace(/ -(?=\w)/g, ' –');
const unbroken = (text: string) => text.replace(/ /g, '\u00a0');

/** One text, as editors, Windows and web pages hand it over. */
export const SAVED_FORMS: Record<string, (text: string) => string | Uint8Array> = {
  clean: text => text,
  'UTF-8 with a mark': text => Buffer.from(`\ufeff${text}`),
  'UTF-16': text => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'UTF-16 with no mark': text => Buffer.from(text, 'utf16le'),
  'UTF-16, big-endian': text => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  CRLF: text => text.replace(/\n/g, '\r\n'),
  CR: text => text.replace(/\n/g, '\r'),
  'Latin-1': latin,
  'curly quotes': curled,
  'en dashes': dashed,
  'no-break spaces': unbroken,
  'all of Word at once': text => latin(unbroken(dashed(curled(text))).replace(/\n/g, '\r\n'))
};
