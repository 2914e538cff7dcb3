// Checks an OpenAPI description, and answers against the schemas that it gives for them.
//   node validate.mjs FILE
// FILE holds {description, answers: [{path, method, status, body}]}. It prints what is wrong.

import { readFileSync } from "node:fs";
import { Validator } from "@seriousme/openapi-schema-validator";
import { AjvJsonSchemaValidator } from "@modelcontextprotocol/client/validators/ajv";

const { description, answers } = JSON.parse(readFileSync(process.argv[2], "utf8"));
const validator = new Validator();
const verdict = await validator.validate(description);
if (!verdict.valid) console.log(JSON.stringify(verdict.errors));

const { paths } = validator.resolveRefs();
for (const { path, method, status, body } of answers) {
  const { responses } = paths[path][method];
  const { schema } = (responses[status] ?? responses.default).content["application/json"];
  const result = new AjvJsonSchemaValidator().getValidator(schema)(body);
  if (!result.valid) console.log(`${method} ${path}: ${result.errorMessage}`);
  const unknown = Object.keys(body).filter((key) => !(key in schema.properties));
  if (unknown.length > 0) console.log(`${method} ${path}: not described: ${unknown}`);
}
