import t from 'tap';
import { metadataOf, toParquet, typesOf } from './support.js';

t.test('a late value decides as an early one does', async (t) => {
  const cases = [
    ['7', '0.125', 'DECIMAL(18,3)'],
    ['7', '2.0', 'DECIMAL(18,1)'],
    ['7', '-0', 'DOUBLE'],
    ['7', '07', 'STRING'],
    ['1.5', '123456789012345678.5', 'DECIMAL(38,1)'],
    ['', '2026-03-01', 'DATE'],
  ];
  const filler = ','.repeat(7);
  const header = 'v,a,b,c,d,e,f,g\n';
  for (const [usual, late, type] of cases) {
    const file = await toParquet(`${header}${`${usual}${filler}x\n`.repeat(80_000)}${late}${filler}x\n`);
    t.match([typesOf(file).v, metadataOf(file).num_rows], [type, 80_001n], late);
  }
});
