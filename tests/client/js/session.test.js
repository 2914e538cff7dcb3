// Requests, errors, output, input, callbacks and files.
'use strict';

const assert = require('node:assert/strict');
const fs = require('node:fs');
const {join} = require('node:path');
const {after, before, test} = require('node:test');
const {pathToFileURL} = require('node:url');
const tarry = require('tarry');

const LOOP = '(let loop () (loop))';

let server;
before(async () => server = await tarry.connect());
after(() => server.close());

const exists = async ({name}) => (await server.sessions()).some((info) => info.name === name);

test('eval and call, in the order asked', async () => {
  const work = server.session('work');
  const results = await Promise.all([
    work.eval('(define (scale k xs) (map (lambda (x) (* k x)) xs))', {pad: 'x'.repeat(1e6)}),
    work.call('scale', 2, [1, 2.5]),
    server.session('work').eval('(values code timeout)', {code: 1, timeout: 2}),
  ]);
  assert.deepEqual(results, [undefined, [2, 5], [1, 2]]);
  await work[Symbol.asyncDispose]();
  assert.equal(await exists(work), true);
  await work.close();
  assert.equal(await exists(work), false);
});

test('an error has its position', async () => {
  const source = '(define (f x)\n  (+ 1 (car x)))\n(display "so far") (list (f 5))';
  const error = await server.session().run(source, {}, {fileName: 'job.scm'}).catch((e) => e);
  assert.ok(error instanceof tarry.SchemeError);
  assert.deepEqual([error.file, error.line, error.column], ['job.scm', 2, 8]);
  assert.ok(error.backtrace.some(({procedure}) => procedure === 'f'));
  assert.match(error.stack, /^SchemeError: car/);
  assert.equal(error.result.output, 'so far');
});

test('each limit has its error', async () => {
  const work = server.session().options({atomic: true});
  for (const [options, source, kind] of [
    [{timeout: 0.05}, LOOP, tarry.TimeLimitError],
    [{memory: 8 << 20}, '(make-vector 10000000 0)', tarry.MemoryLimitError],
    [{outputBytes: 5}, '(display 1234567890)', tarry.OutputLimitError],
  ]) {
    await assert.rejects(work.run(`(define x 1) ${source}`, {}, options), kind);
  }
  assert.equal(await work.describe('x'), undefined);
  await assert.rejects(work.eval('1', {}, {timeout: 1e6}), {code: 'INVALID_ARGUMENT'});
  await assert.rejects(work.eval('1', {}, {timout: 1}), /no option timout/);
  assert.throws(() => work.options({memory: '1G'}), /memory must be a positive integer/);
  assert.throws(() => server.session('a b'), /no name for a session/);
});

test('aborting interrupts: a loop, a callback, and a request that waits', async () => {
  const work = server.session();
  for (const source of [`(display 1) ${LOOP}`, '(hang)']) {
    const controller = new AbortController();
    const abort = () => void setImmediate(() => controller.abort('enough'));
    const stoppable = work.options({signal: controller.signal, onOutput: abort});
    const ends = await Promise.allSettled([
      stoppable.eval(source, {hang: () => new Promise(abort)}), stoppable.eval('(define x 1)')]);
    assert.deepEqual(ends.map(({reason}) => reason), ['enough', 'enough']);
    assert.equal((await work.info()).state, 'idle');
    assert.equal(await work.describe('x'), undefined);
  }
  await assert.rejects(work.eval(`(display 1) ${LOOP}`, {}, {onOutput: () => work.interrupt()}),
                       tarry.InterruptError);
  assert.equal(await work.interrupt(), false);
});

test('undo, fork, describe and complete', async () => {
  const work = server.session();
  const {number} = await work.run('(define x 1)');
  await work.eval('(set! x 2)');
  const copy = await work.fork();
  await work.undo();
  assert.deepEqual([await work.eval('x'), await copy.eval('x')], [1, 2]);
  await copy[Symbol.asyncDispose]();
  assert.equal(await exists(copy), false);
  await work.undo(number);
  assert.equal(await work.describe('x'), undefined);
  await work.fork('kept');
  await assert.rejects(work.fork('kept'), {code: 'ALREADY_EXISTS'});
  assert.match(await work.describe('car'), /pair/);
  assert.ok((await work.complete('(vector-ma')).includes('vector-map'));
});

