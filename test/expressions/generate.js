// Seeded random tables, and well-typed expressions on them.

/** Returns a function that gives whole numbers below its argument. */
function randomOf(seed) {
  let state = Math.imul(seed, 0x9e3779b1) | 1;
  return (limit) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) % limit;
  };
}

// biome-ignore format: a line for each kind
const TEXTS = [
  '', 'a', 'b', 'ab', 'abab', 'aaa', 'Abc', 'hello world', ' pad ', '\u00a0nb\u2003', '\ttab', 'a,b,,c', 'say "hi"', "it's", 'two\nlines',
  'é', 'ÉCOLE', 'straße', 'İı', 'ΟΔΟΣ ᾳ', 'Привет', 'Ⱥⱥ', 'ǅ', 'Việt', '天地', 'x😀y', '\uffff', '𐐀', '100%', 'a_b', 'back\\slash',
  'a rather longer text, with more than thirty-two bytes in it, and abab at its end: abab',
];
const TIMES = [
  ...['', '2024-02-29', '2023-12-31 23:59:59', '2026-03-29T01:30:00Z', '2026-10-25T00:59:59.5Z', '1969-12-31T23:59:59.123456'],
  ...['2021-01-03T12:00:00+05:30', '2000-03-01T00:30:00-08:00', '1900-02-28', '2100-12-31 18:07:00'],
];

/** Cells that only rpart reads, and bad data. */
// biome-ignore format: a line for each kind
const ODD = {
  number: [
    '1e3', '-2.5E-3', '+7', '007', '.5', '5.', ' 12 ', '-0', '0.000', '1,234.5', '1 000', '(3.10)', '  ', 'NA', '1e999', '1e-999', '1e1001',
    '999999999999999999', '-1000000000000000000', '9007199254740993', '0.30000000000000004', '0.000000000000000000001', '123456789012345678901234567890.5',
  ],
  time: ['0000-01-01', '9999-12-31T23:59:59-01:00', '2024-06-30T23:59:60Z', '2024-01-01T24:00', '5 March 2024', '20240305', '1880-01-01T00:00:00.123456789', '2023-02-29', '03/04/2024'],
  text: ['10', '9', '9.0', '1e2', '5 EUR', '€5', '5 USD', 'AB12', '12e4567', '2024-01-01', '1-', '-', 'NA', ' '],
  truth: ['TRUE', 'f', 'Yes', '0', '1', ' true ', 'maybe'],
  url: [
    'http://Example.com/a', 'https://u:p@Host.org:8080/b?x=@', '//cdn.É.net', 'example.org:80/x', 'http://[::1]:80/', ' http://a.b ', 'http://', 'not a url', '-', '/a.b',
    'localhost', 'x+y://h#f', '1x://a.b', 'a.b\\c', 'http:/a.b',
  ],
};

/** Each column, with its type in DuckDB. */
export const COLUMNS = {
  s: 'VARCHAR',
  t: 'VARCHAR',
  i: 'INTEGER',
  j: 'BIGINT',
  x: 'DECIMAL(7,2)',
  y: 'DECIMAL(4,3)',
  d: 'TIMESTAMPTZ',
  e: 'TIMESTAMPTZ',
  b: 'BOOLEAN',
  u: 'VARCHAR',
};

/** Rows as objects of strings. With `isPortable`, DuckDB reads every cell, and as rpart does. */
export function rowsOf(seed, count, isPortable) {
  const below = randomOf(seed);
  const pick = (items) => items[below(items.length)];
  const cell = (kind, usual) => (!isPortable && below(5) === 0 ? pick(ODD[kind]) : usual);
  const number = (size, decimals) =>
    cell('number', below(9) ? ((below(2 * size) - size) / 10 ** decimals).toFixed(decimals) : '');
  const time = () => cell('time', below(2) ? pick(TIMES) : new Date((below(4e9) - 1e9) * 1000).toISOString());
  return Array.from({ length: count }, () => ({
    s: cell('text', pick(TEXTS)),
    t: cell('text', pick(TEXTS)),
    i: number(7, 0),
    j: number(2e9, 0),
    x: number(pick([300, 1e6]), 2),
    y: number(5000, 3),
    d: time(),
    e: time(),
    b: cell('truth', pick(['true', 'false', ''])),
    u: pick(ODD.url),
  }));
}

