// A channel to a server: its credentials, its headers, and when to try a call again.
'use strict';

const {readFileSync} = require('node:fs');
const {isIPv4} = require('node:net');
const {join} = require('node:path');
const {setTimeout: sleep} = require('node:timers/promises');
const grpc = require('@grpc/grpc-js');
const protoLoader = require('@grpc/proto-loader');
const errors = require('./errors.js');

/** @typedef {any} Message One of proto/tarry.proto, with its fields in camel case. */
/** @typedef {{patience?: number, signal?: AbortSignal}} Persistence */

const SERVICE = /** @type {protoLoader.ServiceDefinition} */ (protoLoader.loadSync(
    join(__dirname, '../tarry.proto'),
    {defaults: true, enums: String, longs: Number, oneofs: true})['tarry.v1.Evaluator']);
const FIRST_DELAY_MS = 50;
const LONGEST_DELAY_MS = 1000;
const CHANNEL_OPTIONS = {
  'grpc.max_receive_message_length': -1,
  'grpc.initial_reconnect_backoff_ms': 100,
  'grpc.max_reconnect_backoff_ms': 1000,
  'grpc.keepalive_time_ms': 30_000,
  // Otherwise its calls could wait behind the output that another client has yet to read.
  'grpc.use_local_subchannel_pool': 1,
};
/** @type {Record<string, typeof errors.ServerError>} */
const ERRORS = {
  DATA_LOSS: errors.DataLossError,
  NOT_FOUND: errors.NotFoundError,
  UNAUTHENTICATED: errors.AuthenticationError,
};

/**
 * A proxy that loses its server ends or resets the stream, which shows in several ways.
 * @param {grpc.StatusObject} status
 */
function isLoss({code, details}) {
  if (code === grpc.status.INTERNAL) return /RST_STREAM|Write error/.test(details);
  return [grpc.status.UNAVAILABLE, grpc.status.CANCELLED, grpc.status.UNKNOWN].includes(code);
}

/** One attempt at a call failed. It never reaches the user. */
class AttemptError extends Error {
  /** @param {grpc.StatusObject} status */
  constructor(status) {
    super(status.details);
    this.status = status;
    this.hadNoEffect = status.metadata.get('tarry-retry').length > 0;
  }
}

class Connection {
  #client;
  #closed = false;
  /** @type {Set<{cancel(): void}>} */
  #calls = new Set();

