// Input options for one side of join and subtract.
import { join } from 'rpart';
import t from 'tap';
import { scratch } from '../support/command.js';
import { outcomeOf, runOn } from '../support/text.js';

t.test('each side can have its own dialect', async (t) => {
  const box = scratch(t, { 'ids.txt': 'u1\nu3\n', 'in.csv': 'id,v\nu1,a\nu2,b\n', 'r.txt': 'a title\nid|w\nu2|x\n' });
  t.equal(box.rpart('subtract in.csv ids.txt --on id --right-on 1 --right-no-header').stdout, 'id,v\nu2,b\n');
  t.equal(box.rpart('join in.csv r.txt --on id --right-skip 1 --right-delimiter |').stdout, 'id,v,w\nu2,b,x\n');
  t.equal(box.rpart('subtract ids.txt ids.txt --on 1 --left-no-header').stdout, 'u1\n', 'even if they are one file');
  t.match(box.rpart('join in.csv r.txt --on id --right-format xml'), { status: 2 });
});

t.test("a side's options take the place of the job's", async (t) => {
  const { text } = await runOn(join, ['k,v\n1,a\n', '1,b\n'], { on: '1', noHeader: true, leftOptions: { header: true } });
  t.equal(text, 'k,v,2\n1,a,b\n');
  t.match(await outcomeOf(join, ['k\n', 'k\n'], { on: 'k', leftOptions: { delimter: ';' } }), {
    error: { message: /delimiter/ },
  });
});

t.test("a side's expressions come after the job's, which are for both", async (t) => {
  const inputs = ['mail,n\nA@x,1\nB@x,2\nC@x,3\n', 'mail,plan\na@x,pro\nb@x,free\nc@x,pro\n'];
  const options = { add: 'k=lower(mail)', where: "k <> 'c@x'", on: 'k', select: 'n,plan', how: 'left' };
  t.equal((await runOn(join, inputs, { ...options, rightOptions: { where: "plan = 'pro'" } })).text, 'n,plan\n1,pro\n2,\n');
  t.match(await outcomeOf(join, inputs, { ...options, where: 'n > 1' }), {
    error: { code: 'UNKNOWN_COLUMN', message: /--left-where/ },
  });
});