const literal = (text) => `'${text.replaceAll("'", "''")}'`;

const LIKE_PATTERNS = [
  '%',
  '',
  'a%',
  '%b',
  '%ab%',
  '_',
  '__%',
  '%a_',
  'a%b%b',
  '%_😀_',
  'É%',
  '%\\%',
  '%a%a%',
  'hello_world',
  '_%_é',
];
const ESCAPED_PATTERNS = ["'%!%' escape '!'", "'a#_b' escape '#'", "'%!!' escape '!'"];
const PATTERNS = ['a+', '^(a|b)(b?)', '(\\w+) (\\w+)', '[^a-z]', '(?i)ABC', '\\p{Greek}+', '.$', '(x)?(.)y', ''];
const FORMATS = [
  '%Y-%m',
  '%y%m%d %H:%M:%S',
  '%T é',
  '%a %A %b %B %-d',
  '%j %U %W %V %G %u %w',
  '%I%p %-H %%',
  '%g %f',
  '%c|%x|%X',
];
const ZONES = ['Europe/Oslo', 'America/New_York', 'Asia/Kolkata', 'UTC', 'Pacific/Chatham'];
const SIGNS = ['=', '!=', '<>', '<', '<=', '>', '>='];

export const TYPES = ['text', 'integer', 'number', 'truth', 'date'];

/**
 * An expression of one of the `TYPES`, or a `quotient`. For one seed, the dialects `portable` and `duckdb` give the same
 * expression as each spells it. `any` also uses what DuckDB lacks or does in another way.
 */
