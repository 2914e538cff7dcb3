// A session. types.d.ts documents its methods.
'use strict';

const {readFile, writeFile} = require('node:fs/promises');
const {checkText, encode, toBytes} = require('./data.js');
const {ServerError, ignoring} = require('./errors.js');
const {Request} = require('./request.js');
const {
  SessionState, checkNotWaiting, checkPositive, limitsOf, mergeOptions, uniqueName,
} = require('./state.js');

/** @typedef {import('./connection.js').Message} Message */
/** @typedef {import('./types.js').Bindings} Bindings */
/** @typedef {import('./types.js').Options} Options */
/** @typedef {import('./types.js').Session} Interface */
/** @typedef {InstanceType<typeof SessionState>} State */

const PIECE_BYTES = 1 << 18;

/**
 * @param {Message} message
 * @returns {import('./types.js').SessionInfo}
 */
function toSessionInfo({name, state, lastNumber, queuedRequests, memory, idleSeconds}) {
  return {
    name,
    state: String(state).replace('STATE_', '').toLowerCase(),
    lastNumber,
    queuedRequests,
    memoryBytes: memory?.chargedBytes ?? 0,
    idleSeconds,
  };
}

/**
 * The fields of an EvaluateRequest.
 * @param {State} state
 * @param {string} code
 * @param {Bindings} bindings
 * @param {Options} options
 */
function evaluation(state, code, bindings, options) {
  if (Object.prototype.toString.call(bindings) !== '[object Object]') {
    throw new TypeError('bindings must be an object, with a property for each variable');
  }
  const moreInput = typeof options.input === 'function';
  return {
    source: checkText(code, 'the code'),
    bindings: Object.fromEntries(Object.entries(bindings).map(([name, value]) =>
      [checkText(name, 'a binding\'s name'), {taggedJson: encode(value, name, state.offer)}])),
    fileName: checkText(options.fileName ?? '', 'fileName'),
    limits: limitsOf(options),
    atomic: options.atomic,
    input: toBytes(moreInput ? '' : options.input ?? '', 'input'),
    moreInput,
    dataFormat: 'FORMAT_TAGGED_JSON',
    omitPrintedValues: true,
    replies: true,
  };
}

/**
 * A transfer is held whole in memory, as the file is in its session. So it can be repeated after a
 * lost connection, and a source that fails halfway leaves no half of a file.
 * @param {any} content
 * @returns {Promise<Buffer>}
 */
async function gather(content) {
  const what = 'a file\'s content';
  if (content instanceof URL) return readFile(content);
  if (content instanceof Blob) return Buffer.from(await content.arrayBuffer());
  if (typeof content === 'string' || ArrayBuffer.isView(content) ||
      !(content?.[Symbol.iterator] || content?.[Symbol.asyncIterator])) {
    return toBytes(content, what);
  }
  const pieces = [];
  // The source may use its buffer again.
  for await (const piece of content) pieces.push(Buffer.from(toBytes(piece, what)));
  return Buffer.concat(pieces);
}

/** @implements {Interface} */
class Session {
  #connection;
  #states;
  #options;
  #temporary;

  /**
   * @param {import('./state.js').Connection} connection
   * @param {Map<string, State>} states
   * @param {string | undefined} name
   * @param {Options} options
   */
  constructor(connection, states, name, options = {}, temporary = name === undefined) {
    if (name !== undefined && !/^\w[\w.-]{0,127}$/.test(checkText(name, 'a session\'s name'))) {
      throw new TypeError(`"${name}" is no name for a session: use up to 128 ASCII letters, ` +
                          'digits, "_", "-" and ".", and start with neither of the last two');
    }
    this.#connection = connection;
    this.#states = states;
    this.#options = options;
    this.#temporary = temporary;
    this.name = name ?? `temporary-${uniqueName()}`;
  }

