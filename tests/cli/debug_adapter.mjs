// Drives `tarry debug` with the protocol's own test client. debug_adapter_test.py starts a server
// with tokens, and runs this.

import assert from 'node:assert/strict';
import {execFileSync} from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import {test} from 'node:test';

import testSupport from '@vscode/debugadapter-testsupport';

const [TARRY, FOLDER, SERVER, TOKEN] = process.argv.slice(2);
const PATIENCE = 60000;
const THREAD = {threadId: 1};
const LOOP = '(let loop () (loop))';

function write(name, text) {
  const file = path.join(FOLDER, name);
  fs.mkdirSync(path.dirname(file), {recursive: true});
  fs.writeFileSync(file, text);
  return file;
}

const ORDERS = write('orders.scm', `(define (total prices)
  (define sum 0)
  (for-each (lambda (price)
              (set! sum (+ sum price)))
            prices)
  ;; The discount.
  (set! sum (- sum 2))
  (display "summed ")
  sum)
(define (main)
  (let ((answer (total '(12 30 2))))
    (display answer)))
(main)
`);

class Editor extends testSupport.DebugClient {
  printed = {stdout: '', stderr: '', console: ''};

  static async open(context) {
    const editor = new Editor(TARRY, 'debug', 'tarry');
    editor.defaultTimeout = PATIENCE;
    editor.on('output', ({body}) => editor.printed[body.category] += body.output);
    await editor.start();
    context.after(() => editor.stop());
    return editor;
  }

  async ask(command, args) {
    return (await this.customRequest(command, args)).body;
  }

  // Does all but the last step of starting, which is configurationDone.
  async prepare(command, args, breakpoints = {}) {
    await Promise.all([this.waitForEvent('initialized'), this.initializeRequest()]);
    await this.ask(command, args);
    await this.ask('setExceptionBreakpoints', {filters: ['uncaught']});
    for (const [file, list] of Object.entries(breakpoints)) {
      await this.ask('setBreakpoints', {source: {path: file}, breakpoints: list});
    }
  }

  // Gives the frames.
  async stopAfter(command, reason, line, args = THREAD) {
    const [stack] = await Promise.all(
        [this.assertStoppedLocation(reason, {line}), this.ask(command, args)]);
    this.frames = stack.body.stackFrames;
    return this.frames;
  }

  // Gives the exit code.
  async exitAfter(command) {
    const [exited] = await Promise.all(
        [this.waitForEvent('exited'), this.waitForEvent('terminated'), this.ask(command, THREAD)]);
    return exited.body.exitCode;
  }

  evaluate(expression, context = 'repl') {
    return this.ask('evaluate', {expression, context, frameId: this.frames?.[0].id});
  }

  async scope(index = 0, frame = 0) {
    return (await this.ask('scopes', {frameId: this.frames[frame].id})).scopes[index];
  }

  async children({variablesReference}, page = {}) {
    return (await this.ask('variables', {variablesReference, ...page})).variables;
  }

  async locals(frame = 0) {
    const variables = await this.children(await this.scope(0, frame));
    return Object.fromEntries(variables.map(({name, value}) => [name, value]));
  }
}

test('stepping back over an assignment shows the old value', async (context) => {
  const editor = await Editor.open(context);
  const [, , stack] = await editor.hitBreakpoint({program: ORDERS}, {path: ORDERS, line: 8});
  editor.frames = stack.body.stackFrames;
  assert.deepEqual(editor.frames.map((frame) => [frame.name, frame.line]).slice(0, 2),
                   [['total', 8], ['main', 11]]);
  assert.deepEqual(await editor.locals(), {prices: '(12 30 2)', sum: '42'});
  await editor.stopAfter('next', 'step', 9);
  await editor.stopAfter('stepBack', 'step', 8);
  await editor.stopAfter('stepBack', 'step', 7);
  assert.equal((await editor.locals()).sum, '44');
  await editor.ask('setBreakpoints', {source: {path: ORDERS}, breakpoints: []});
  assert.equal(await editor.exitAfter('continue'), 0);
  assert.equal(editor.printed.stdout, 'summed 42');
});