  /**
   * @param {string} address
   * @param {import('./types.js').ConnectOptions} options
   */
  constructor(address, {token = '', tls, tlsCa, insecure, retryFor = 30}) {
    const host = /^(\[[0-9A-Fa-f:.]+\]|[\w.-]+):\d{1,5}$/.exec(address)?.[1];
    if (!host) throw new TypeError(`expected HOST:PORT, got "${address}"`);
    if (/[^ -~]/.test(token)) throw new TypeError('a token must be printable ASCII');
    const local = isIPv4(host) ? host.startsWith('127.') : ['localhost', '[::1]'].includes(host);
    if (token && !(tls || tlsCa || local || insecure)) {
      throw new TypeError(
          `refusing to send a token to ${address} without tls or tlsCa (or insecure)`);
    }
    const credentials = tls || tlsCa ?
        grpc.credentials.createSsl(tlsCa ? readFileSync(tlsCa) : null) :
        grpc.credentials.createInsecure();
    this.#client = new grpc.Client(`dns:///${address}`, credentials,
                                   {...CHANNEL_OPTIONS, 'grpc.enable_http_proxy': local ? 0 : 1});
    this.address = address;
    this.token = token;
    /** Seconds for which a call that fails is tried again. */
    this.patience = retryFor;
  }

  close() {
    this.#closed = true;
    for (const call of this.#calls) call.cancel();
    this.#client.close();
  }

  /**
   * Makes one attempt at a call of any shape, and yields its responses.
   * @param {string} method
   * @param {Message[]} requests
   * @param {{signal?: AbortSignal, within?: number}} [bounds] `within` is in seconds.
   * @returns {AsyncGenerator<Message, void>}
   */
  async* attempt(method, requests, {signal, within = Infinity} = {}) {
    signal?.throwIfAborted();
    if (this.#closed) throw this.failure('the connection has been closed');
    const headers = new grpc.Metadata();
    if (this.token) headers.set('authorization', `Bearer ${this.token}`);
    if (requests[0].session) headers.set('tarry-session', requests[0].session);
    const {path, requestSerialize, responseDeserialize} = SERVICE[method];
    const call = this.#client.makeBidiStreamRequest(
        path, requestSerialize, responseDeserialize, headers,
        {deadline: Date.now() + 1000 * within});
    const cancel = () => call.cancel();
    /** @type {grpc.StatusObject | undefined} */
    let status;
    let wake = () => {};
    // Node's own iterator would drop the messages that it holds once the stream had failed.
    call.on('readable', () => wake()).on('error', () => {}).on('status', (ending) => {
      status = ending;
      wake();
    });
    this.#calls.add(call);
    signal?.addEventListener('abort', cancel);
    try {
      for (const request of requests) call.write(request);
      call.end();
      for (let response; (response = call.read()) || !status;) {
        signal?.throwIfAborted();
        if (response) yield response;
        else await new Promise((resolve) => wake = () => resolve(undefined));
      }
      signal?.throwIfAborted();
      if (status.code !== grpc.status.OK) throw new AttemptError(status);
    } finally {
      signal?.removeEventListener('abort', cancel);
      this.#calls.delete(call);
      if (!status) cancel();
    }
  }

  /**
   * Makes a call that is safe to repeat, and gives all of its responses.
   * @param {string} method
   * @param {Message[]} requests
   * @param {Persistence & {within?: number}} [bounds]
   */
  async exchange(method, requests, bounds = {}) {
    const backoff = new Backoff(this, {patience: bounds.within, ...bounds});
    for (;;) {
      try {
        const responses = [];
        for await (const each of this.attempt(method, requests, bounds)) responses.push(each);
        return responses;
      } catch (error) {
        await backoff.wait(error);
      }
    }
  }

  /**
   * The same, for one request and one response.
   * @param {string} method
   * @param {Message} request
   * @param {Persistence & {within?: number}} [bounds]
   * @returns {Promise<Message>}
   */
  async call(method, request, bounds) {
    return (await this.exchange(method, [request], bounds))[0];
  }

  /**
   * @param {string} method
   * @param {string} items
   * @param {Message} request
   * @param {Persistence} [bounds]
   * @returns {Promise<Message[]>}
   */
  async pages(method, items, request, bounds) {
    const found = [];
    let pageToken = '';
    do {
      const page = await this.call(method, {...request, pageToken}, bounds);
      found.push(...page[items]);
      pageToken = page.nextPageToken;
    } while (pageToken);
    return found;
  }

  /** @param {string} cause */
  failure(cause) {
    return new errors.UnavailableError(`the server at ${this.address} is unavailable: ${cause}`,
                                       'UNAVAILABLE');
  }

  /** @param {AttemptError} error */
  translate({status, message}) {
    const code = grpc.status[status.code];
    if (isLoss(status) || code === 'DEADLINE_EXCEEDED') return this.failure(message);
    if (code === 'UNAUTHENTICATED') {
      message += ' (give one from the server\'s --tokens file, as token or TARRY_TOKEN)';
    }
    return new (ERRORS[code] ?? errors.ServerError)(message, code);
  }
}

/** Spaces out the attempts of one call. */
class Backoff {
  #connection;
  #patience;
  #signal;
  /** @type {number | undefined} */
  #deadline;
  #delay = FIRST_DELAY_MS;
  #attempts = 0;

  /**
   * @param {Connection} connection
   * @param {Persistence} persistence
   */
  constructor(connection, {patience = connection.patience, signal}) {
    this.#connection = connection;
    this.#patience = patience;
    this.#signal = signal;
  }

  reset() {
    this.#deadline = undefined;
    this.#delay = FIRST_DELAY_MS;
  }

  /**
   * Throws, unless another attempt is worth making.
   * @param {unknown} error
   */
  async wait(error) {
    if (!(error instanceof AttemptError)) throw error;
    this.#attempts++;
    this.#deadline ??= performance.now() + 1000 * this.#patience;
    if (!isLoss(error.status) || performance.now() >= this.#deadline) {
      throw Object.assign(this.#connection.translate(error), {attempts: this.#attempts});
    }
    // The jitter keeps the clients of a restarted server from all coming back at once.
    await sleep(this.#delay * (1 + Math.random()) / 2, undefined, {signal: this.#signal})
        .catch(() => this.#signal?.throwIfAborted());
    this.#delay = Math.min(2 * this.#delay, LONGEST_DELAY_MS);
  }
}

/** @type {(bytes: Buffer) => Message} */
const parseEvent = SERVICE.Attach.responseDeserialize;

module.exports = {AttemptError, Backoff, Connection, parseEvent};
