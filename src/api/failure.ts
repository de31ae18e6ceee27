/** What a client is told of an error. */
import { HTTPException } from 'hono/http-exception';
import { UsageError } from '../base/errors.js';
import { withoutPaths } from './local-paths.js';
import { blamedParameter } from './parameters.js';

interface Failure {
  status: HTTPException['status'];
  body: { error: string; parameter?: string };
}

/** An error that the client cannot have caused goes to the log. */
export function failureOf(error: unknown, lake: string): Failure {
  if (error instanceof HTTPException) return { status: error.status, body: { error: error.message } };
  if (error instanceof UsageError) {
    const message = withoutPaths(error.message, [lake]);
    return { status: 400, body: { error: message, parameter: blamedParameter(message) } };
  }
  console.error(error);
  return { status: 500, body: { error: "The query failed; the server's log has the cause." } };
}