test('stepping in and out, conditions, and going back to a breakpoint', async (context) => {
  const editor = await Editor.open(context);
  await editor.prepare('launch', {program: ORDERS, stopOnEntry: true});
  const {breakpoints} = await editor.ask('setBreakpoints', {
    source: {path: ORDERS},
    breakpoints: [{line: 4, condition: '(> price 20)'}, {line: 6}, {line: 99}],
  });
  assert.deepEqual(breakpoints.map(({verified, line}) => [verified, line]),
                   [[true, 4], [true, 7], [false, 99]]);
  await editor.stopAfter('configurationDone', 'entry', 13);
  assert.equal((await editor.stopAfter('stepIn', 'step', 11))[0].name, 'main');
  await editor.stopAfter('continue', 'breakpoint', 4);
  assert.equal((await editor.locals()).price, '30');
  await editor.stopAfter('continue', 'breakpoint', 7);
  await editor.stopAfter('reverseContinue', 'breakpoint', 4);
  assert.equal((await editor.evaluate('sum', 'hover')).result, '12');
  await editor.stopAfter('continue', 'breakpoint', 7);
  await editor.stopAfter('stepOut', 'step', 11);
  assert.match(editor.printed.console, /returned 42/);
  assert.equal(await editor.exitAfter('terminate'), 1);
});

test('a breakpoint on a definition is shown there at each call', async (context) => {
  const editor = await Editor.open(context);
  const [, , stack] = await editor.hitBreakpoint({program: ORDERS}, {path: ORDERS, line: 1});
  editor.frames = stack.body.stackFrames;
  assert.deepEqual(await editor.locals(), {prices: '(12 30 2)'});
  await editor.stopAfter('next', 'step', 2);
  await editor.stopAfter('next', 'step', 3);
  await editor.stopAfter('reverseContinue', 'breakpoint', 1);
  assert.equal(await editor.exitAfter('continue'), 0);
});

test('a breakpoint moves past what never runs', async (context) => {
  const program = write('my folder/a b.scm', `#!/usr/bin/env tarry
(import (scheme base)
        (scheme write))
#| A comment
   (of two lines) |#
(display "a
(string)")
(newline)`);
  const editor = await Editor.open(context);
  await editor.prepare('launch', {program});
  const {breakpoints} =
      await editor.ask('setBreakpoints', {source: {path: program}, lines: [1, 2, 3, 4, 5, 7]});
  assert.deepEqual(breakpoints.map(({line}) => line), [6, 6, 6, 6, 6, 8]);
  await editor.stopAfter('configurationDone', 'breakpoint', 6);
  await editor.stopAfter('continue', 'breakpoint', 8);
});

test('a program and its breakpoints may have different paths to one file', async (context) => {
  const link = path.join(FOLDER, 'link.scm');
  fs.symlinkSync(ORDERS, link);
  for (const [program, file] of [[link, ORDERS], [ORDERS, link]]) {
    const editor = await Editor.open(context);
    await editor.hitBreakpoint({program}, {path: file, line: 8});
  }
});