  async [Symbol.asyncDispose]() {
    if (this.#temporary) await this.close();
  }

  /** @param {Options} options */
  options(options) {
    return new Session(this.#connection, this.#states, this.name,
                       mergeOptions(this.#options, options), this.#temporary);
  }

  /** @type {Interface['eval']} */
  async eval(code, bindings = {}, options = {}) {
    const all = mergeOptions(this.#options, options);
    const fields = evaluation(this.#state(), code, bindings, all);
    return (await this.#submit('Evaluate', fields, all)).value;
  }

  /** @type {Interface['run']} */
  async run(code, bindings = {}, options = {}) {
    const all = mergeOptions(this.#options, options);
    const fields = {...evaluation(this.#state(), code, bindings, all), omitPrintedValues: false};
    return this.#submit('Evaluate', fields, all, true);
  }

  /** @type {Interface['call']} */
  async call(procedure, ...args) {
    if (this.#options.input) {
      throw new TypeError('a call has no standard input; use eval, or pass it as an argument');
    }
    const {offer} = this.#state();
    const fields = {
      procedure: checkText(procedure, 'the procedure\'s name'),
      arguments: args.map((value, i) => ({taggedJson: encode(value, `argument ${i + 1}`, offer)})),
      limits: limitsOf(this.#options),
      atomic: this.#options.atomic,
      replies: true,
    };
    return (await this.#submit('Call', fields, this.#options)).value;
  }

  /** @type {Interface['undo']} */
  async undo(to) {
    checkPositive('to', to);
    await this.#inTurn(
        (state) => new Request(this.#connection, state, this.#options).send('Undo', {to}));
  }

  async interrupt() {
    const response = await this.#connection.call('Interrupt', {session: this.name})
        .catch(ignoring('NOT_FOUND'));
    return Boolean(response?.interrupted);
  }

  /** @type {Interface['fork']} */
  async fork(name) {
    const copy = new Session(this.#connection, this.#states, name, this.#options);
    await this.#inTurn(async ({functions}) => {
      const start = performance.now();
      try {
        const {notKept} = await this.#call('ForkSession', {newSession: copy.name});
        for (const item of notKept) {
          process.emitWarning(`session ${copy.name} lacks ${item}`, 'LossWarning');
        }
      } catch (error) {
        // If it is younger than this call, an attempt whose answer was lost has made it.
        const repeated =
            error instanceof ServerError && error.code === 'ALREADY_EXISTS' && error.attempts > 1;
        const age = repeated ? (await copy.#call('GetStats')).session.ageSeconds : 0;
        if (!(age > 0 && 1000 * age < performance.now() - start)) throw error;
      }
      Object.assign(copy.#state(), {exists: true, functions: new Map(functions)});
    });
    return copy;
  }

  async save() {
    const {number, imageBytes, notKept} = await this.#inTurn(() => this.#call('SaveSession'));
    return {number, size: imageBytes, notKept};
  }

  async close() {
    await this.#connection.call('CloseSession', {session: this.name}).catch(ignoring('NOT_FOUND'));
    this.#states.delete(this.name);
  }

  async info() {
    await this.#make();
    return toSessionInfo((await this.#call('GetStats')).session);
  }

  /** @type {Interface['describe']} */
  async describe(name) {
    await this.#make();
    return (await this.#call('Describe', {source: checkText(name, 'the name')})).description;
  }

  /** @type {Interface['complete']} */
  async complete(prefix) {
    await this.#make();
    return (await this.#call('Complete', {source: checkText(prefix, 'the prefix')})).matches;
  }

  /** @type {Interface['putFile']} */
  async putFile(path, content) {
    /** @type {Message[]} */
    const requests = [{session: this.name, path: checkPath(path), requestId: uniqueName()}];
    const gathered = gather(content);
    gathered.catch(() => {});  // It may fail before its turn, when it is awaited.
    await this.#inTurn(async () => {
      const data = await gathered;
      for (let start = 0; start < data.length; start += PIECE_BYTES) {
        requests.push({data: data.subarray(start, start + PIECE_BYTES)});
      }
      await this.#connection.exchange('PutFile', requests, {signal: this.#options.signal});
    });
  }

  /** @type {Interface['getFile']} */
  async getFile(path) {
    const request = {session: this.name, path: checkPath(path)};
    const pieces = await this.#inTurn(
        () => this.#connection.exchange('GetFile', [request], {signal: this.#options.signal}));
    return Buffer.concat(pieces.map(({data}) => data));
  }

  /** @type {Interface['getText']} */
  async getText(path, encoding = 'utf-8') {
    const decoder = new TextDecoder(encoding, {fatal: true, ignoreBOM: true});
    return decoder.decode(await this.getFile(path));
  }

  /** @type {Interface['download']} */
  async download(path, to) {
    const data = await this.getFile(path);
    if (typeof to === 'string' || to instanceof URL) return writeFile(to, data);
    await new Promise((resolve, reject) => {
      to.write(data, (error) => error ? reject(error) : resolve(undefined));
    });
  }

  /** @type {Interface['deleteFile']} */
  async deleteFile(path) {
    const fields = {path: checkPath(path), requestId: uniqueName()};
    await this.#inTurn(() => this.#call('DeleteFile', fields));
  }

  async files() {
    const found = await this.#inTurn(() => this.#connection.pages(
        'ListFiles', 'files', {session: this.name}, {signal: this.#options.signal}));
    return found.map(({path, bytes}) => ({path, size: bytes}));
  }

  #state() {
    const state = this.#states.get(this.name) ?? new SessionState(this.name, this.#temporary);
    this.#states.set(this.name, state);
    return state;
  }

  /**
   * @param {string} method
   * @param {Message} fields
   */
  #call(method, fields = {}) {
    return this.#connection.call(method, {session: this.name, ...fields},
                                 {signal: this.#options.signal});
  }

  async #make(state = this.#state()) {
    if (state.exists) return;
    await this.#call('CreateSession', {allowExisting: true});
    state.exists = true;
  }

  /**
   * For a call that waits its turn in the session, and cannot make the session itself.
   * @template T
   * @param {(state: State) => Promise<T>} work
   */
  #inTurn(work) {
    checkNotWaiting(this.#connection, this.name);
    const state = this.#state();
    return state.inTurn(() => this.#make(state).then(() => work(state)), this.#options.signal);
  }

  /**
   * @param {string} method
   * @param {Message} fields
   * @param {Options} options
   */
  #submit(method, fields, options, capture = false) {
    checkNotWaiting(this.#connection, this.name);
    const state = this.#state();
    const request = new Request(this.#connection, state, options, capture);
    return state.inTurn(() => request.send(method, {...fields, createSession: !state.exists}),
                        options.signal);
  }
}

/** @param {unknown} path */
function checkPath(path) {
  return checkText(path, 'the path');
}

module.exports = {Session, evaluation, toSessionInfo};