export function expressionOf(seed, type, dialect, depth = 3) {
  const below = randomOf(seed);
  const pick = (items) => items[below(items.length)];
  const spelled = (ours, theirs) => (dialect === 'duckdb' ? theirs : ours);
  const onlyOurs = (...forms) => (dialect === 'any' ? forms : []);
  /** Brackets are left out at random, which tries the precedence. */
  const loosely = (text) => (below(2) ? `(${text})` : text);
  const list = (kind) => Array.from({ length: 1 + below(4) }, () => (below(4) ? pick(LEAVES[kind])() : of(kind))).join(', ');
  const zoned = (name, ...more) => {
    const [time, zone] = [of('time'), below(3) ? undefined : literal(pick(ZONES))];
    return `${name}(${spelled([time, ...more, ...(zone ? [zone] : [])], [`timezone(${zone ?? "'UTC'"}, ${time})`, ...more]).join(', ')})`;
  };
  const divisor = (kind) => ((text) => spelled(`(${text})`, `nullif(${text}, 0)`))(of(kind));
  const choices = (kind) => [
    () =>
      `case when ${of('truth')} then ${of(kind)} when ${of('truth')} then ${of(kind)} ${below(2) ? `else ${of(kind)}` : ''} end`,
    () => `case ${of('integer')} when 1 then ${of(kind)} when ${of('integer')} then null else ${of(kind)} end`,
    () => `coalesce(${of(kind)}, ${of(kind)})`,
  ];
  const comparable = () => pick(['text', 'integer', 'number', 'date']);
  const small = () => (below(3) ? String(below(13) - 5) : 'i');

  const LEAVES = {
    text: [() => 's', () => 't', () => literal(pick(TEXTS))],
    integer: [() => 'i', () => 'j', () => String(below(12))],
    number: [() => 'x', () => 'y', () => 'i', () => String(below(1000) / 100), ...onlyOurs(() => pick(['1e18', '1e-18', '0.5']))],
    truth: [() => 'b', () => 'b', () => pick(['true', 'false'])],
    date: [() => zoned('date'), () => `date '20${10 + below(20)}-0${1 + below(9)}-28'`],
    time: [() => 'd', () => 'e'],
  };
  const FORMS = {
    text: [
      ...choices('text'),
      () => `${pick(['lower', 'upper', 'trim'])}(${of('text')})`,
      () => `trim(${of('text')}, ${of('text')})`,
      () => `substr(${of('text')}, ${small()}${below(3) ? `, ${small()}` : ''})`,
      () => `split_part(${of('text')}, ${literal(pick([',', 'a', 'ab', 'aa', ' ', '']))}, ${small()})`,
      () => `replace(${of('text')}, ${below(2) ? literal(pick(['a', 'ab', ''])) : of('text')}, ${of('text')})`,
      () => `regexp_extract(${of('text')}, ${literal(pick(PATTERNS))}${below(2) ? `, ${below(3)}` : ''})`,
      () => loosely(`${of('text')} || ${pick([() => of('text'), () => `length(${of('text')})`, () => `(${of('date')})`])()}`),
      () => zoned('strftime', literal(pick(FORMATS))),
      ...onlyOurs(
        () => 'host(u)',
        () => `(${of(pick(['number', 'time']))} || '')`,
        () => `strftime(${of('time')}, '%F %n %z %Z')`,
      ),
    ],
    integer: [
      ...choices('integer'),
      () => loosely(`${of('integer')} ${pick(['+', '-'])} ${of('integer')}`),
      () => loosely(`${of('integer')} % ${divisor('integer')}`),
      () => `length(${of('text')})`,
      () => zoned(pick(['year', 'month', 'day', 'hour'])),
      () => `((${of('date')}) - (${of('date')}))`,
    ],
    number: [
      ...choices('number'),
      () => loosely(`${of('number')} ${pick(['+', '-', '*'])} ${of('number')}`),
      () => loosely(`${of('number')} * ${of('integer')}`),
      () => `(${of('number')} % ${divisor('number')})`,
      () => `- ${of('number')}`,
      () => ((name) => `${spelled(name, name.replace('num', ''))}(${of('number')})`)(pick(['abs', 'num', 'round'])),
      () => `${pick(['floor', 'ceil'])}(1.0 * ${of('number')})`,
      () => `round(${of('number')}, ${below(7) - 3})`,
      ...onlyOurs(
        () => of('quotient'),
        () => `round(${of('number')}, ${small()})`,
      ),
    ],
    quotient: [() => `((${of('number')}) / ${divisor('number')})`],
    truth: [
      ...choices('truth'),
      () => loosely(`${of('truth')} ${pick(['and', 'or'])} ${of('truth')}`),
      () => loosely(`not ${of('truth')}`),
      ...Array(3).fill((kind = comparable()) => `(${of(kind)} ${pick(SIGNS)} ${of(kind)})`),
      (kind = comparable()) => `(${of(kind)} ${pick(['', 'not '])}between ${of(kind)} and ${of(kind)})`,
      (kind = comparable()) => `(${of(kind)} ${pick(['', 'not '])}in (${list(kind)}${below(5) ? '' : ', null'}))`,
      () => `((${of(pick(TYPES))}) is ${pick(['', 'not '])}null)`,
      () => `((${of('truth')}) ${pick(['is', 'is not', '=', '<'])} ${pick(['true', 'false'])})`,
      () => `(${of('text')} ${pick(['like', 'not like', 'ilike'])} ${below(5) ? literal(pick(LIKE_PATTERNS)) : of('text')})`,
      () => `(${of('text')} like ${pick(ESCAPED_PATTERNS)})`,
      () => `regexp_matches(${of('text')}, ${literal(pick(PATTERNS))}${below(4) ? '' : ", 'i'"})`,
      ...onlyOurs(
        () => `(${pick(['s', 'x', 'd'])} ${pick(SIGNS)} ${pick(['t', 'y', 'e'])})`,
        () => `(${of('text')} like '%é_%' escape 'é')`,
        () => `(${of('time')} ${pick(SIGNS)} ${of('date')})`,
      ),
    ],
    date: [() => zoned('date'), () => `(${of('date')} ${pick(['+', '-'])} i)`, ...choices('date')],
    time: [
      ...LEAVES.time,
      () => spelled('from_unix(j)', 'to_timestamp(j)'),
      () => spelled('from_unix_ms(j)', "timezone('UTC', epoch_ms(j))"),
      ...onlyOurs(() => `from_unix(${of('number')}, ${literal(pick(ZONES))})`),
    ],
  };

  let level = 0;
  function of(kind) {
    const isLeaf = kind in LEAVES && level > 0 && (level >= depth || below(4) === 0);
    level++;
    const text = pick(isLeaf ? LEAVES[kind] : FORMS[kind])();
    level--;
    return text;
  }
  return of(type);
}
