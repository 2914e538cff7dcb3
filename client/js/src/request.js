// One request, from sending it to its outcome, over however many connections that takes.
'use strict';

const {setTimeout: sleep} = require('node:timers/promises');
const {inspect, types} = require('node:util');
const {AttemptError, Backoff, parseEvent} = require('./connection.js');
const {decode, encode, toBytes} = require('./data.js');
const errors = require('./errors.js');
const {abortable, keepWaiting, uniqueName} = require('./state.js');

/** @typedef {import('./connection.js').Message} Message */
/** @typedef {import('./types.js').Result<any>} Result */

/** @type {Record<string, typeof errors.EvaluationError>} */
const ERRORS = {
  STATUS_TIMEOUT: errors.TimeLimitError,
  STATUS_OUT_OF_MEMORY: errors.MemoryLimitError,
  STATUS_OUTPUT_LIMIT: errors.OutputLimitError,
  STATUS_INTERRUPTED: errors.InterruptError,
};
const SECONDS_TO_INTERRUPT = 5;
const FAILURES_KEPT = 32;

class Request {
  #connection;
  #session;
  #options;
  #capture;
  #ids;
  /** An event has shown that the server has the request. */
  #arrived = false;
  #lastEvent = 0;
  #lastCallback = 0;
  /** @type {{message: string, cause: unknown}[]} Of callbacks, latest first. */
  #failures = [];
  #inputSent = 0;
  #inputEnded = false;
  /** @type {Pick<Result, 'output' | 'errorOutput' | 'displays'>} */
  #captured = {output: '', errorOutput: '', displays: []};

  /**
   * @param {import('./state.js').Connection} connection
   * @param {InstanceType<typeof import('./state.js').SessionState>} session
   * @param {import('./types.js').Options} options
   * @param {boolean} capture Output that has no handler goes into the result, and is not printed.
   */
  constructor(connection, session, options, capture = false) {
    this.#connection = connection;
    this.#session = session;
    this.#options = options;
    this.#capture = capture;
    this.#ids = {session: session.name, requestId: uniqueName()};
  }

  /**
   * @param {string} method
   * @param {Message} fields
   * @returns {Promise<Result>}
   */
  async send(method, fields) {
    this.#options.signal?.throwIfAborted();
    let outcome;
    try {
      outcome = await this.#follow(method, {...fields, ...this.#ids});
    } catch (error) {
      if (error instanceof errors.NotFoundError && !this.#arrived) {
        this.#session.exists = false;
        this.#session.rollbacks = undefined;
      } else if (this.#arrived || !(error instanceof errors.ServerError)) {
        // An abort, or a handler's error: nobody wants the outcome now.
        if (!(error instanceof errors.UnavailableError)) await this.#abandon();
      }
      throw error;
    }
    return this.#conclude(outcome);
  }

