import t from 'tap';
import { textOf } from '../support/text.js';

t.test('an array becomes NDJSON with its tokens unchanged', async (t) => {
  t.equal(
    await textOf('[ {"id": 9007199254740993,\r\n "s": "\\u00e9 ]", "n": [1.50, 1E3]}, {} ]'),
    '{"id":9007199254740993,"s":"\\u00e9 ]","n":[1.50,1E3]}\n{}\n',
  );
});

t.test('NDJSON passes through with its spaces', async (t) => {
  t.equal(await textOf('{ "a" : 1 }\r\n'), '{ "a" : 1 }\n');
});

t.test('malformed JSON is named by its line', async (t) => {
  const faults = [
    ['{"a":1}\n{"a":nan}\n', 2, /malformed JSON at "nan.*--rejects/],
    ['{"a":1}\n\n{"a":', 3, /ends early/],
    ['{"a":\n{"a":2}\n', 1, /ends early/],
    ['{"a":1}\n[1]\n', 2, /must be an object/],
    ['[{"a":1},\n{"a":\n01}]', 3, /malformed JSON at "1/],
    ['[{"a":1},\n]', 2, /malformed JSON at "]"/],
    ['[{"a":1}', 1, /never closes/],
    ['[\n{"a":1},\n{"a":2}', 3, /never closes/],
  ];
  for (const [content, line, message] of faults) {
    await t.rejects(textOf(content), { code: 'BAD_RECORD', line, message }, JSON.stringify(content));
  }
});
