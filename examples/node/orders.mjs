// Scores orders by a rule that a user wrote, with the JavaScript SDK. It starts its own server.
//
//   cd examples/node && npm install --no-save ../../dist/tarry-*.tgz
//   node orders.mjs '(* (hash-table-ref order "total") (rate "EUR"))'

import {EvaluationError, connect} from 'tarry';

const orders = [{customer: 'Café Noir', total: 120}, {customer: 'Ink & Co', total: 30}];
const rates = new Map([['EUR', 2], ['USD', 1]]);
const rate = (currency) => rates.get(currency);

if (process.argv.length !== 3) {
  console.error('Usage: node orders.mjs RULE');
  process.exit(2);
}
const server = await connect();
try {
  // The rule is not trusted. It sees only what it is given, within these limits.
  const sandbox = server.session().options({timeout: 1, memory: 32 << 20, fileName: 'rule'});
  for (const order of orders) {
    console.log(order.customer, await sandbox.eval(process.argv[2], {order, rate}));
  }
} catch (error) {
  if (!(error instanceof EvaluationError)) throw error;
  console.error(error.report);
  process.exitCode = 1;
} finally {
  await server.close();
}
