/** The request was wrong, not the data or the program: exit code 2, HTTP 400. */
export class UsageError extends Error {
  override name = 'UsageError';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
