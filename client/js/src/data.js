// JavaScript's values to and from tagged JSON. Depth is not bounded by the stack.
'use strict';

const {types} = require('node:util');

/** @typedef {(callback: Function) => string} Offer Gives the name by which Scheme may call it. */

class Ratio {
  /**
   * @param {bigint | number} numerator
   * @param {bigint | number} denominator
   */
  constructor(numerator, denominator) {
    const [top, bottom] = [BigInt(numerator), BigInt(denominator)];
    if (bottom === 0n) throw new RangeError('the denominator of a Ratio cannot be zero');
    let [divisor, rest] = [bottom, top];
    while (rest !== 0n) [divisor, rest] = [rest, divisor % rest];
    if ((divisor < 0n) !== (bottom < 0n)) divisor = -divisor;
    this.numerator = top / divisor;
    this.denominator = bottom / divisor;
  }

  valueOf() {
    // Either part may be too large for a number, though their quotient is not.
    const bits = 4 * Math.max(this.numerator.toString(16).length,
                              this.denominator.toString(16).length);
    const excess = BigInt(Math.max(0, bits - 1020));
    return Number(this.numerator >> excess) / Number(this.denominator >> excess);
  }

  toString() {
    return `${this.numerator}/${this.denominator}`;
  }
}

class Float {
  /** @param {number} value */
  constructor(value) {
    this.value = Number(value);
  }
}

class Table {
  /** @param {[unknown, unknown][]} entries */
  constructor(entries) {
    this.entries = entries;
  }
}

class Opaque {
  /** @param {string} text */
  constructor(text) {
    this.text = text;
  }
}

class Cycle {}

/**
 * @param {unknown} text
 * @param {string} what
 * @returns {string}
 */
function checkText(text, what) {
  if (typeof text !== 'string') throw new TypeError(`${what} must be a string, not ${typeof text}`);
  const lone = /\p{Surrogate}/u.exec(text);
  if (lone) throw new TypeError(`${what} has the lone surrogate ${JSON.stringify(lone[0])}`);
  return text;
}

/** @param {string} text */
function quote(text) {
  return JSON.stringify(checkText(text, 'the string'));
}

/** @param {string[]} keys */
function isTag(keys) {
  return keys.length === 1 && keys[0].startsWith('$');
}

/** @param {number} number */
function floatText(number) {
  if (Number.isNaN(number)) return '{"$float":"nan"}';
  if (!Number.isFinite(number)) return `{"$float":"${number < 0 ? '-' : ''}inf"}`;
  const text = Object.is(number, -0) ? '-0' : String(number);
  return /[.e]/.test(text) ? text : `${text}.0`;
}

