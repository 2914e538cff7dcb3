// Any data comes back the same. The random cases are seeded.
'use strict';

const assert = require('node:assert/strict');
const {after, before, test} = require('node:test');
const {Cycle, Float, Opaque, Ratio, Table, connect} = require('tarry');

const TEXTS = ['', 'a', 'é', '😀', '\0', '\n', '"', '\\', '\u2028', '$', '$bytes', '$map', '{"$',
               '{', '1', 'null', '__proto__', 'constructor', 'toJSON', ')'];

function sample(seed) {
  let state = seed + 1;
  const below = (bound) => (state = state * 48271 % 2147483647) % bound;
  const pick = (items) => items[below(items.length)];
  const several = (make, count = below(4)) => Array.from({length: count}, make);
  const bytes = (count) => Buffer.from(several(() => below(256), count));
  const text = () => several(() => pick(TEXTS), pick([1, 1, 3])).join('');
  const big = () => pick([1n, -1n]) * (2n ** pick([53n, 61n, 64n, 300n]) + BigInt(below(3)));
  const atom = () => pick([
    text, big, bytes, () => bytes(8).readDoubleLE(), () => below(1000) - 500,
    () => new Ratio(2n * big() + 1n, 4),
    () => pick([null, true, false, NaN, Infinity, -Infinity, -0, 2 ** 53 - 1, 2 ** 53, 1e20, 1e21]),
  ])();
  const value = (depth) => depth === 0 ? atom() : pick([
    atom,
    () => several(() => value(depth - 1)),
    () => Object.fromEntries(several(() => [text(), value(depth - 1)])),
    () => new Map([pick([null, 7, 0.5, big(), bytes(2), [text()]]), ...several(text)].map(
        (key) => [key, value(depth - 1)])),
  ])();
  return value(3);
}

let server;
let work;
before(async () => work = (server = await connect()).session());
after(() => server.close());

test('as an argument, a binding, and to and from a callback', async () => {
  for (let seed = 0; seed < 300; seed++) {
    assert.deepEqual(await work.call('values', sample(seed)), sample(seed), `seed ${seed}`);
  }
  for (let seed = 300; seed < 350; seed++) {
    assert.deepEqual(await work.eval('(f x)', {x: sample(seed), f: (x) => [x]}), [sample(seed)]);
  }
});

test('what Scheme sees', async () => {
  const x = [null, 1, new Float(1), -0, NaN, 2 ** 53, 5n, new Ratio(2, -6), new Uint8Array([1]),
             new Set(['é']), new Float64Array([2]), new Int16Array([2])];
  assert.deepEqual((await work.run('x', {x})).printed,
                   ['(null 1 1.0 -0.0 +nan.0 9007199254740992.0 5 -1/3 #u8(1) ("é") (2.0) (2))']);
  assert.equal(Number(new Ratio(10n ** 400n + 1n, 4n * 10n ** 400n)), 0.25);
});

test('objects of a class, and absent properties', async () => {
  class Point {
    x = 1;
    label = undefined;
  }
  assert.deepEqual(await work.call('values', [new Point(), {$a: 1, b: undefined}]),
                   [{x: 1}, {$a: 1}]);
});

test('__proto__ is only a key', async () => {
  const value = await work.call(
      'values', Object.fromEntries([['__proto__', {data: Buffer.of(1)}], ['b', 2n ** 64n]]));
  assert.deepEqual(Object.keys(value), ['__proto__', 'b']);
  assert.equal(value.data, undefined);
  assert.equal(await work.eval('__proto__', JSON.parse('{"__proto__": 3}')), 3);
});

test('what cannot go is named, and nothing is sent', async () => {
  const fresh = server.session();
  const ring = [];
  ring.push({next: ring});
  for (const [x, message] of [
    [[{on: new Date()}], /x\[0\]\["on"\]: .* type Date/], [['\ud800'], /lone surrogate/],
    [{'\udfff': 1}, /lone surrogate/], [ring, /contains itself/], [undefined, /undefined/],
    [Promise.resolve(), /Promise/], [Symbol('s'), /Symbol\(s\)/], [new Cycle(), /stayed/],
  ]) {
    await assert.rejects(fresh.eval('1', {x}), {name: 'TypeError', message});
  }
  assert.equal((await fresh.info()).lastNumber, 0);
});

test('what has no form is marked', async () => {
  assert.deepEqual(await work.eval('(let ((v (vector 1 2))) (vector-set! v 1 v) (list car v))'),
                   [new Opaque('#<procedure car>'), [1, new Cycle()]]);
});

test('a table that no Map can hold', async () => {
  assert.deepEqual(await work.call('values', new Table([[1, 'exact'], [new Float(1), 2n ** 64n]])),
                   new Table([[1, 'exact'], [1, 2n ** 64n]]));
});

test('deeper than the stack', async () => {
  let deep = Buffer.of(1);
  for (let i = 0; i < 20_000; i++) deep = new Map([[1, [deep]]]);
  deep = await work.call('values', deep);
  for (let i = 0; i < 20_000; i++) [deep] = deep.get(1);
  assert.deepEqual(deep, Buffer.of(1));
});
