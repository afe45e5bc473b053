import { cat } from 'rpart';
import t from 'tap';
import { noticesOf, runOn } from '../support/text.js';

async function isDoubted(t, table, notice) {
  t.match(await runOn(cat, table), { text: table, notices: { length: 1, 0: notice } }, JSON.stringify(table));
  t.strictSame(await noticesOf(table, { skip: 0 }), [], '--skip 0 confirms the header');
}

t.test('a header that looks like data gets a notice', async (t) => {
  for (const table of ['1,ann\n2,bo\n', '5\n3\n', '2022;Ulm;3,3\n2021;Hof;-\n2020;Aue;2,9\n'])
    await isDoubted(t, table, /line 1 is read as the header, but looks like data.*--no-header/);
});

t.test('so does one that looks like a caption', async (t) => {
  const tables = [
    'Sales, 2024\ncity,sum\nOslo,2\n',
    '# by ann, bo\ncity,sum\nOslo,2\n',
    'Account:,7\nFrom:,2024-01-01\ncity,sum\nOslo,2\n',
    'Staff;2024;\nname;city;job\nann;Oslo;cook\n',
  ];
  for (const table of tables) await isDoubted(t, table, /line 1 .* looks like a caption.*--skip N/);
});

t.test('an ordinary header gets none', async (t) => {
  const tables = [
    'land,2023,2024\nFR,1,2\n',
    'land,2024\nFR,n/a\nDE,5\nIT,6\n',
    '0,1,2\n5,6,7\n',
    ',0\nx,5\n',
    'id,50\n1,2\n',
    '#chrom,pos\nchr1,5\nchr2,7\n',
    'a,b,\nx,y,\nz,w,\n',
    'name,n\nann,many\nbo,2\n',
    'a, b\nx, y\nz, 1\n',
  ];
  for (const table of tables) t.strictSame(await noticesOf(table), [], JSON.stringify(table));
});
