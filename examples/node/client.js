// Evaluates code in a session of a running server, and prints its output and its values.
//
//   cd examples/node && npm install
//   node client.js 127.0.0.1:7455 work '(display "hi ") (+ 1 2)'

const path = require('node:path');
const {promisify} = require('node:util');
const grpc = require('@grpc/grpc-js');
const protoLoader = require('@grpc/proto-loader');

const definition = protoLoader.loadSync(path.join(__dirname, '../../proto/tarry.proto'));
const {Evaluator} = grpc.loadPackageDefinition(definition).tarry.v1;

async function evaluate(address, session, source) {
  const headers = new grpc.Metadata();
  headers.set('tarry-session', session);
  if (process.env.TARRY_TOKEN) headers.set('authorization', `Bearer ${process.env.TARRY_TOKEN}`);
  // A display or an outcome may pass gRPC's usual limit of 4 MB.
  const options = {'grpc.max_receive_message_length': -1};
  const client = new Evaluator(address, grpc.credentials.createInsecure(), options);
  try {
    await promisify(client.createSession).call(client, {session, allowExisting: true}, headers);
    let outcome;
    for await (const event of client.evaluate({session, source}, headers)) {
      process.stdout.write(event.output ?? event.display?.text ?? '');
      process.stderr.write(event.errorOutput ?? '');
      outcome = event.outcome;  // The last event is the outcome.
    }
    for (const value of outcome.values ?? []) console.log('%s', value);
    if (outcome.error) console.error('%s', outcome.error.report);
    return outcome.error ? 1 : 0;
  } finally {
    client.close();
  }
}

if (process.argv.length !== 5) {
  console.error('Usage: node client.js HOST:PORT SESSION CODE');
  process.exit(2);
}
evaluate(...process.argv.slice(2))
    .catch((error) => {
      console.error('%s', error.details ?? error.message);
      return 3;
    })
    .then((code) => process.exitCode = code);