test('variables come in pages, and can be set at any depth', async (context) => {
  const program = write('data.scm', `(define-record-type point (make-point x) point? (x point-x))
(define limit 1)
(define (f numbers table point λ)
  (write (list (vector-ref numbers 2400) (hash-table-ref table "k") λ limit)))
(define table (make-hash-table))
(hash-table-set! table "k" (list 1 2))
(f (list->vector (iota 2500)) table (make-point 3) 0)`);
  const editor = await Editor.open(context);
  await editor.prepare('launch', {program}, {[program]: [{line: 4}]});
  await editor.stopAfter('configurationDone', 'breakpoint', 4);
  const scope = await editor.scope();
  const [numbers, table, point] = await editor.children(scope);
  assert.deepEqual([numbers.type, numbers.indexedVariables], ['vector', 2500]);
  const page = await editor.children(numbers, {filter: 'indexed', start: 1200, count: 1250});
  assert.deepEqual([page.length, page[0].name, page[1249].value], [1250, '1200', '2449']);
  assert.deepEqual(await editor.children(numbers, {filter: 'named'}), []);
  const more = (await editor.children(numbers)).at(-1);
  assert.equal(more.value, '1500 more');
  assert.equal((await editor.children(more))[0].value, '1000');

  const set = async ({variablesReference}, name, value) =>
    (await editor.ask('setVariable', {variablesReference, name, value})).value;
  const [entry] = await editor.children(table);
  assert.equal(entry.evaluateName, '(hash-table-ref table "k")');
  assert.equal(await set(entry, '1', '\'two ; comment'), 'two');
  assert.equal(await set(numbers, '2400', '(* 6 7)'), '42');
  assert.equal(await set(scope, 'λ', '"é"'), '"é"');
  assert.equal(await set(await editor.scope(1), 'limit', '9'), '9');
  await assert.rejects(set(point, 'x', '0'), /part of a point cannot be set/);
  await assert.rejects(set(scope, 'λ', '(car 0)'), /car/);

  const {targets} = await editor.ask('completions', {text: '("😀" numb x', column: 11, frameId: 1});
  assert.deepEqual(targets.find(({label}) => label === 'numbers'),
                   {label: 'numbers', start: 7, length: 4});
  assert.ok(targets.some(({label}) => label === 'number?'));
  assert.equal(await editor.exitAfter('continue'), 0);
  assert.equal(editor.printed.stdout, '(42 (1 two) "é" 9)');
  await assert.rejects(editor.children(numbers), /lasts only until/);
});

test('an error stops, and the frame restarts with a mended definition', async (context) => {
  const program = write('error.scm', '(define (f x)\n  (car x))\n(display (+ 1 (f 5)))');
  const editor = await Editor.open(context);
  await editor.prepare('launch', {program});
  await editor.stopAfter('configurationDone', 'exception', 2);
  assert.match((await editor.ask('exceptionInfo', THREAD)).description, /car/);
  await editor.evaluate('(define (f x)\n\n  (* x 2))');
  const [frame] = await editor.stopAfter('restartFrame', 'step', 3, {frameId: 1});
  const {content} = await editor.ask('source', {source: frame.source, sourceReference: 0});
  assert.match(content, /\(\* x 2\)/);
  assert.equal(await editor.exitAfter('continue'), 0);
  assert.equal(editor.printed.stdout, '11');
});

test('a loop pauses, and an evaluation prints much or is cancelled', async (context) => {
  const program = write('loop.scm', '(display "go")\n(flush-output-port)\n' + LOOP);
  const editor = await Editor.open(context);
  await editor.prepare('launch', {program});
  await Promise.all([editor.assertOutput('stdout', 'go'), editor.ask('configurationDone')]);
  await assert.rejects(editor.evaluate('1'), /is running/);
  await assert.rejects(editor.ask('stackTrace', THREAD), /not paused/);
  await editor.stopAfter('pause', 'pause');
  await editor.evaluate('(do ((i 0 (+ i 1))) ((= i 2000)) (display (make-string 1000 #\\x)))');
  assert.equal(editor.printed.stdout.length, 2 + 2000000);
  for (const command of ['pause', 'terminate']) {
    const begun = editor.waitForEvent('output');
    const endless = editor.evaluate(`(display 1) (flush-output-port) ${LOOP}`);
    await begun;
    await Promise.all([assert.rejects(endless, /interrupted/), editor.ask(command, THREAD)]);
  }
});

test('a program has its arguments, folder, libraries, input and exit code', async (context) => {
  const library = write('app/greet.sld', `(define-library (greet) (export greet)
  (import (scheme base))
  (begin
    (define (greet name)
      (string-append "hello " name))))`);
  write('app/main.scm', `#!/usr/bin/env tarry
(import (scheme base) (scheme write) (scheme file) (scheme process-context) (greet))
(with-output-to-file "out.txt" (lambda () (write (cdr (command-line)))))
(display (greet (read-line)))
(display (get-environment-variable "MARK") (current-error-port))
(exit 7)`);
  const launch = {program: 'app/main.scm', cwd: FOLDER, args: ['a b', '-x'], env: {MARK: '!'}};
  const editor = await Editor.open(context);
  await editor.prepare('launch', launch, {[library]: [{line: 5}]});
  await Promise.all([editor.assertOutput('console', 'The program waits for input'),
                     editor.ask('configurationDone')]);
  const [frame] =
      await editor.stopAfter('evaluate', 'breakpoint', 5, {expression: 'Ann', context: 'repl'});
  assert.equal(frame.source.path, library);
  assert.equal(await editor.exitAfter('continue'), 7);
  assert.deepEqual([editor.printed.stdout, editor.printed.stderr], ['hello Ann', '!']);
  assert.equal(fs.readFileSync(path.join(FOLDER, 'out.txt'), 'utf8'), '("a b" "-x")');

  const plain = await Editor.open(context);
  await plain.prepare('launch', {...launch, noDebug: true, stdin: write('in.txt', 'Bo\n')},
                      {[library]: [{line: 5}]});
  assert.equal(await plain.exitAfter('configurationDone'), 7);
  assert.equal(plain.printed.stdout, 'hello Bo');
});