/** @param {ArrayBufferLike | ArrayBufferView} bytes */
function toBuffer(bytes) {
  if (!ArrayBuffer.isView(bytes)) return Buffer.from(bytes);
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/**
 * The text of a value that has no parts, or else undefined.
 * @param {unknown} value
 * @param {Offer} offer
 */
function atomText(value, offer) {
  switch (typeof value) {
    case 'string':
      return quote(value);
    case 'number':
      return Number.isSafeInteger(value) && !Object.is(value, -0) ? `${value}` : floatText(value);
    case 'bigint':
    case 'boolean':
      return `${value}`;
    case 'function':
      return `{"$function":${quote(offer(value))}}`;
    case 'symbol':
    case 'undefined':
      throw new TypeError(`${String(value)} has no form in Scheme`);
  }
  if (value === null) return 'null';
  if (value?.constructor === Object || Array.isArray(value)) return undefined;
  if (value instanceof Float) return floatText(value.value);
  if (value instanceof Ratio) {
    return value.denominator === 1n ? `${value.numerator}` : `{"$ratio":"${value}"}`;
  }
  if (types.isUint8Array(value) || types.isAnyArrayBuffer(value) || types.isDataView(value)) {
    return `{"$bytes":"${toBuffer(value).toString('base64')}"}`;
  }
  if (value instanceof Opaque || value instanceof Cycle) {
    throw new TypeError(`${value.constructor.name} only marks the place of a value that stayed ` +
                        'in Scheme');
  }
  return undefined;
}

/**
 * A container that is being written.
 * @typedef {object} Frame
 * @property {unknown} source
 * @property {ArrayLike<unknown>} parts
 * @property {string[]} [keys] Those of an object.
 * @property {string} opening
 * @property {string} closing
 * @property {number} next
 */

/**
 * @param {any} source
 * @returns {Frame}
 */
function toFrame(source) {
  const list = (/** @type {ArrayLike<unknown>} */ parts, opening = '[', closing = ']') =>
    ({source, parts, keys: undefined, opening, closing, next: 0});
  const table = (/** @type {unknown[]} */ entries) => list(entries, '{"$map":[', ']}');
  if (Array.isArray(source)) return list(source);
  if (source instanceof Table) return table(source.entries);
  const kind = Object.prototype.toString.call(source).slice('[object '.length, -1);
  if (kind === 'Object') {
    // As in JSON, a property that is undefined is absent.
    const keys = Object.keys(source).filter((key) => source[key] !== undefined);
    const parts = keys.map((key) => source[key]);
    if (isTag(keys)) return table([[keys[0], parts[0]]]);
    return {source, parts, keys, opening: '{', closing: '}', next: 0};
  }
  if (types.isMap(source)) return table([...source]);
  if (types.isSet(source)) return list([...source]);
  if (source instanceof Float32Array || source instanceof Float64Array) {
    return list(Array.from(source, (number) => new Float(number)));
  }
  if (types.isTypedArray(source)) return list(source);
  throw new TypeError(`a value of type ${kind} has no form in Scheme`);
}

/**
 * Throws a TypeError, which says where in `name` the fault is, if the value cannot go.
 * @param {unknown} value
 * @param {string} name
 * @param {Offer} offer
 */
function encode(value, name, offer) {
  /** @type {Frame[]} */
  const frames = [];
  const open = new Set();
  let text = '';
  const start = (/** @type {unknown} */ part) => {
    const atom = atomText(part, offer);
    if (atom !== undefined) return atom;
    if (open.has(part)) throw new TypeError('it contains itself');
    const frame = toFrame(part);
    open.add(part);
    frames.push(frame);
    return frame.opening;
  };
  try {
    text += start(value);
    for (let frame; (frame = frames.at(-1));) {
      const index = frame.next++;
      if (index === frame.parts.length) {
        text += frame.closing;
        open.delete(frame.source);
        frames.pop();
        continue;
      }
      if (index > 0) text += ',';
      if (frame.keys) text += `${quote(frame.keys[index])}:`;
      text += start(frame.parts[index]);
    }
  } catch (error) {
    if (!(error instanceof TypeError)) throw error;
    const steps = frames.map(({keys, next}) => `[${JSON.stringify(keys?.[next - 1] ?? next - 1)}]`);
    throw new TypeError(`cannot send ${name}${steps.join('')}: ${error.message}`);
  }
  return text;
}

/** @type {Record<string, (content: any) => unknown>} */
const ATOMS = {
  $bytes: (base64) => Buffer.from(base64, 'base64'),
  $cycle: () => new Cycle(),
  $float: (name) => ({'inf': Infinity, '-inf': -Infinity})[String(name)] ?? NaN,
  $integer: BigInt,
  $opaque: (text) => new Opaque(text),
  $ratio: (text) => {
    // It is in its lowest terms already, and to find that out takes quadratic time.
    const [numerator, denominator] = text.split('/').map(BigInt);
    return Object.assign(new Ratio(0, 1), {numerator, denominator});
  },
};

/** @param {string} text */
function decode(text) {
  const parsed = JSON.parse(text);
  if (!text.includes('{"$')) return parsed;  // Inside a string, the quote would be escaped.

  // Each step gives its container at once, and leaves the parts for later.
  /** @type {(() => void)[]} */
  const pending = [];
  const inPlace = (/** @type {any} */ container, /** @type {Iterable<string | number>} */ keys) => {
    pending.push(() => {
      for (const key of keys) container[key] = untag(container[key]);
    });
    return container;
  };
  const toTable = (/** @type {[unknown, unknown][]} */ entries) => {
    const keys = entries.map(([key]) => untag(key));
    if (keys.every((key) => typeof key === 'string') && new Set(keys).size === keys.length) {
      return inPlace(Object.fromEntries(entries), keys);
    }
    if (new Set(keys).size < keys.length || keys.some((key) => Object.is(key, -0))) {
      return new Table(entries.map(([, value], index) => inPlace([keys[index], value], [1])));
    }
    const map = new Map();
    pending.push(() => entries.forEach(([, value], index) => map.set(keys[index], untag(value))));
    return map;
  };
  /** @type {(value: any) => unknown} */
  const untag = (value) => {
    if (typeof value !== 'object' || value === null) return value;
    if (Array.isArray(value)) return inPlace(value, value.keys());
    const keys = Object.keys(value);
    if (!isTag(keys)) return inPlace(value, keys);
    const [tag] = keys;
    if (tag === '$map') return toTable(value.$map);
    // A newer server may have more tags.
    return tag in ATOMS ? ATOMS[tag](value[tag]) : new Opaque(`#<${tag.slice(1)}>`);
  };
  const result = untag(parsed);
  for (let step; (step = pending.pop());) step();
  return result;
}

/**
 * @param {unknown} piece
 * @param {string} what
 */
function toBytes(piece, what) {
  if (typeof piece === 'string') return Buffer.from(checkText(piece, what));
  if (ArrayBuffer.isView(piece) || types.isAnyArrayBuffer(piece)) return toBuffer(piece);
  throw new TypeError(`${what} must be a string or bytes, not ${typeof piece}`);
}

module.exports = {Cycle, Float, Opaque, Ratio, Table, checkText, decode, encode, toBytes};