test('output goes to handlers, or into the result', async () => {
  const source = '(display "λ") (display "!" (current-error-port)) (show-markdown "*")';
  const shown = {text: '*\n', mediaType: 'text/markdown', data: '*'};
  const {output, errorOutput, displays} = await server.session().run(source);
  assert.deepEqual([output, errorOutput, displays], ['λ', '!', [shown]]);
  const seen = [];
  const note = (item) => seen.push(item);
  await server.eval(source, {}, {onOutput: note, onErrorOutput: note, onDisplay: note});
  assert.deepEqual(seen, ['λ', '!', shown]);
  const work = server.session().options({onOutput: () => assert.fail('full')});
  await assert.rejects(work.eval(`(display 1) ${LOOP}`), /full/);
  assert.equal((await work.info()).state, 'idle');
});

test('input', async () => {
  const source = '(let* ((a (read-line)) (b (read-line))) (list a b (eof-object? (read-line))))';
  const pieces = ['é\n', Buffer.from('b')];
  for (const input of ['é\nb', async () => pieces.shift()]) {
    assert.deepEqual(await server.eval(source, {}, {input}), ['é', 'b', true]);
  }
});

test('callbacks: async, inside data, and kept', async () => {
  const work = server.session();
  await work.eval('(define adder (car (hash-table-ref api "adders")))',
                  {api: {adders: [async (a) => (b) => a + b]}});
  assert.equal(await work.eval('((adder 1) 2)'), 3);
  assert.equal(await (await work.fork()).eval('((adder 3) 4)'), 7);
  const text = 'é'.repeat(2_200_000);
  assert.ok(await work.eval('(f text)', {f: (s) => s.toUpperCase(), text}) === text.toUpperCase());
});

test('what a callback throws is a Scheme error, and its cause', async () => {
  const thrown = new RangeError('no such price');
  const bindings = {f: () => Promise.reject(thrown)};
  const guarded = '(guard (e (#t (error-object-message e))) (f))';
  assert.match(await server.eval(guarded, bindings), /RangeError: no such price/);
  await assert.rejects(server.eval('(f)', bindings), (error) => error.cause === thrown);
  await assert.rejects(server.eval(`${guarded} (car 1)`, bindings), (error) => !('cause' in error));
  await assert.rejects(server.eval('(f)', {f: () => new Date()}), /cannot send the function's/);
});

test('a callback cannot wait for its own session', async () => {
  const [work, other] = [server.session(), server.session()];
  assert.equal(await work.eval('(f)', {f: () => other.eval('(+ 1 2)')}), 3);
  for (const f of [async () => work.eval(await '1'), () => work.files(),
                   () => other.eval('(g)', {g: () => work.undo()})]) {
    await assert.rejects(work.eval('(f)', {f}), /DeadlockError/);
  }
});

test('files', async () => {
  const work = server.session();
  const local = join(__dirname, 'local');
  fs.writeFileSync(local, 'é1');
  const contents = ['é1', Buffer.from('é1'), pathToFileURL(local), fs.createReadStream(local),
                    new Blob(['é1']), ['é', Buffer.from('1')]];
  for (const [index, content] of contents.entries()) {
    await work.putFile(`in/${index}`, content);
    assert.equal(await work.eval('(call-with-input-file p read-line)', {p: `in/${index}`}), 'é1');
  }
  assert.deepEqual(await work.files(), contents.map((_, i) => ({path: `in/${i}`, size: 3})));
  await assert.rejects(work.putFile('in/0', fs.createReadStream(`${local}-missing`)), /ENOENT/);
  await assert.rejects(work.putFile('../f', Buffer.alloc(1 << 21)), tarry.ServerError);
  await work.deleteFile('in/0');
  await assert.rejects(work.getFile('in/0'), tarry.NotFoundError);
  await work.undo();
  assert.equal(await work.getText('in/0'), 'é1');
  for (const data of [Buffer.alloc(0), Buffer.alloc(5e6, 'abcdefg')]) {
    await work.putFile('f', data);
    await work.download('f', local);
    assert.ok(fs.readFileSync(local).equals(data));
    const stream = fs.createWriteStream(local, {flags: 'a'});
    await work.download('f', stream);
    stream.close();
    assert.equal(fs.statSync(local).size, 2 * data.length);
  }
});
