// Runs the scripts of docs/cron.md through some nights, with a stand-in for the download and for the calendar.
import fs from 'node:fs';
import { gzipSync } from 'node:zlib';
import t from 'tap';
import { scratch } from '../support/command.js';

const page = fs.readFileSync(new URL('../../docs/cron.md', import.meta.url), 'utf8');
const scripts = Object.fromEntries(
  [...page.matchAll(/```sh\n(#!\/bin\/sh\n# \/usr\/local\/(bin\/[\w-]+).*?)```/gs)].map(([, text, path]) => [path, text]),
);

t.test('the life of a dataset', async (t) => {
  const folder = scratch(t, {
    'bin/rpart': '#!/bin/sh\nexec "$NODE" "$RPART" "$@"\n',
    'bin/curl': '#!/bin/sh\ncp tonight.gz "$3"\n',
    'bin/date': '#!/bin/sh\necho "$OLDEST"\n',
  });
  for (const [path, text] of Object.entries(scripts))
    folder.write({ [path]: text.replaceAll('/srv/events', folder.cwd).replaceAll('/var/tmp', folder.tmp) });
  const run = (line, OLDEST) => folder.shell(`chmod +x bin/*; PATH=$PWD/bin:$PATH ${line}`, { env: { OLDEST } });
  const night = (csv, oldest = '2026-01-01') => {
    folder.write({ 'tonight.gz': typeof csv === 'string' ? gzipSync(csv) : csv });
    return run('load-events', oldest);
  };
  const rows = () => folder.rpart('cat by-day').stdout;
  const SILENT = { status: 0, stdout: '', stderr: '' };

  const first = 'day,time,user\n2026-01-01,09:00,ann\n2026-01-01,08:00,bo\n2026-01-02,10:00,ann\n2026-01-02,1,2,3\n';
  t.has(night(first), SILENT, 'the first night');
  t.match(folder.read('rejects.ndjson'), /2026-01-02,1,2,3/);
  const before = folder.tree('by-day');
  t.has(night(first), SILENT);
  t.has(night(gzipSync(first).subarray(0, -12)), { status: 1 }, 'a download that broke off');
  t.has(night('day,time,user\n'), SILENT, 'an export with no rows');
  t.strictSame(folder.tree('by-day'), before, 'none of them changed anything');

  t.has(night("Day;time;user;plan\n2026-01-03;07:00;o'hara;pro\n2026-01-03;08:00;bo;free\n", '2026-01-02'), SILENT);
  const kept = ['day,time,user,plan', '2026-01-02,10:00,ann,', "2026-01-03,07:00,o'hara,pro", '2026-01-03,08:00,bo,free', ''];
  t.equal(rows(), kept.join('\n'), 'a new column comes, and the oldest day goes');

  t.has(run(`erase-user "o'hara"`), { status: 0 });
  t.equal(rows(), kept.toSpliced(2, 1).join('\n'));
  t.notMatch(Object.values(folder.tree('by-day')).join(), /hara/);
});