test('it attaches to a session with its token, and to its last failure', async (context) => {
  const session = {server: SERVER, session: 'work'};
  const evaluate = (code) => execFileSync(
      TARRY, ['eval', '--server', SERVER, '--token', TOKEN, '--session', 'work', code],
      {encoding: 'utf8', stdio: 'pipe'});
  evaluate('(define (half n)\n  (/ n 2))');
  assert.throws(() => evaluate('(define y (+ 1 (half \'eight)))'));

  const editor = await Editor.open(context);
  await assert.rejects(editor.prepare('attach', session), /token/);
  await assert.rejects(editor.ask('attach', {...session, token: TOKEN, session: 'slip'}), /slip/);
  await editor.ask('attach', {...session, token: TOKEN, lastFailure: true});
  const [{source}] = await editor.stopAfter('configurationDone', 'exception', 2);
  assert.deepEqual(await editor.locals(), {n: 'eight'});
  assert.match((await editor.ask('source', source)).content, /\(\/ n 2\)/);
  await editor.evaluate('(define (half n)\n  4)');
  await editor.stopAfter('restartFrame', 'step', 2, {frameId: 1});
  await editor.ask('continue', THREAD);
  assert.equal(evaluate('y'), '5\n');

  // What is typed in the console runs in the session, under the debugger.
  evaluate('(define (twice n)\n  (* n 2))');
  await editor.ask('setBreakpoints', {source, breakpoints: [{line: 2}]});
  const stopped = editor.assertStoppedLocation('breakpoint', {line: 2});
  const answer = editor.ask('evaluate', {expression: '(twice y)', context: 'repl'});
  await stopped;
  await editor.ask('continue', THREAD);
  assert.equal((await answer).result, '10');
});

test('a bad request is refused, and the next is answered', async (context) => {
  const editor = await Editor.open(context);
  await editor.initializeRequest();
  for (const [command, args, message] of [
    ['goto', {}, /goto: Tarry does not have this command/],
    ['launch', {}, /launch: program is missing/],
    ['launch', {program: 5}, /program has the wrong type/],
    ['launch', {program: 'missing.scm'}, /missing.scm.*No such file/],
    ['launch', {program: ORDERS, cwd: '/missing'}, /cannot enter/],
    ['launch', {program: ORDERS, args: 'a'}, /args has the wrong type/],
    ['launch', [1], /arguments must be an object/],
    ['attach', {}, /give the server/],
    ['next', THREAD, /not paused/],
    ['pause', THREAD, /nothing is running/],
    ['scopes', {frameId: -1}, /frameId must be a whole number/],
    ['variables', {variablesReference: 5}, /unknown/],
    ['source', {sourceReference: 5}, /no such source/],
    ['evaluate', {expression: '1', context: 'repl'}, /launch or attach must come first/],
    ['setBreakpoints', {source: {path: 'a'}, breakpoints: [{line: 0}]}, /out of range/],
    ['setExceptionBreakpoints', {filters: ['all']}, /only filter is uncaught/],
  ]) {
    await assert.rejects(editor.ask(command, args), message);
  }
  await editor.ask('launch', {program: write('bad.scm', '(display 1)\n(car')});
  await assert.rejects(editor.ask('launch', {program: ORDERS}), /already/);
  assert.equal(await editor.exitAfter('configurationDone'), 1);
  assert.match(editor.printed.stderr, /bad.scm:2:1/);
});
