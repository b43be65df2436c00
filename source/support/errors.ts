import {getSystemErrorMap} from 'node:util';

/** A failure that is the user's to mend: shown as one message, with exit status 1. */
export class Failure extends Error {
	readonly exitCode: number = 1;
}

/** Wrong usage or configuration: exit status 2. */
export class UsageError extends Failure {
	override readonly exitCode: number = 2;
}

/** The cause of an error in plain words: `permission denied` rather than `EACCES: permission denied, open '…'`. */
export function causeOf(error: unknown): string {
	if (!(error instanceof Error)) {
		return String(error);
	}

	if (error instanceof AggregateError && error.errors.length > 0) {
		return causeOf(error.errors[0]);
	}

	const {errno} = error as NodeJS.ErrnoException;
	return (errno === undefined ? undefined : getSystemErrorMap().get(errno)?.[1]) ?? error.message;
}

export function codeOf(error: unknown): string | undefined {
	return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** Runs a file system call whose failure only means that there is nothing to go by. */
export function attempt<Result>(call: () => Result): Result | undefined {
	try {
		return call();
	} catch (error) {
		rethrowBug(error);
		return undefined;
	}
}

/** Lets only the faults of system calls pass. */
export function rethrowBug(error: unknown): void {
	if (codeOf(error) === undefined) {
		throw error;
	}
}
