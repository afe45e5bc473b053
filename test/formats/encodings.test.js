import iconv from 'iconv-lite';
import { cat } from 'rpart';
import t from 'tap';
import { bytes, runOn, textOf } from '../support/text.js';

const TABLE = 'k,v\nKöln,€5\n😀,ß\n';

t.test('a byte-order mark names the encoding, and is left out', async (t) => {
  for (const encoding of ['utf-8', 'utf-16le', 'utf-16be', 'utf-32le', 'utf-32be']) {
    t.equal(await textOf(iconv.encode(`\ufeff${TABLE}`, encoding), { strict: true, chunkSize: 3 }), TABLE, encoding);
  }
  t.equal(await textOf(`\ufeff\ufeff${TABLE}`), TABLE, 'two marks');
});

t.test('characters survive every cut in a long input', async (t) => {
  const table = `k\n${'😀é€x\n'.repeat(30_000)}`;
  t.ok((await textOf(table, { chunkSize: 4099 })) === table);
  t.ok((await textOf(iconv.encode(`\ufeff${table}`, 'utf-16le'), { chunkSize: 4099 })) === table);
});

t.test('Western text is read as windows-1252, however late it shows', async (t) => {
  for (const rows of [0, 100_000]) {
    const { text, notices } = await runOn(cat, bytes(`k\n${'plain\n'.repeat(rows)}\x93K\xf6ln\x94 \x805\n`));
    t.equal(text.slice(-10), '“Köln” €5\n');
    t.match(notices, [/windows-1252.*--encoding/]);
  }
});

t.test('another script is an error, until --encoding names it', async (t) => {
  const samples = { 'windows-1251': 'Москва и Санкт-Петербург', shift_jis: '東京都の人口について', gbk: '北京市的人口是多少' };
  for (const [encoding, words] of Object.entries(samples)) {
    const table = `k\nplain\n${words}\n`;
    await t.rejects(textOf(iconv.encode(table, encoding)), { code: 'BAD_ENCODING', line: 3, message: /may be .*--encoding/ });
    t.equal(await textOf(iconv.encode(table, encoding), { encoding, strict: true }), table);
  }
});

t.test('a mix of encodings is an error at the odd line', async (t) => {
  const refused = (content, line) => t.rejects(textOf(bytes(content)), { code: 'BAD_ENCODING', line, message: /--encoding/ });
  await refused('k\nK\xc3\xb6ln\nK\xf6ln\n', 3);
  await refused('k\nK\xf6ln\nK\xc3\xb6ln\n', 3);
  await refused(`k\nK\xf6ln\n${'K\xc3\xb6ln\n'.repeat(5)}`, 2);
  await refused('[{\n"a": "K\xf6ln",\n"b": "K\xc3\xb6ln"\n}]', 3);
});

t.test('UTF-16 with no mark is refused by name', async (t) => {
  const content = iconv.encode(TABLE, 'utf-16be');
  await t.rejects(textOf(content), { code: 'BAD_ENCODING', message: /--encoding utf-16be/ });
  t.equal(await textOf(content, { encoding: 'utf-16be' }), TABLE);
  await t.rejects(textOf(content.subarray(0, -1), { encoding: 'utf-16be' }), { code: 'BAD_ENCODING', line: 3 });
});

t.test('--encoding takes only encodings of text', async (t) => {
  for (const encoding of ['klingon', 'base64']) await t.rejects(textOf(TABLE, { encoding }), { code: 'BAD_OPTION' });
});

t.test('a byte that windows-1252 lacks is an error that names likelier encodings', async (t) => {
  await t.rejects(textOf(bytes('k\nM\x81nchen\n')), { code: 'BAD_ENCODING', line: 2, message: /cp850.*--encoding/ });
});

t.test('an encoding that is in doubt is named', async (t) => {
  const guesses = [
    ['windows-1254', 'Şişli,Ağrı\nİzmir,Çalışkan', /read as windows-1254; that is in doubt.*windows-1252.*--encoding/],
    ['windows-1254', 'Yılmaz,Doğan', /read as windows-1254/],
    ['windows-1252', 'Þórður,Sigríður\nGuðrún,Ýr', /read as windows-1252; if that is wrong/],
    ['windows-1252', 'Norður,Suður', /read as windows-1252; that is in doubt.*windows-1254/],
  ];
  for (const [encoding, rows, notice] of guesses)
    t.match(await runOn(cat, iconv.encode(`a,b\n${rows}\n`, encoding)), { text: `a,b\n${rows}\n`, notices: [notice] });
  t.match((await runOn(cat, iconv.encode('a,b\nWrocław,Łódź\n', 'windows-1250'))).notices, [/in doubt.*windows-1250/]);
});
