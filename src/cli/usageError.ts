/** A wrong call or an unreadable file: exit status 2. */
export class UsageError extends Error {}
