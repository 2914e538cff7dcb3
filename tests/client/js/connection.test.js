// Finding a server, and what happens when the network or the server fails.
'use strict';

const assert = require('node:assert/strict');
const {spawn} = require('node:child_process');
const {once} = require('node:events');
const fs = require('node:fs');
const net = require('node:net');
const {join} = require('node:path');
const {test} = require('node:test');
const {setTimeout: sleep} = require('node:timers/promises');
const tarry = require('tarry');

const LOOP = '(let loop () (loop))';

/** Starts a process that ends with the test, and waits for its first output. */
async function start(context, program, args, options) {
  const child = spawn(program, args, {stdio: ['pipe', 'pipe', 'inherit'], ...options});
  const ended = once(child, 'close');
  const kill = () => (child.kill('SIGKILL'), ended);
  context.after(kill);
  const [line] = await once(child.stdout.setEncoding('utf8'), 'data');
  return {child, ended, kill, line};
}

async function serve(context, ...flags) {
  const {kill, line} = await start(context, process.env.TARRY_BINARY, [
    'serve', '--supervised', '--listen', '127.0.0.1:0', '--log-level', 'off', ...flags]);
  return {kill, port: Number(line.split(':')[1])};
}

/** A client of a server that is behind a proxy, which can cut its connections. */
async function relayed(context, ...flags) {
  let server = await serve(context, ...flags);
  const sockets = [];
  const network = {
    bytesUntilCut: Infinity,
    cut: () => sockets.splice(0).forEach((socket) => socket.destroy()),
    async restart() {
      await server.kill();
      server = await serve(context, ...flags);
    },
  };
  const proxy = net.createServer({noDelay: true}, (near) => {
    const far = net.connect({port: server.port, host: '127.0.0.1', noDelay: true});
    sockets.push(near, far);
    for (const [from, to] of [[near, far], [far, near]]) from.on('error', network.cut).pipe(to);
    far.on('data', ({length}) => {
      if ((network.bytesUntilCut -= length) > 0) return;
      network.bytesUntilCut = Infinity;
      network.cut();
    });
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  const sdk = await tarry.connect(`127.0.0.1:${proxy.address().port}`, {retryFor: 20});
  context.after(() => (proxy.close(), network.cut()));
  return {network, sdk};
}

function startClient(context, program) {
  const source = `require('tarry').connect().then(async (server) => {${program}})`;
  return start(context, process.execPath, ['-e', source], {cwd: __dirname, detached: true});
}

test('only its client can use a private server', async () => {
  const server = await tarry.connect({flags: ['--grace', '1ms', '--timeout=50ms']});
  await assert.rejects(tarry.connect(server.address), tarry.AuthenticationError);
  await assert.rejects(server.eval(LOOP), tarry.TimeLimitError);
  await server.close();
  await server.close();
  await assert.rejects(server.eval('1'), /has been closed/);
  await assert.rejects(tarry.connect(server.address, {retryFor: 0}), /tarry serve/);
});

test('why a private server cannot start', async () => {
  await assert.rejects(tarry.connect({binary: join(__dirname, 'missing')}),
                       {name: 'StartError', message: /found no program.*TARRY_BINARY/});
  await assert.rejects(tarry.connect({flags: ['--no-such-flag']}),
                       {name: 'StartError', message: /--no-such-flag/});
});

test('a private server ends with a parent that is killed', async (context) => {
  const {line, kill} = await startClient(
      context, `await server.eval('(display a) ${LOOP}', {a: server.address})`);
  const probe = net.connect(Number(line.split(':')[1]), '127.0.0.1').on('error', () => {}).resume();
  await once(probe, 'connect');
  const closed = new Promise((resolve) => probe.on('close', () => resolve('closed')));
  await kill();
  assert.equal(await Promise.race([closed, sleep(60_000, 'open', {ref: false})]), 'closed');
});

test('Ctrl-C spares a private server, which does not keep Node alive', async (context) => {
  const {child, ended} = await startClient(context, `
      const controller = new AbortController();
      process.once('SIGINT', () => controller.abort());
      const work = server.session();
      await work.eval('(define x 7) (display 1) ${LOOP}', {}, {signal: controller.signal})
          .catch(async () => process.exitCode = await work.eval('x'));`);
  process.kill(-child.pid, 'SIGINT');
  assert.deepEqual(await ended, [7, null]);
});

test('tokens and TLS', async (context) => {
  const [tlsCa, key, tokens] = ['cert.pem', 'key.pem', 'tokens'].map(
      (name) => join(process.env.KEYS, name));
  fs.writeFileSync(tokens, 'secret');
  const {port} = await serve(context, '--tls-cert', tlsCa, '--tls-key', key, '--tokens', tokens);
  const address = `127.0.0.1:${port}`;
  const variables = {TARRY_SERVER: address, TARRY_TOKEN: 'secret', TARRY_TLS_CA: tlsCa};
  Object.assign(process.env, variables);
  const connecting = tarry.connect();
  for (const name in variables) delete process.env[name];
  const server = await connecting;
  assert.deepEqual([server.address, await server.eval('1')], [address, 1]);
  await server.close();
  await assert.rejects(tarry.connect(address, {tlsCa, token: 'wrong'}), tarry.AuthenticationError);
  await assert.rejects(tarry.connect(address, {tls: true, retryFor: 0}), tarry.UnavailableError);
  // This name for the local machine does not count as loopback.
  await assert.rejects(tarry.connect(`0.0.0.0:${port}`, {token: 'secret'}), /refusing to send/);
});

test('nothing is lost or repeated across cuts', async (context) => {
  const {network, sdk} = await relayed(context, '--replay', '32M');
  const [output, calls, lines] = [[], [], ['a\n', 'b\n', 'c\n']];
  const cutThen = (action) => async (...args) => (network.cut(), await sleep(5), action(...args));
  const work = sdk.session();
  const count = await work.eval(
      '(do ((i 0 (+ i 1))) ((= i 3) i) (display (read-line)) (note i))',
      {note: cutThen((i) => calls.push(i))},
      {onOutput: cutThen((text) => output.push(text)), input: cutThen(() => lines.shift())});
  assert.deepEqual([count, output.join(''), calls], [3, 'abc', [0, 1, 2]]);

  // The answer to each of these is lost.
  await work.eval('(define n 0)');
  for (const step of [() => work.eval('(set! n (+ n 1))'), () => work.eval('(set! n 9)'),
                      () => work.undo(), () => work.putFile('f', 'x'), () => work.fork('copy')]) {
    network.bytesUntilCut = 1;
    await step();
  }
  assert.deepEqual([await sdk.session('copy').eval('n'), await work.getText('f')], [1, 'x']);

  network.bytesUntilCut = 3e6;
  assert.ok(await work.eval('(make-string 6000000 #\\a)') === 'a'.repeat(6e6));
  assert.equal(network.bytesUntilCut, Infinity);
  await sdk.close();
});

test('a rollback is reported', async (context) => {
  const {network, sdk} = await relayed(
      context, '--state-dir', join(__dirname, 'state'), '--save-after', '1h');
  const work = sdk.session('work');
  await work.eval('(define x 1)');
  const saved = await work.save();
  await work.eval('(set! x 2)');
  await network.restart();
  const [[warning], result] = await Promise.all([once(process, 'warning'), work.run('x')]);
  assert.deepEqual([warning.name, result.value, result.rollback.number],
                   ['RollbackWarning', 1, saved.number]);
  await assert.rejects(work.eval('(f)', {f: network.restart}), tarry.DataLossError);
  await sdk.close();
});

test('a session that is gone is not quietly made again', async (context) => {
  const {network, sdk} = await relayed(context);
  const work = sdk.session('work');
  await work.eval('(define x 1)');
  await network.restart();
  await assert.rejects(work.eval('1'), tarry.NotFoundError);
  assert.equal(await work.eval('2'), 2);
  await sdk.close();
});
