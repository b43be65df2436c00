import fs from 'node:fs';
import tty from 'node:tty';

/** Stdin may be a pipe of logs. */
export function openKeyboard(): tty.ReadStream {
	return tty.isatty(0) ? process.stdin : (openControllingTerminal() ?? new tty.ReadStream(1));
}

/**
 * Sets raw mode again after another program may have reset it, as Node does when it exits. It takes a handle of its own,
 * because one that believes it is raw skips the change, and turning raw mode off first would echo what is being typed.
 */
export function retakeRawMode(): void {
	const descriptor = openDevice();
	if (descriptor !== undefined) {
		const handle = new tty.ReadStream(descriptor).on('error', () => undefined);
		// libuv opens the device anew where it can, and then leaves the first descriptor to us.
		const isReopened = (handle as unknown as {_handle: {fd: number}})._handle.fd !== descriptor;
		handle.setRawMode(true).destroy();
		if (isReopened) {
			fs.closeSync(descriptor);
		}
	}
}

function openControllingTerminal(): tty.ReadStream | undefined {
	const descriptor = openDevice();
	return descriptor === undefined ? undefined : new tty.ReadStream(descriptor);
}

function openDevice(): number | undefined {
	try {
		return fs.openSync('/dev/tty', 'r');
	} catch {
		return undefined;
	}
}