  /**
   * Sends the request until it has arrived, which is safe since an id runs only once.
   * @param {string} method
   * @param {Message} request
   */
  async #follow(method, request) {
    const {signal} = this.#options;
    const backoff = new Backoff(this.#connection, {signal});
    for (;;) {
      const events = this.#arrived ?
          this.#connection.attempt(
              'Attach', [{...this.#ids, afterEvent: this.#lastEvent}], {signal}) :
          this.#connection.attempt(method, [request], {signal});
      let outcome;
      try {
        for await (const event of this.#joinFragments(events)) {
          backoff.reset();
          this.#lastEvent = event.number || this.#lastEvent;
          if (event.outcome) outcome = event.outcome;
          else await this.#receive(event);
        }
        if (!outcome) throw this.#connection.failure('the stream ended with no outcome');
      } catch (error) {
        if (outcome) return outcome;
        if (request.temporarySession && error instanceof AttemptError && !error.hadNoEffect) {
          throw this.#connection.translate(error);  // Its session ended with the call.
        }
        await backoff.wait(error);
      }
      if (outcome) return outcome;
    }
  }

  /** @param {AsyncIterable<Message>} events */
  async* #joinFragments(events) {
    const pieces = [];
    for await (const event of events) {
      this.#arrived = this.#session.exists = true;
      if (event.fragment) pieces.push(event.fragment.data);
      if (event.fragment?.last) yield parseEvent(Buffer.concat(pieces.splice(0)));
      else if (!event.fragment) yield event;
    }
  }

  async #abandon() {
    const interrupt = () => this.#connection
        .call('Interrupt', this.#ids, {within: SECONDS_TO_INTERRUPT})
        .then((response) => response.interrupted, () => false);
    if (await interrupt() || this.#arrived) return;
    await sleep(100);  // The interrupt may have overtaken the request.
    await interrupt();
  }

  /** @param {Message} event */
  async #receive(event) {
    const {onOutput, onErrorOutput, onDisplay} = this.#options;
    switch (event.kind) {
      case 'output':
        return this.#write(event.output, onOutput, 'output', process.stdout);
      case 'errorOutput':
        return this.#write(event.errorOutput, onErrorOutput, 'errorOutput', process.stderr);
      case 'display':
        if (onDisplay) return this.#apply(() => onDisplay(event.display));
        if (this.#capture) return this.#captured.displays.push(event.display);
        return this.#write(event.display.text, onOutput, 'output', process.stdout);
      case 'inputRequest':
        return this.#supplyInput(event.inputRequest.offset);
      case 'callback':
        return this.#answer(event.callback);
      case 'gap':
        this.#lastEvent = event.gap.lastEvent;
        return process.emitWarning(
            `some output of request ${this.#ids.requestId} was dropped while the connection was ` +
            'down (the server\'s --replay bounds what is kept)', 'LossWarning');
    }
  }

  /**
   * Runs code of the user's.
   * @param {() => unknown} work
   */
  #apply(work) {
    return abortable(keepWaiting(this.#connection, this.#session.name, work), this.#options.signal);
  }

  /**
   * @param {string} text
   * @param {((text: string) => unknown) | undefined} handler
   * @param {'output' | 'errorOutput'} field
   * @param {NodeJS.WritableStream} stream
   */
  async #write(text, handler, field, stream) {
    if (handler) await this.#apply(() => handler(text));
    else if (this.#capture) this.#captured[field] += text;
    else stream.write(text);
  }

  /**
   * If the request has ended meanwhile, the stream will say how.
   * @param {string} method
   * @param {Message} fields
   */
  async #tell(method, fields) {
    await this.#connection.call(method, {...this.#ids, ...fields}, {signal: this.#options.signal})
        .catch(errors.ignoring('FAILED_PRECONDITION', 'NOT_FOUND'));
  }

  /** @param {number} offset */
  async #supplyInput(offset) {
    const {input} = this.#options;
    // It asks again after a reconnect.
    if (offset < this.#inputSent || this.#inputEnded || typeof input !== 'function') return;
    const data = toBytes(await this.#apply(input) ?? '', 'input');
    this.#inputSent = offset + data.length;
    this.#inputEnded = data.length === 0;
    await this.#tell('SendInput', {data, offset, endOfFile: this.#inputEnded});
  }

  /** @param {Message} callback */
  async #answer({number, function: name, arguments: args}) {
    // It asks again after a reconnect, and our reply has reached it since.
    if (number <= this.#lastCallback) return;
    this.#lastCallback = number;
    let value;
    try {
      const callback = this.#session.functions.get(name);
      if (!callback) throw new ReferenceError(`the function ${name} belongs to another client`);
      const result = await this.#apply(() => callback(...decode(args)));
      if (result !== undefined) {
        value = {taggedJson: encode(result, 'the function\'s result', this.#session.offer)};
      }
    } catch (error) {
      this.#options.signal?.throwIfAborted();
      return this.#fail(number, error);
    }
    await this.#tell('SendReply', {number, value}).catch((error) => {
      errors.ignoring('INVALID_ARGUMENT', 'RESOURCE_EXHAUSTED')(error);
      return this.#fail(number, error);
    });
  }

  /**
   * @param {number} number
   * @param {unknown} cause
   */
  async #fail(number, cause) {
    const text = types.isNativeError(cause) ? `${cause.name}: ${cause.message}` : inspect(cause);
    const message = text.slice(0, 2000).replace(/\p{Surrogate}/gu, '\ufffd');
    this.#failures = [{message, cause}, ...this.#failures].slice(0, FAILURES_KEPT);
    await this.#tell('SendReply', {number, error: message});
  }

  /**
   * @param {Message} outcome
   * @returns {Promise<Result['rollback']>}
   */
  async #noticeRollback({rollback: told, rollbacks}) {
    const seen = this.#session.rollbacks ?? rollbacks;
    this.#session.rollbacks = rollbacks;
    if (!told && seen >= rollbacks) return undefined;
    const rollback = told ? {message: told.message, number: told.number} : {
      message: `session ${this.#session.name} has been rolled back to a save since your last ` +
          'request',  // Another client was told.
    };
    const {onRollback} = this.#options;
    if (onRollback) await this.#apply(() => onRollback(rollback));
    else process.emitWarning(rollback.message, 'RollbackWarning');
    return rollback;
  }

  /** @param {Message} outcome */
  async #conclude(outcome) {
    const values = outcome.data.map(decode);
    const result = {
      value: values.length > 1 ? values : values[0],
      values,
      printed: outcome.values,
      ...this.#captured,
      number: outcome.number,
      seconds: outcome.runSeconds,
      exitCode: outcome.exitCode,
      rollback: await this.#noticeRollback(outcome),
    };
    if (outcome.status === 'STATUS_OK') return result;
    const failure = this.#failures.find(({message}) => outcome.error.message.includes(message));
    throw new (ERRORS[outcome.status] ?? errors.SchemeError)(outcome.error, result, failure);
  }
}

module.exports = {Request};
